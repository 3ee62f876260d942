"""Who owns each comment in the gap between two members, whose parts are the fields of `Gap`.

    "a": 1 /* x */ , // y          before_separator, separator, after_separator: the left member's
                     // z          continued: also the left member's
                                   free
    // "old": 2,                   free
    // about b                     above: the right member's
    /* w */ "b": 2                 margin (the line end and indentation), then before_member

Where two members share a line, only `before_separator`, `separator`, `margin` and `before_member`
occur. After an opener `after_separator` is free, and so is `before_member` ahead of a closer.
"""

from __future__ import annotations

import re
import weakref
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import accumulate, takewhile
from typing import NamedTuple

from jsonkeep.syntax.grammar import Grammar
from jsonkeep.syntax.nodes import Source
from jsonkeep.trivia.lines import width
from jsonkeep.trivia.pieces import (
    Piece,
    bare_text,
    comments_in,
    is_blank,
    is_block,
    joined,
    lines_in,
    may_hold_comment,
)

Line = list[Piece]  # any but a gap's first starts with the line end before it

_LONGEST_CACHED = 2000  # characters
_GAPS_REMEMBERED = 128
_COMMENTS_REMEMBERED = 1024


class Gap(NamedTuple):
    """A gap's text in order. Each whole line starts with the line end before it."""

    before_separator: str = ""
    separator: str = ""
    after_separator: str = ""
    continued: tuple[str, ...] = ()
    free: tuple[str, ...] = ()
    above: tuple[str, ...] = ()
    margin: str = ""  # with the separator, where that leads the line
    before_member: str = ""

    breaks_line: bool = False  # what follows the gap starts a line
    has_stray_separator: bool = False  # it lies among the comments of later lines
    comment_column: int | None = None  # of the comment that ends the left member's line
    is_aligned: bool = False  # that comment is to keep its column

    @property
    def first_line(self) -> str:
        """The text from the end of the left member to the end of its line."""
        return self.before_separator + self.separator + self.after_separator

    @property
    def rest(self) -> str:
        """The text after the left member's own comments."""
        return "".join((*self.free, *self.above, self.margin, self.before_member))

    @property
    def text(self) -> str:
        return "".join((self.first_line, *self.continued, self.rest))

    @property
    def has_trailing_comment(self) -> bool:
        return not (is_blank(self.before_separator) and is_blank(self.after_separator))

    @property
    def has_leading_separator(self) -> bool:
        return not is_blank(self.margin)

    @property
    def has_separator(self) -> bool:
        return bool(self.separator) or self.has_stray_separator or self.has_leading_separator

    def with_left_comments(self, other: Gap) -> Gap:
        """This gap, with its left member's comments replaced by those in another gap."""
        if not self.has_trailing_comment and not other.has_trailing_comment:
            return self
        if not is_blank(other.before_separator):
            before_separator = other.before_separator
        elif is_blank(self.before_separator):
            before_separator = self.before_separator  # the space of `1 , 2` stays
        else:
            before_separator = ""
        return self._replace(
            before_separator=before_separator,
            after_separator=other.after_separator if other.has_trailing_comment else "",
            continued=other.continued,
            comment_column=other.comment_column,
            is_aligned=other.is_aligned,
        )

    def with_right_comments(self, other: Gap) -> Gap:
        """This gap, with its right member's comments replaced by those in another gap."""
        return self._replace(above=other.above, before_member=other.before_member)

    def with_line_break(self, margin: str) -> Gap:
        return self._replace(margin=margin, breaks_line=True)

    def with_margin_of(self, other: Gap) -> Gap:
        return self._replace(margin=other.margin, breaks_line=other.breaks_line)


NO_COMMENTS = Gap()


class Setting(NamedTuple):
    """What must be known about a gap's surroundings to tell who owns its comments."""

    grammar: Grammar
    member_follows: bool
    in_array: bool
    column: int | None = None  # of its trailing comment, to find the lines that continue that
    region_markers: RegionMarkers | None = None


def split_gap(text: str, setting: Setting) -> Gap:
    split = _split_cached if len(text) < _LONGEST_CACHED else _split
    return split(text, setting)


def _split(text: str, setting: Setting) -> Gap:
    column = setting.column
    first, *later = lines_in(setting.grammar, text)
    before_separator, separator, after_separator = _around_separator(first)
    gap = Gap(before_separator, separator)
    if later:
        gap = gap._replace(after_separator=joined(after_separator), comment_column=column)
        return _with_later_lines(gap, later, setting)
    if setting.member_follows:
        # [1, /* two */ 2]: on a shared line, a comment after the comma is the next member's.
        margin, before_member = _divided_at_comment(after_separator)
        return gap._replace(margin=margin, before_member=before_member)
    # [1 /* one */ ]: the comments are the last member's, and the space is the closer's.
    comments, padding = _divided_at_last_space(after_separator)
    return gap._replace(after_separator=comments, margin=padding, comment_column=column)


_split_cached = lru_cache(maxsize=_GAPS_REMEMBERED)(_split)


def _with_later_lines(gap: Gap, lines: list[Line], setting: Setting) -> Gap:
    """Add a gap's later lines, each as the left member's, the right member's or free."""
    *middle, last = lines
    if middle and _content(middle[-1]) == ["mark"] and not _content(last):
        last = middle.pop() + last  # a comma alone on its line leads the next
    margin, before_member = _divided_at_comment(last)

    free_start = 0
    while free_start < len(middle) and continues(middle[free_start], gap.comment_column):
        free_start += 1
    free_end = len(middle) - _count_owned(middle[free_start:], setting)

    texts = tuple(map(joined, middle))
    has_later_separator = any("mark" in _content(line) for line in (*middle, last))
    return gap._replace(
        continued=texts[:free_start],
        free=texts[free_start:free_end],
        above=texts[free_end:],
        margin=margin,
        before_member=before_member,
        breaks_line=True,
        has_stray_separator=has_later_separator and is_blank(margin),
    )


def continues(line: Line, column: int | None) -> bool:
    """Whether a line is only a line comment that starts in this column."""
    if column is None or _content(line) != ["comment"]:
        return False
    *start, last = line
    return last.kind == "comment" and not is_block(last.text) and width(joined(start[1:])) == column


def _count_owned(lines: list[Line], setting: Setting) -> int:
    """How many of these lines, counted from the bottom, belong to the member below them."""
    if not setting.member_follows:
        return 0
    owned = list(takewhile(lambda line: _may_be_owned(line, setting), reversed(lines)))
    if not owned or len(lines) == 1:
        return len(owned)
    # The last lines of a commented-out member, such as a long string's, may look like prose.
    text = "".join(map(joined, lines))
    found = surely_commented_out(setting.grammar, text, in_array=setting.in_array)
    free_end = max((place.stop for place in found), default=0)
    sizes = accumulate(len(joined(line)) for line in owned)
    return sum(size <= len(text) - free_end for size in sizes)


def _may_be_owned(line: Line, setting: Setting) -> bool:
    """Whether a line could belong to a member: it is no blank line, banner, marker or twin."""
    comments = (piece.text for piece in line if piece.kind == "comment")
    markers = setting.region_markers or ()
    return bool(_content(line)) and not any(
        each in markers or is_free(setting.grammar, each, in_array=setting.in_array)
        for each in comments
    )


def _content(line: Line) -> list[str]:
    """The kinds of a line's pieces, whitespace aside."""
    return [piece.kind for piece in line if piece.kind in ("comment", "mark")]


def _around_separator(line: Line) -> tuple[str, str, Line]:
    """Split a line at its separator, into before, separator and after. If none, all is after."""
    for position, piece in enumerate(line):
        if piece.kind == "mark":
            return joined(line[:position]), piece.text, line[position + 1 :]
    return "", "", line


def _divided_at_comment(line: Line) -> tuple[str, str]:
    for position, piece in enumerate(line):
        if piece.kind == "comment":
            return joined(line[:position]), joined(line[position:])
    return joined(line), ""


def _divided_at_last_space(line: Line) -> tuple[str, str]:
    if line and line[-1].kind == "space":
        return joined(line[:-1]), line[-1].text
    return joined(line), ""


# The comments whose own text shows that they are not about the member below them.
#
# // ==== Network          a banner
# // BEGIN managed         a region marker, if the file has its `END`
# // "port": 80,           a commented-out member

_BOX_DRAWING = "\u2500-\u257f"
_RULE = rf"[-=*#~_{_BOX_DRAWING}]{{3}}"
_RULE_LENGTH = 3

_BRACKET = r"[\[\]{}]"
_QUOTE_OR_COMMA_FIRST = r"""[/#*][\s\ufeff]*+[,"'`]"""
_COMMA_LAST = r",[\s\ufeff]*+(?:[/#*]|\Z)"
_has_a_sign_of_data = re.compile(f"{_BRACKET}|{_QUOTE_OR_COMMA_FIRST}|{_COMMA_LAST}").search

# No ordinary comment starts like this, so these are markers even without a partner.
_SIGN = r"#\s?(?:end)?region\b|>>>|<<<|</?editor-fold\b"
_starts_with_a_sign = re.compile(_SIGN).match
_OPENING_WORD = "begin|start|region"
_CLOSING_WORD = "end ?region|end"
_WORD = rf"(?:(?P<opening>{_OPENING_WORD})|{_CLOSING_WORD})"
_WORD_FIRST = rf"(?is)\W*+(?P<word>{_WORD})(?![^\W_])(?: of\b)?(?P<name>.*)"
_WORD_LAST = rf"(?is)(?P<name>.*)[\W_](?P<word>{_WORD})\W*+"
_may_hold_a_marker = re.compile(rf"(?i)begin|start|end|region|{_SIGN}").search
_COMMENT_START = r"[ \t]*+(?://|#|/\*)"
_LINE_OF_COMMENT = rf"(?m)^{_COMMENT_START}.*"
_LINE_OF_MEMBER = rf"(?!{_COMMENT_START})[ \t]*+[^\s\]}}].*+\n?"
_BLANK_LINES = r"(?:[ \t\r]*+\n)*"
# A comment and its member, then the comment of the next member, which is the group.
_SECOND_DESCRIPTION = (
    rf"{_LINE_OF_COMMENT}\n{_LINE_OF_MEMBER}"
    rf"(?={_BLANK_LINES}({_COMMENT_START}.*)\n{_LINE_OF_MEMBER})"
)


def is_free(grammar: Grammar, comment: str, *, in_array: bool) -> bool:
    """Whether a comment is a banner or a commented-out member, and so belongs to no member."""
    return is_banner(comment) or is_commented_out(grammar, comment, in_array=in_array)


@lru_cache(maxsize=_COMMENTS_REMEMBERED)
def is_commented_out(grammar: Grammar, comment: str, *, in_array: bool) -> bool:
    """Whether one comment is surely a commented-out member, or a line of one."""
    return any(surely_commented_out(grammar, "\n" + comment, in_array=in_array))


def surely_commented_out(grammar: Grammar, text: str, *, in_array: bool) -> Iterator[range]:
    """The positions of the commented-out members in a gap that cannot be ordinary comments.

    In a dialect that needs separators, each such member has a bracket, starts with a quote mark or
    a comma, or ends in a comma. Most comments do not, and are ruled out without being parsed.
    """
    needs_separators = not grammar.member_break and not grammar.element_break
    if needs_separators and not _has_a_sign_of_data(text):
        return
    from jsonkeep.trivia.commented_out import commented_out_in

    for each in commented_out_in(grammar, text, in_array=in_array):
        if each.is_sure:
            yield range(each.start, each.end)


def is_banner(comment: str) -> bool:
    """Whether a comment starts or ends with a rule, as `// == Network ===` and `### Network` do."""
    if comment.startswith(("/***", "###")):
        return True
    text = bare_text(comment)
    return bool(re.match(_RULE, text) or re.match(_RULE, text[-_RULE_LENGTH:]))


class RegionMarkers:
    """The comments that start or end a region, in one file. Ask with `in`."""

    def __init__(self, source: Source) -> None:
        self._source = weakref.ref(source)  # since cached gaps hold on to this object

    def __contains__(self, comment: str) -> bool:
        if not _may_hold_a_marker(comment):
            return False
        text = bare_text(comment)
        if _starts_with_a_sign(text) or _starts_with_a_sign(comment):
            return True
        bound = _as_bound(text)
        # A comment added since loading may have no partner yet. It counts if it is in capitals.
        return bound is not None and self._is_paired.get(text, bound.in_capitals)

    @cached_property
    def _is_paired(self) -> dict[str, bool]:
        source = self._source()
        return {} if source is None else _pairs_in(source)


_markers: weakref.WeakKeyDictionary[Source, RegionMarkers] = weakref.WeakKeyDictionary()


def region_markers(source: Source, trivia: str) -> RegionMarkers | None:
    """A file's region markers, or None if this trivia has no comment that could be one."""
    if not may_hold_comment(trivia):
        return None
    if source not in _markers:
        _markers[source] = RegionMarkers(source)
    return _markers[source]


def markers_in(source: Source, trivia: str) -> list[str]:
    """The region markers among the comments in some trivia."""
    markers = region_markers(source, trivia) or ()
    return [comment for comment in comments_in(source.grammar, trivia) if comment in markers]


class _Bound(NamedTuple):
    """A possible region marker: a comment that starts or ends with a word such as `BEGIN`."""

    opens: bool
    name: str  # its other words, in lower case
    in_capitals: bool  # the word is in capitals
    is_start: bool  # the word is `start`, which is also common in ordinary comments


def _as_bound(text: str) -> _Bound | None:
    match = re.fullmatch(_WORD_FIRST, text) or re.fullmatch(_WORD_LAST, text)
    if match is None:
        return None
    name = " ".join(re.findall(r"[^\W_]+", match["name"].lower()))
    word = match["word"]
    return _Bound(match["opening"] is not None, name, word.isupper(), word.lower() == "start")


def _pairs_in(source: Source) -> dict[str, bool]:
    """For each comment with a word such as `BEGIN` or `end`, whether it has a partner."""
    found: dict[str, _Bound] = {}
    for line in filter(_may_hold_a_marker, re.findall(_LINE_OF_COMMENT, source.text)):
        comment = source.grammar.patterns.comment.match(line.strip())
        if comment and (bound := _as_bound(text := bare_text(comment[0]))):
            found[text] = bound
    openings = {bound for bound in found.values() if bound.opens}
    closings = set(found.values()) - openings
    described = map(str.strip, re.findall(_SECOND_DESCRIPTION, source.text)) if closings else ()
    descriptions = {found.get(bare_text(comment)) for comment in described}
    pairs = (
        (opening, closing)
        for opening in openings
        for closing in closings
        if _are_partners(opening, closing, may_describe=closing in descriptions)
    )
    paired = {bound for pair in pairs for bound in pair}
    return {text: bound in paired for text, bound in found.items()}


def _are_partners(opening: _Bound, closing: _Bound, *, may_describe: bool) -> bool:
    """Whether two texts bound one region. `Start the server` and `End of life` do not.

    BEGIN managed by setup, do not edit        Start of the defaults        region Colours
    END setup                                  End of the defaults          endregion

    Nor do `Start date` and `End date`, if the closing text `may_describe` a member: it is directly
    above one, and the member before that has a comment too.
    """
    if opening.in_capitals and closing.in_capitals:
        return True
    if opening.is_start and may_describe:
        return False
    return f"{opening.name} ".startswith(f"{closing.name} ") or not closing.name
