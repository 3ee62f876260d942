"""Recognising the commented-out members among some lines of comments.

// "tls": {          one member of three lines, so "on" is no member of this object
//   "on": true
// },
//"port": 80         a person may leave out the space, and after a quoted key the comma
// retries: 3,       a bare key needs the comma, in a dialect that does
// default: 30       prose, although `uncomment` takes it when asked for that key

Ownership, headings, twins and `comment_out` all ask here, so they cannot disagree. Those that need
only the sure ones ask through `ownership.surely_commented_out`.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, groupby, takewhile
from typing import NamedTuple

from jsonkeep.dialects import MOST_RELAXED, named
from jsonkeep.dialects.strings import QUOTES
from jsonkeep.syntax import scanner, steps
from jsonkeep.syntax.grammar import Grammar, either, end_of, many
from jsonkeep.syntax.nodes import Key, Source
from jsonkeep.trivia import lines
from jsonkeep.trivia.pieces import Piece, bare_text, is_block, joined, lines_in

_COMMENTS_REMEMBERED = 1024

_LEADING_COMMA = r"(?:,\s*+)?"
_QUOTED = r"""(?P<quote>["'`])(?:\\.|(?!(?P=quote))[^\\])*(?P=quote)"""
_starts_with_a_string = re.compile(_LEADING_COMMA + _QUOTED).match
_holds_only_punctuation = re.compile(r"[\]},][\]}),;\s]*+(?:$|//|/\*|#)").match
_starts_as_a_word = re.compile(r"""[^"'`\[{%$=]""").match
_is_label = re.compile(r"[A-Z].*|default|example|note|see|todo").fullmatch  # before a remark


class CommentLine(NamedTuple):
    """A whole line of a gap."""

    line_end: str  # the one before it
    indent: str
    comment: str  # empty for a blank line
    size: int  # of all its text

    @property
    def marker(self) -> str:
        return "#" if self.comment.startswith("#") else self.comment[:2]

    def uncommented(self, *, drops_space: bool = True) -> str:
        """The line as it would be without its marker, and perhaps the space after that."""
        body = self.comment.removeprefix(self.marker)
        if is_block(self.comment):
            return self.line_end + self.indent + body.removesuffix("*/").strip()
        if not body:
            return self.line_end
        return self.line_end + self.indent + (body.removeprefix(" ") if drops_space else body)


class CommentedOut(NamedTuple):
    """Lines of comments that hold a member, or something like one."""

    start: int  # in the text that was searched
    comment_lines: list[CommentLine]
    name: Key | None
    is_one_member: bool  # exactly one valid member, which `uncomment` can bring back
    is_sure: bool  # it cannot be an ordinary comment, so no member owns it

    @property
    def end(self) -> int:
        return self.start + sum(line.size for line in self.comment_lines)

    @property
    def text(self) -> str:
        """The member's lines without their markers, and with no line end before the first."""
        return "".join(_uncommented(self.comment_lines)).lstrip("\r\n\u2028\u2029")

    def as_container(self, grammar: Grammar, *, in_array: bool) -> str:
        """The text of a container that holds only this, between brackets on lines of their own."""
        text = self.text
        if text.lstrip(" \t").startswith(grammar.separator):
            text = text.replace(grammar.separator, " ", 1)
        opener, closer = "[]" if in_array else "{}"
        line_end = self.comment_lines[0].line_end
        return opener + line_end + text + line_end + closer


def commented_out_in(grammar: Grammar, text: str, *, in_array: bool) -> Iterator[CommentedOut]:
    """The commented-out members in whole lines of a gap, in order, and none inside another."""
    start = 0
    for adjacent in _adjacent_lines(grammar, text):
        first = 0
        while first < len(adjacent.lines):
            found = adjacent.commented_out_at(first, start, in_array=in_array)
            if found is not None:
                yield found
            # If it may be an ordinary comment, a member could still start on its later lines.
            hides = found is not None and (found.is_sure or not found.is_one_member)
            passed = found.comment_lines if found and hides else [adjacent.lines[first]]
            first += len(passed)
            start += sum(line.size for line in passed)


# Lines of comments


def _adjacent_lines(grammar: Grammar, text: str) -> Iterator[_AdjacentLines]:
    comment_lines = map(_comment_line, lines_in(grammar, text)[1:])
    for are_blocks, group in groupby(comment_lines, lambda line: is_block(line.comment)):
        if are_blocks:
            yield from (_AdjacentLines(grammar, [line]) for line in group)
        else:
            yield _AdjacentLines(grammar, list(group))


def _comment_line(line: list[Piece]) -> CommentLine:
    """A line's parts. A line with several comments is no member, so is read as an empty block."""
    line_end, *rest = line
    comments = [piece.text for piece in rest if piece.kind == "comment"]
    comment = "/**/" if len(comments) > 1 else "".join(comments)
    indent = joined(takewhile(lambda piece: piece.kind == "space", rest))
    return CommentLine(line_end.text, indent, comment, len(joined(line)))


def _uncommented(member_lines: list[CommentLine]) -> list[str]:
    """A member's lines without markers. The space after those goes too, if the first has one."""
    first = member_lines[0]
    drops_space = first.comment.startswith(first.marker + " ")
    return [line.uncommented(drops_space=drops_space) for line in member_lines]


class _AdjacentLines:
    """Lines that one member could span: a block comment, or line comments and blank lines."""

    def __init__(self, grammar: Grammar, comment_lines: list[CommentLine]) -> None:
        self.lines = comment_lines
        self._grammar = grammar
        texts = [line.uncommented() for line in comment_lines]
        self._text = "".join(texts) + "\n"
        self._starts = [0, *accumulate(map(len, texts))]

    def commented_out_at(self, first: int, start: int, *, in_array: bool) -> CommentedOut | None:
        """The commented-out member that starts on line `first`, at offset `start`, if any."""
        grammar, text = self._grammar, self._text
        line = self.lines[first].uncommented().strip()
        if not line:
            return None
        pos = self._starts[first]
        if found := _read_members(grammar, text, pos, in_array=in_array):
            name = None if in_array else _name_at(grammar, text, pos)
            taken = self._with_continuation(first, found)
            is_sure = found.is_sure or _shows_data(grammar, taken[0].comment, in_array=in_array)
            return CommentedOut(start, taken, name, found.members == 1, is_sure)

        name = None if in_array else _name_at(grammar, f"\n{line}\n", 0)
        may_open = name is not None or line.startswith(steps.OPENERS)
        taken = self._lines_in_brackets(first) if may_open else [self.lines[first]]
        ends = (taken[0].comment, taken[-1].comment)
        is_sure = any(_shows_data(grammar, comment, in_array=in_array) for comment in ends)
        if is_sure or may_open:
            return CommentedOut(start, taken, name, is_one_member=False, is_sure=is_sure)
        return None

    def _with_continuation(self, first: int, found: _MemberLines) -> list[CommentLine]:
        """The lines of some members, and any below that continue their trailing comment."""
        stop = bisect_left(self._starts, found.end)
        if found.comment:
            own = "".join(_uncommented(self.lines[first:stop]))
            before_comment = own.rpartition(lines.first_line(found.comment))[0]
            column = lines.width(lines.last_line(before_comment))
            while stop < len(self.lines) and self._column_of_line_comment(first, stop) == column:
                stop += 1
        return self.lines[first:stop]

    def _column_of_line_comment(self, first: int, at: int) -> int | None:
        """Where a later line of a member starts, if it is only a line comment."""
        line = lines.last_line(_uncommented([self.lines[first], self.lines[at]])[1])
        comment = line.lstrip(" \t")
        if not re.match(self._grammar.line_comment, comment):
            return None
        return lines.width(line.removesuffix(comment))

    def _lines_in_brackets(self, first: int) -> list[CommentLine]:
        """The lines of a member that does not parse: until its brackets balance, or just one."""
        depth = 0
        for at in range(first, len(self.lines)):
            depth += _depth_gained(self._grammar, self.lines[at].uncommented())
            if depth <= 0:
                return self.lines[first : at + 1]
        return [self.lines[first]]


def _depth_gained(grammar: Grammar, line: str) -> int:
    """A line's openers minus its closers, outside strings and comments."""
    string = f"(?=[{QUOTES}]){grammar.scalar}"
    code = re.sub(either(string, grammar.patterns.comment.pattern), "", line)
    return sum(map(code.count, "[{")) - sum(map(code.count, "]}"))


# Reading their text as members


class _MemberLines(NamedTuple):
    """The result of reading a line as members. The last of them may end on a later line."""

    members: int
    end: int
    comment: str  # the last one on that line, if it has one
    has_separator: bool  # before the first member, or after the last
    is_sure: bool


def _read_members(grammar: Grammar, text: str, pos: int, *, in_array: bool) -> _MemberLines | None:
    """The members on the line that starts here, or None if it does not read as members."""
    start = _member_start(grammar, text, pos)
    if start is None:
        return None
    leads = text[pos:start].lstrip().startswith(grammar.separator)
    may_go_without = grammar.element_break if in_array else grammar.member_break
    verdicts = []
    while True:
        try:
            end, is_data = _read_member(grammar, text, start, in_array=in_array)
        except steps.Fault:
            return None
        verdicts.append(is_data)
        gap = _gap_on_line(grammar, text, end)
        start = end + len(joined(gap))
        is_separated = Piece("mark", grammar.separator) in gap
        if grammar.patterns.newline.match(text, start):
            break
        if not is_separated and not (may_go_without and re.match(may_go_without, joined(gap))):
            return None
    comments = [piece.text for piece in gap if piece.kind == "comment"]
    has_separator = leads or is_separated
    is_sure = has_separator or all(verdicts)
    return _MemberLines(len(verdicts), start, "".join(comments[-1:]), has_separator, is_sure)


def _member_start(grammar: Grammar, text: str, pos: int) -> int | None:
    """Where a line's member starts: past its indentation, a separator and block comments."""
    blocks = many(rf"(?:{grammar.block_comment})[ \t]*+") if grammar.block_comment else ""
    before = rf"(?:{grammar.newline})[ \t]*+(?:{grammar.separator}[ \t]*+)?{blocks}"
    start = end_of(re.compile(before), text, pos)
    return None if end_of(grammar.patterns.trivia, text, start) > start else start


def _name_at(grammar: Grammar, text: str, pos: int) -> Key | None:
    """The key that starts a line, if a colon follows it."""
    start = _member_start(grammar, text, pos)
    if start is None:
        return None
    try:
        name: Key = steps.read_key(grammar, text, start, in_object=True)[0]
    except steps.Fault:
        return None
    return name


def _read_member(grammar: Grammar, text: str, start: int, *, in_array: bool) -> tuple[int, bool]:
    """Where a member ends, and whether it is clearly data even with no comma. Raises `Fault`."""
    _, key_end, value_start = steps.read_key(grammar, text, start, in_object=not in_array)
    key, colon = text[start:key_end], text[key_end:value_start]
    needs_no_separator = bool(grammar.element_break if in_array else grammar.member_break)
    openings, inner = steps.read_openings(grammar, text, value_start)
    if text.startswith(steps.OPENERS, inner):
        end = scanner.scan_value(Source(grammar, text), value_start)
        is_data = needs_no_separator or lines.has_break(text[inner:end])
    else:
        if lines.has_break(colon) and _starts_with_a_key(grammar, text, inner):
            raise steps.Fault(inner)  # `// Note:` above `// a = 1`, which would be a naked string
        value, end = steps.read_scalar(
            grammar, text, inner, openings, in_object=not in_array, element=False
        )
        end = steps.read_closings(grammar, text, end, openings)[1]
        is_prose = _may_be_prose(key, colon, text[value_start:end], value)
        is_data = needs_no_separator and not is_prose
    return end, is_data or text[start] in QUOTES


def _starts_with_a_key(grammar: Grammar, text: str, pos: int) -> bool:
    """Whether a key is here, with its colon on the same line."""
    key = grammar.patterns.key.match(text, pos)
    colon = key and grammar.patterns.colon.match(text, key.end())
    return colon is not None and colon[0].lstrip(" \t").startswith(tuple(grammar.colons))


def _may_be_prose(key: str, colon: str, value_text: str, value: object) -> bool:
    """Whether a scalar member could be a remark, in a dialect that needs no separators.

    members:   port = 80     port: 80       host: "a b"      and in an array, 80
    prose:     default: 30   Author: Ann    size: in bytes   and in an array, fruit
    """
    if not _starts_as_a_word(value_text) or colon.lstrip().startswith("="):
        return False
    if not key:
        return isinstance(value, str)
    is_one_word = len(value_text.split()) == 1
    return bool(_is_label(key)) or not is_one_word or lines.has_break(colon)


def _gap_on_line(grammar: Grammar, text: str, pos: int) -> list[Piece]:
    """The spaces, the comments and the one separator that follow a value on its line."""
    separator = Piece("mark", grammar.separator)
    gap: list[Piece] = []
    for match in grammar.patterns.piece.finditer(text, pos):
        piece = Piece(match.lastgroup or "", match[0])
        is_first_separator = piece == separator and separator not in gap
        if piece.kind not in ("space", "comment") and not is_first_separator:
            break
        gap.append(piece)
    return gap


# What one line shows by itself


@lru_cache(maxsize=_COMMENTS_REMEMBERED)
def _shows_data(grammar: Grammar, comment: str, *, in_array: bool) -> bool:
    """Whether a comment is clearly commented-out data, even if it is not a valid member here.

    // },          a line of a member that starts further up
    // 80,         likewise, in an object
    // "a": ???    a member with a mistake in it
    // a: 1,       in JSONC, a member that was commented out before a conversion
    """
    text = bare_text(comment)
    if _holds_only_punctuation(text) or _starts_as_a_member(grammar, text, in_array=in_array):
        return True
    readings = (
        _read_members(reader, f"\n{text}\n", 0, in_array=is_element)
        for reader in _grammars_to_try(grammar, text)
        for is_element in (False, True)
    )
    return any(found is not None and found.has_separator for found in readings)


def _grammars_to_try(grammar: Grammar, text: str) -> Iterator[Grammar]:
    """The grammars to try a comment in: the file's own, and the most relaxed one."""
    if grammar.separator in text:
        yield grammar
    if "," in text:
        yield named(MOST_RELAXED).grammar


def _starts_as_a_member(grammar: Grammar, text: str, *, in_array: bool) -> bool:
    """Whether a text starts with a quoted key and a colon, or in an array with a quoted string."""
    string = _starts_with_a_string(text)
    if string is None:
        return False
    if string["quote"] == "`" and not grammar.patterns.array.scalar.match("`a`"):
        return False  # in this dialect, backticks are only Markdown
    return in_array or text[string.end() :].lstrip().startswith(tuple(grammar.colons))
