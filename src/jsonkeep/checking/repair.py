"""Repairing a text. A mistake is fixed only if it has one possible meaning, or else refused."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from attrs import evolve

from jsonkeep import dialects
from jsonkeep.checking.findings import members_with_one_key
from jsonkeep.checking.recovery import Code, Mistake, loose, mistakes_in
from jsonkeep.core.problems import Problem, in_source_order
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import LimitError, ParseError
from jsonkeep.files import choosing, known_files
from jsonkeep.files.encodings import UTF8
from jsonkeep.files.known_files import Reader
from jsonkeep.model.draft import Draft
from jsonkeep.model.problem_places import key_span
from jsonkeep.syncing.no_value import shows_no_value
from jsonkeep.syntax.concrete import Syntax
from jsonkeep.syntax.diagnosis import explain
from jsonkeep.syntax.grammar import Grammar, either, end_of
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines, TextEdit
from jsonkeep.syntax.steps import Fault

_PYTHON_WORDS = {"True": "true", "False": "false", "None": "null"}
_PLAIN_KEY = re.compile(r"[\w$@][\w$@.-]*+(?:/[\w$@.-]++){0,9}")
_NUMBER = re.compile(r"(?i)[0-9][0-9_.]*+(?:e-?[0-9]++)?j?|0[xob][0-9a-f]++|inf|nan")
_PLAIN_INTEGER = re.compile("0|[1-9][0-9]{0,14}")
_LONGEST_SHOWN = 40
_ONLY_WIDE_SPACES = re.compile(f"[{loose.WIDE_SPACES}]+")

_HASH_KEY = re.compile(r"""#[\w/.$-]++[ \t]*+:[ \t]*+(?:["'\[{\d-]|true|false|null)""")
_MAY_BE_COLOUR = "it may be a value that lacks its quotes, such as a colour"
_ONE_IN_PYTHON = "in Python the two strings are one"
_WHY_NOT = {
    Code.MISSING_VALUE: "a value is missing",
    Code.BRACKET: "a bracket is missing, or one is too many",
    Code.CUT_SHORT: "a bracket is missing, or the text is cut short",
}

# `1 234` and `1 .5` may be one number, and `1 -2` a sum.
_REST_OF_NUMBER = re.compile(r"[0-9]{3}(?![0-9])|[-+.]")
# `pprint` cuts a long string after white space, and gives double quotes to a piece with a single.
_PIECE_OF_PPRINT = re.compile(r""" "[^']*+'.*(?:[ ]|\\[nrt])" """, re.VERBOSE)
_COMMENT_WITH_QUOTE = re.compile(r"""[/#][^\r\n"']*+["']""")
_COMMA_FIRST = r"(?m)^[ \t]*+,[ \t]*+\S"
_COMMA_LAST = r"(?m),[ \t]*+(?:\r?$|//)"


class _Doubt(Exception):
    """A mistake has no fix, or more than one. Any argument says what else may have been meant."""


class Repaired(NamedTuple):
    """A text that now parses, and what was changed in it."""

    dialect: Dialect
    document: Container  # the tree of the fixed text
    repairs: list[Problem]  # at their places in the old text

    @property
    def text(self) -> str:
        return self.document.source.text


def repair(
    names: tuple[str, ...],
    text: str,
    file: str | None = None,
    codec: str = UTF8,
    *,
    most_mistakes: int | None = None,
) -> Repaired:
    """Parse a text in the first of these dialects that accepts it, fixing mistakes if need be.

    Raises `ParseError` at the first mistake that has no fix or several, or after `most_mistakes`.
    """
    reader = known_files.kind_of(file).reader if file else Reader.UNKNOWN
    is_guessed = len(names) > 1
    if is_guessed and reader is not Reader.JSON5:
        # JSON5 would take single quotes and bare keys as they are, and drop a path's backslashes.
        names = tuple(name for name in names if name != dialects.MOST_RELAXED)
    # A trailing comma in package.json or .eslintrc.json is a mistake too, although the file loads.
    stricter = _stricter_dialect_of(reader) if is_guessed else None
    meant = stricter or dialects.named(names[-1])
    as_it_is = _parsed(names, text)
    if as_it_is and (as_it_is[0] is meant or stricter is None):
        return Repaired(*as_it_is, [])
    try:
        return _fixed(meant, names, text, file, codec, most_mistakes)
    except ParseError:
        if as_it_is:
            return Repaired(*as_it_is, [])
        raise


def _stricter_dialect_of(reader: Reader) -> Dialect | None:
    """The dialect that a file's own program reads, if that is stricter than JSONC; else None."""
    if reader is Reader.ONLY_COMMENTS:
        jsonc = dialects.named(dialects.COMMENTED)
        return evolve(jsonc, grammar=evolve(jsonc.grammar, trailing_separator=False))
    return dialects.named(dialects.STRICTEST) if reader is Reader.STRICT else None


def _fixed(
    meant: Dialect,
    names: tuple[str, ...],
    text: str,
    file: str | None,
    codec: str,
    most_mistakes: int | None,
) -> Repaired:
    def refusal(mistake: Mistake, reason: str) -> ParseError:
        shown = choosing.codec_in_messages(codec)
        error = explain(meant.grammar, text, mistake.fault, file, codec=shown)
        if not isinstance(error, LimitError):
            remark = f" (this cannot be repaired{': ' if reason else ''}{reason})"
            error = ParseError(error._message.adding(remark), text, error.pos, file)
        return choosing.read_as(error, (meant.name,), codec)

    fixer = _Fixer(meant, text)
    fixes: list[_Fix] = []
    for mistake in mistakes_in(meant.grammar, text):
        if len(fixes) == most_mistakes:
            raise refusal(mistake, "there are too many mistakes")
        try:
            fixes.append(fixer.fix(mistake))
        except _Doubt as doubt:
            raise refusal(mistake, str(doubt)) from None
    new_text, placed = _edited(text, fixes)
    parsed = _parsed(names, new_text)
    if parsed is None:  # for a reason that is no mistake, such as a limit
        raise _plain_error(meant, text, file, codec)
    for fix, reason in fixer.doubts_of_the_whole(Draft(*parsed), placed):
        raise refusal(fix.mistake, reason)
    lines = Lines(text)
    return Repaired(*parsed, in_source_order(fix.as_problem(lines) for fix in fixes))


def _parsed(names: tuple[str, ...], text: str) -> tuple[Dialect, Container] | None:
    for dialect in map(dialects.named, names):
        try:
            return dialect, parse(dialect.grammar, text)
        except Fault:
            continue
    return None


def _plain_error(dialect: Dialect, text: str, file: str | None, codec: str) -> ParseError:
    try:
        choosing.parse_as((dialect.name,), text, file, codec)
    except ParseError as error:
        return choosing.read_as(error, (dialect.name,), codec)
    raise AssertionError("a text that needed fixing was valid")


class _Fix(NamedTuple):
    """The change that fixes one mistake."""

    mistake: Mistake
    message: str
    edit: TextEdit

    def as_problem(self, lines: Lines) -> Problem:
        mistake = self.mistake
        start = mistake.end if mistake.code is Code.MISSING_COMMA else mistake.start
        return Problem(mistake.code.value, self.message, lines.span(start, mistake.end))


def _edited(text: str, fixes: Iterable[_Fix]) -> tuple[str, dict[int, _Fix]]:
    """The fixed text, and the fixes by where they start in it."""
    pieces: list[str] = []
    placed = {}
    done = growth = 0
    for fix in sorted(fixes, key=lambda fix: (fix.edit.start, fix.edit.end)):
        edit = fix.edit
        pieces += text[done : edit.start], edit.text
        placed[edit.start + growth] = fix
        growth += len(edit.text) - (edit.end - edit.start)
        done = edit.end
    return "".join([*pieces, text[done:]]), placed


class _Fixer:
    """Makes the fixes for the mistakes of one text."""

    def __init__(self, dialect: Dialect, text: str) -> None:
        self._dialect = dialect
        self._text = text

    def fix(self, mistake: Mistake) -> _Fix:
        """The fix for a mistake. Raises `_Doubt` unless the mistake has one reading."""
        fixers: dict[Code, Callable[[Mistake], _Fix]] = {
            Code.MISSING_COMMA: self._missing_comma,
            Code.EXTRA_COMMA: self._extra_comma,
            Code.BAD_KEY: self._bare_key,
            Code.BAD_VALUE: self._python_word,
            Code.BAD_STRING: self._string,
            Code.BAD_COMMENT: self._hash_comment,
            Code.BAD_SPACE: self._wide_space,
            Code.FENCE: self._fence,
        }
        if mistake.code in _WHY_NOT:
            raise _Doubt(_WHY_NOT[mistake.code])
        if mistake.code not in fixers:
            raise _Doubt
        return fixers[mistake.code](mistake)

    def doubts_of_the_whole(
        self, fixed: Draft, placed: dict[int, _Fix]
    ) -> Iterator[tuple[_Fix, str]]:
        """Each fix that the rest of the text puts in doubt, and why."""
        fixes, text = list(placed.values()), fixed.text()
        if shows_no_value(fixed):
            others = (fix for fix in fixes if fix.mistake.code is not Code.BAD_COMMENT)
            yield from ((fix, "no value would be left") for fix in others)
        if any(map(self._is_of_python, fixes)):
            between = filter(self._is_comma_between_strings, fixes)
            yield from ((fix, _ONE_IN_PYTHON) for fix in between)
        keys = {self._source(fix.mistake): fix for fix in fixes if fix.mistake.code is Code.BAD_KEY}
        # A bare word would show JavaScript, where every key is text.
        if all(map(_NUMBER.fullmatch, keys)):
            yield from ((fix, "the key may be a number, as in Python") for fix in keys.values())
        if any(fix.mistake.code in (Code.BAD_KEY, Code.BAD_STRING) for fix in fixes):
            for pair in members_with_one_key(fixed, text):
                starts = (key_span(fixed, member).start for member in pair)
                yield from ((placed[at], "it would repeat a key") for at in starts if at in placed)
        if doubled := next((fix for fix in fixes if _DOUBLED in fix.message), None):
            for token in Syntax(fixed.document, Lines(text)).tokens():
                if _may_lack_backslashes(token.text):
                    shown = token.text[:_LONGEST_SHOWN]
                    yield doubled, f"the backslashes of {shown} may be single too"

    def _is_of_python(self, fix: _Fix) -> bool:
        """Whether a mistake is Python syntax: its keywords, comments, single quotes or fence."""
        source = self._source(fix.mistake)
        return source in _PYTHON_WORDS or source.lower().startswith(("'", "#", "```py"))

    def _is_comma_between_strings(self, fix: _Fix) -> bool:
        mistake = fix.mistake
        if mistake.code is not Code.MISSING_COMMA or not mistake.in_array:
            return False
        return self._text[mistake.start - 1] in "\"'" and self._text[mistake.end] in "\"'"

    def _missing_comma(self, mistake: Mistake) -> _Fix:
        text = self._text
        if self._dialect.grammar.member_break:  # a space would do, and there is none
            raise _Doubt
        before = text[slice(*mistake.previous)]
        is_after_string = before.endswith(tuple(loose.QUOTES))
        if is_after_string and _COMMENT_WITH_QUOTE.match(text, mistake.start, mistake.end):
            raise _Doubt("the comment before it may be part of the string")
        if mistake.in_array and _PIECE_OF_PPRINT.fullmatch(before) and text[mistake.end] == '"':
            raise _Doubt(_ONE_IN_PYTHON)
        starts_line = loose.LINE_BREAK.search(text, mistake.start, mistake.end) is not None
        if mistake.in_array and not starts_line:
            self._check_two_values(before, mistake.end)
        at = mistake.start
        if starts_line and self._commas_lead:
            at = mistake.end - 1 if text[mistake.end - 1] == " " else mistake.end
        return _Fix(mistake, "added a missing comma", TextEdit(at, at, ","))

    def _check_two_values(self, first: str, second_start: int) -> None:
        """Raise `_Doubt` if two elements on one line may be the halves of one."""
        text = self._text
        if first[-1:].isdigit() and _REST_OF_NUMBER.match(text, second_start):
            raise _Doubt("the two numbers may be one")
        if first.endswith(tuple(loose.QUOTES)) and text[second_start] in loose.QUOTES:
            # As in "split at " " or tab", where the inner quotes enclose the space.
            edges = first[-2:-1], text[second_start + 1 : second_start + 2]
            if any(edge.isspace() or edge in ("=", "(", ")", *loose.QUOTES) for edge in edges):
                raise _Doubt("the two strings may be one, with quotes inside it")

    @cached_property
    def _commas_lead(self) -> bool:
        """Whether the author starts lines with commas, and does not end them so."""
        leading = len(re.findall(_COMMA_FIRST, self._text))
        return leading > 0 and leading > len(re.findall(_COMMA_LAST, self._text))

    def _extra_comma(self, mistake: Mistake) -> _Fix:
        text, previous_end = self._text, mistake.previous[1]
        if mistake.in_array and previous_end < mistake.start:
            is_on_same_line = not loose.LINE_BREAK.search(text, previous_end, mistake.start)
            ahead = end_of(self._dialect.grammar.patterns.trivia, text, mistake.end)
            if is_on_same_line and not text.startswith("]", ahead):  # as in [1, , 3]
                raise _Doubt("a value may be missing")
        name = "comma" if text[mistake.start] == "," else "separator"
        return _replacing(mistake, "", f"removed an extra {name}")

    def _bare_key(self, mistake: Mistake) -> _Fix:
        key = self._source(mistake)
        if key in _PYTHON_WORDS:
            raise _Doubt(f'the key may be "{key}" or "{_PYTHON_WORDS[key]}"')
        if key[:1].isdigit() and _NUMBER.fullmatch(key) and not _PLAIN_INTEGER.fullmatch(key):
            raise _Doubt("the key may be a number, which JavaScript would spell in another way")
        if not _PLAIN_KEY.fullmatch(key):
            raise _Doubt
        return _replacing(mistake, f'"{key}"', f"put the key {key} in quotes")

    def _python_word(self, mistake: Mistake) -> _Fix:
        word = self._source(mistake)
        if word.startswith("#"):
            raise _Doubt(_MAY_BE_COLOUR)
        if word not in _PYTHON_WORDS:
            raise _Doubt
        return _replacing(mistake, _PYTHON_WORDS[word], f"changed {word} to {_PYTHON_WORDS[word]}")

    def _string(self, mistake: Mistake) -> _Fix:
        is_key = re.compile(r"\s*+:").match(self._text, mistake.end) is not None
        token, changes = _requoted(
            self._dialect.grammar, self._source(mistake), is_key=is_key, in_array=mistake.in_array
        )
        return _replacing(mistake, token, ", ".join(changes))

    def _hash_comment(self, mistake: Mistake) -> _Fix:
        text, comment = self._text, self._source(mistake)
        fixed = self._dialect.line_marker + comment[1:]
        if comment[0] != "#" or not self._dialect.grammar.patterns.comment.fullmatch(fixed):
            raise _Doubt
        if mistake.in_array and loose.HASH_VALUE.match(comment):
            raise _Doubt(_MAY_BE_COLOUR)
        if mistake.fault.expected == "a key" and _HASH_KEY.match(comment):
            raise _Doubt("it may be a key that lacks its quotes")
        follows = text[mistake.start - 1] if mistake.start else " "
        if (follows.isalnum() or follows in loose.QUOTES) and comment[1:2].strip():
            raise _Doubt("it may be part of the value before it")
        edit = TextEdit(mistake.start, mistake.start + 1, self._dialect.line_marker)
        message = f"changed # to {self._dialect.line_marker}"
        return _Fix(mistake, message, edit)

    def _wide_space(self, mistake: Mistake) -> _Fix:
        """Change wide spaces to plain ones. Zero-width ones are refused: they may be in a token."""
        spaces = self._source(mistake)
        if not _ONLY_WIDE_SPACES.fullmatch(spaces):
            raise _Doubt
        return _replacing(mistake, " " * len(spaces), f"changed U+{ord(spaces[0]):04X} to a space")

    def _fence(self, mistake: Mistake) -> _Fix:
        return _replacing(mistake, "", "removed a line of a Markdown fence")

    def _source(self, mistake: Mistake) -> str:
        return self._text[mistake.start : mistake.end]


def _replacing(mistake: Mistake, text: str, message: str) -> _Fix:
    return _Fix(mistake, message, TextEdit(mistake.start, mistake.end, text))


# Fixing one string: its quotes, its backslashes, and its raw tabs and line breaks.

_ESCAPE = r"(?s)\\(?:u[0-9A-Fa-f]{4}|.|\Z)"
_PAIR = "\\\\"
_DOUBLED = "doubled the backslashes"
_MAY_BE_ESCAPE = "a backslash in it may be meant as an escape"
_RAW = {"\t": "\\t", "\n": "\\n", "\r": "\\r"}
_LETTER_ESCAPES = {"\\" + letter for letter in "bfnrt"}
_QUOTING_ESCAPES = {'\\"', "\\'", "\\/"}
# Escapes of JavaScript, Python or C, and a `\u` with a digit missing.
_FOREIGN_ESCAPE = re.compile(
    r"\\" + either("x[0-9A-Fa-f]{2}", "[0-7]", "[uU][0-9{]", r"N\{", r"[av](?![a-z])", r"e\[")
)
_ESCAPE_OF_REPR = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2}|U[0-9a-f]{8})")
_REGEX_CLASS = re.compile(r"\\[dswDSW](?![a-z])")

_PATH_START = r"(?:(?<![\w\\])[A-Za-z]:|(?<![\w.\\])\.\.?|%\w++%)\\"
_WINDOWS_PATH = re.compile(rf'{_PATH_START}[^:"<>|\t\r\n]*+')  # when matched in full
_NETWORK_PATH = re.compile(r"\\\\[\w.?$-]++\\(?!\\)")
_ESCAPE_ENDING_WORD = re.compile(r"\\[nrt](?![a-z0-9])")  # `\new` may be a name, but `\n` is none
# Signs that a valid string's escapes are a path's separators.
_PATH_WITH_ESCAPES = re.compile(
    either(
        r"(?:(?<![\w\\])[A-Za-z]:|\A\.\.?|%\w++%)\\[nrt]",  # C:\temp
        r"\\[bf]",  # as hardly anyone means a backspace or a form feed
        r"\\r[a-z]",
        r"\\t[a-z0-9]{2}",  # my files\temp
        r"\A(?=\S*+\Z).*?\\n[a-z]{2}",  # logs\new
        r"\\n[a-z][^\\]*\.\w{1,4}\Z",  # my logs\new file.txt
        r"\A[A-Za-z]:/.*\\n\w",  # C:\\my logs\new, once its pairs are slashes
    )
)

_CONFLICT_MARKER = re.compile(r"[\r\n](?:<{7}|={7}|>{7}|\|{7})(?!\S)")
# Lines that belong to the text around a string, and so show that its own quote is missing.
_MEMBER_LINE = r"""[\r\n][ \t]*+(?:[\]}]|//|/\*|[\w$-]++['”]?[ \t]*+:[ \t]*+(?:\Z|['\[{]))"""
_OPENS_NEXT_STRING = r"[,:\[\]{}]\s*+\Z"
_SWALLOWED_STRUCTURE = re.compile(either(_MEMBER_LINE, _OPENS_NEXT_STRING))
_ENDS_ELEMENT = re.compile(r",[ \t]*+(?:[\r\n]|//)")


def _requoted(
    grammar: Grammar, token: str, *, is_key: bool, in_array: bool
) -> tuple[str, list[str]]:
    """A broken string as a valid one, and what was changed. Raises `_Doubt`."""
    if len(token) < len('""') or token[0] == "`":
        raise _Doubt
    opening, body, closing = token[0], token[1:-1], token[-1]
    _check_extent(opening, body, closing)
    takes_single = _is_string(grammar, "''")
    mark = "'" if opening == closing == "'" and takes_single else '"'
    changes = []
    if _has_unknown_escape(grammar, body, opening):
        _check_no_escapes(body)
        body = re.sub(_ESCAPE, lambda match: _PAIR if match[0] == _PAIR else "\\" + match[0], body)
        changes.append(_DOUBLED)
    elif opening != mark:
        _check_same_escapes(body)
    if not opening == closing == mark:
        old = "single" if opening == closing == "'" else "curly"
        changes.append(f"changed {old} quotes to double quotes")
        body = _for_double_quotes(body)
    if loose.LINE_BREAK.search(body):
        _check_line_breaks(body, is_key=is_key, in_array=in_array)
        changes.append("escaped a line break")
        body = re.sub("[\r\n]", lambda match: _RAW[match[0]], body)
    if "\t" in body and not _is_string(grammar, '"\t"'):
        changes.append("escaped a tab")
        body = body.replace("\t", _RAW["\t"])
    if not changes or not _is_string(grammar, mark + body + mark):
        raise _Doubt
    return mark + body + mark, changes


def _is_string(grammar: Grammar, token: str) -> bool:
    return grammar.patterns.key.fullmatch(token) is not None


def _check_extent(opening: str, body: str, closing: str) -> None:
    """Raise `_Doubt` if a quote inside is like the outer ones: the string may end there."""
    is_straight = opening == closing and opening.isascii()
    marks = opening if is_straight else loose.kin_of(opening)
    if re.search(f"[{marks}]", re.sub(_ESCAPE, "", body)):
        raise _Doubt("it is not clear where the string ends")


def _for_double_quotes(body: str) -> str:
    r"""A string's inside as it is written between double quotes.

    it\'s "so"   ->   it's \"so\"
    """
    swaps = {"\\'": "'", '"': '\\"'}
    return re.sub(f'{_ESCAPE}|"', lambda match: swaps.get(match[0], match[0]), body)


def _has_unknown_escape(grammar: Grammar, body: str, opening: str) -> bool:
    escapes = set(re.findall(_ESCAPE, body))
    if any(loose.LINE_BREAK.search(escape) for escape in escapes):
        raise _Doubt("the backslash at the end of the line may join two lines")
    # As a whole, since the length of an escape differs between dialects.
    plain = re.sub("[\0-\x1f]", " ", _for_double_quotes(body) if opening != '"' else body)
    return bool(escapes) and not _is_string(grammar, f'"{plain}"')


def _check_no_escapes(body: str) -> None:
    r"""Raise `_Doubt` unless every lone backslash in a badly escaped string is surely literal.

    `\U` in `C:\Users\new` shows that the author did not escape, so `\n` is no line break. But
    `\$` in `\$5\nThanks` shows only that they escaped too much.
    """
    escapes = set(re.findall(_ESCAPE, body))
    letters = escapes & _LETTER_ESCAPES
    if _NETWORK_PATH.match(body):
        raise _Doubt("it may start with one backslash or with two")
    has_code = any(len(escape) == len(r"\u0000") for escape in escapes)
    is_repr = "\\" not in _ESCAPE_OF_REPR.sub("", body)
    has_foreign = _FOREIGN_ESCAPE.search(body.replace(_PAIR, " ")) is not None
    if has_code or is_repr or escapes & _QUOTING_ESCAPES:
        raise _Doubt(_MAY_BE_ESCAPE)
    is_path = _WINDOWS_PATH.fullmatch(body) is not None
    if not is_path and escapes <= {"\\", _PAIR, *letters}:  # only the last backslash is at fault
        raise _Doubt("its last quote may be escaped, and its closing quote missing")
    if _PAIR in escapes:
        # A pair may be two backslashes, but not in a path whose author began by doubling them.
        began_so = body.find("\\") == body.find(_PAIR) and _PAIR + "\\" not in body
        is_sure = is_path and began_so and not letters and not has_foreign
    elif is_path:
        is_sure = not _ESCAPE_ENDING_WORD.search(body)
    else:
        is_word_boundary = letters == {"\\b"} and _REGEX_CLASS.search(body) is not None
        is_sure = not has_foreign and (not letters or is_word_boundary)
    if not is_sure:
        raise _Doubt(_MAY_BE_ESCAPE)


def _check_same_escapes(body: str) -> None:
    r"""Raise `_Doubt` if escapes that are valid in JSON may mean something else in other quotes.

    Python keeps the backslash of `\/`, and PowerShell and YAML keep all those of `'C:\temp'`.
    """
    single = body.replace(_PAIR, " ")
    if "\\/" in single or re.match(_PATH_START + "[bfnrt]", single):
        raise _Doubt("a backslash in it may be meant as itself")


def _may_lack_backslashes(token: str) -> bool:
    r"""Whether a token is a valid string that looks like a path without them, as `"C:\temp"`."""
    if "\\" not in token or not token.startswith(('"', "'")):
        return False
    return _PATH_WITH_ESCAPES.search(token[1:-1].replace(_PAIR, "/")) is not None


def _check_line_breaks(body: str, *, is_key: bool, in_array: bool) -> None:
    """Raise `_Doubt` if a string may span lines only because its closing quote is missing.

    Such a string seems to close at the opening quote of the next one.
    """
    if _CONFLICT_MARKER.search(body):
        raise _Doubt("it holds a merge conflict marker")
    if is_key or _SWALLOWED_STRUCTURE.search(body) or (in_array and _ENDS_ELEMENT.search(body)):
        raise _Doubt("its closing quote may be missing")
