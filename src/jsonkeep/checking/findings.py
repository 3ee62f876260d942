"""What `check` finds wrong with a text that parses."""

from __future__ import annotations

import itertools
import json
import math
import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from jsonkeep import dialects
from jsonkeep.core.problems import Problem, in_source_order
from jsonkeep.errors import PathError
from jsonkeep.files import known_files
from jsonkeep.files.encodings import encode
from jsonkeep.files.known_files import Reader
from jsonkeep.model.draft import Draft
from jsonkeep.model.problem_places import at_key, at_value, key_span
from jsonkeep.query.references import Resolver
from jsonkeep.syncing.no_value import shows_no_value
from jsonkeep.syntax import data, index, scanner, steps
from jsonkeep.syntax.builder import build
from jsonkeep.syntax.concrete import Syntax, Token, TokenKind
from jsonkeep.syntax.nodes import Member, chain
from jsonkeep.syntax.parser import MARK, parse
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.printer import print_value

if TYPE_CHECKING:
    from jsonkeep.schemas import Schemas

_MOST_FINDINGS = 50_000
# Where comments are not allowed, people write them under this key, as npm advises.
_COMMENT_KEY = "//"

_TRIVIA = (TokenKind.WHITESPACE, TokenKind.COMMENT)
_JSON_SPACE = " \t\r\n"
_JSON_ESCAPES = '"\\/bfnrtu'
_JSON_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
_JSON_WORD = f"true|false|null|{_JSON_NUMBER}"
_ESCAPE_OR_CONTROL = r"(?s)\\.|[\x00-\x1f]"

_COMMENT = "a comment"
_TRAILING_COMMA = "a trailing comma"

_LARGEST_SAFE_INTEGER = 2**53 - 1
_INTEGER = re.compile(r"[-+]?(?:[0-9]+|0[xX][0-9a-fA-F]+)")
_LONE_SURROGATE = "[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]"
_HAZARDOUS = re.compile(f"[\0\ufffe\uffff]|{_LONE_SURROGATE}")


def findings(
    draft: Draft, name: str | None = None, *, interop: bool = False, schemas: Schemas | None = None
) -> list[Problem]:
    """A draft's problems, in source order. The file's name tells what its own program reads."""
    text = draft.text()
    searches = [
        _repeated_keys(draft, text),
        _wrong_tags(draft, text),
        _doubtful_syntax(draft, text, name, interop=interop),
        _hazards(draft, text) if interop else (),
    ]
    found = list(itertools.islice(itertools.chain(*searches), _MOST_FINDINGS + 1))
    if len(found) > _MOST_FINDINGS:
        message = f"there are more problems; the search stops at {_MOST_FINDINGS:,}"
        found[-1] = Problem("limit", message, Lines(text).span(0, 0))
    if schemas is not None:
        found += schemas.problems(draft, name)
    return in_source_order(found)


def _repeated_keys(draft: Draft, text: str) -> Iterator[Problem]:
    for earlier, member in members_with_one_key(draft, text):
        place = key_span(draft, earlier)
        message = f"repeated key {member.name!r}, first at {place.line}:{place.column}"
        yield at_key(draft, member, "repeated-key", message)


def members_with_one_key(draft: Draft, text: str) -> Iterator[tuple[Member, Member]]:
    """Yield a pair for each repeated key: the first member with that key, and the repeat.

    This follows the chains of members, because an index shows only the last with each key.
    """
    if not _may_repeat_a_key(draft, text):
        return
    pending = [draft.root]
    while pending:
        container = pending.pop().value
        if isinstance(container, str):
            continue
        first: dict[Any, Member] = {}
        for member in chain(build(container)):
            pending.append(member)
            earlier = first.setdefault(member.name, member)
            if container.is_object and earlier is not member and member.name != _COMMENT_KEY:
                yield earlier, member


def _may_repeat_a_key(draft: Draft, text: str) -> bool:
    """A quick test, without building nodes, that rules out repeated keys in most files."""
    grammar = draft.grammar
    if grammar.repeated_key == "error":
        return False
    if grammar.member_break or grammar.tag:  # the scanner's loose patterns would misread these
        return True
    if grammar.read_data is json.loads:
        return _repeats_in_json(text)
    source = draft.document.source
    if text != source.text:
        source = parse(grammar, text).source
    try:
        scanner.check_unique_keys(source, 0)
    except steps.Fault:
        return True
    return False


def _repeats_in_json(text: str) -> bool:
    """Whether strict JSON repeats a key. `json` tells that several times quicker than a pattern."""
    repeats = []

    def look(pairs: list[tuple[str, Any]]) -> None:
        if len(dict(pairs)) < len(pairs):
            repeats.append(pairs)

    # Numbers stay text, so that no limit on their digits applies.
    json.loads(text.removeprefix("\ufeff"), object_pairs_hook=look, parse_int=str)
    return bool(repeats)


def _wrong_tags(draft: Draft, text: str) -> Iterator[Problem]:
    """References that lead nowhere, and arrays whose type gives another count."""
    dialect = draft.dialect
    is_checkable = dialect.reference_tag or dialect.array_tag
    if not is_checkable or not draft.grammar.patterns.tag.search(text):
        return
    resolver = draft.derived(Resolver)
    for member in data.descendants(draft.grammar, draft.root):
        if not member.tags:
            continue
        try:
            resolver.target(member)
        except PathError as error:
            yield at_value(draft, member, "broken-reference", str(error))
        tag = steps.tag_name(draft.grammar, member.tags[0].opening)
        yield from _stale_counts(draft, member, tag)


def _stale_counts(draft: Draft, member: Member, tag: str) -> Iterator[Problem]:
    """Problems for arrays whose length differs from the count in their JAMN type.

    `$i8_2_3` means three arrays of two. An element with its own type is checked against that.
    """
    array, read = member.value, draft.dialect.array_tag
    if isinstance(array, str) or array.is_object or not (read and (meaning := read(tag))):
        return
    element_tag, count = meaning
    elements = index.by_position(array)
    if count is not None and count != len(elements):
        message = f"the type {tag} gives a count of {count}, but this array has {len(elements)}"
        yield at_value(draft, member, "stale-count", message)
    for element in elements:
        if not element.tags:
            yield from _stale_counts(draft, element, element_tag)


# Syntax that loads, but that a program which expects JSON may refuse


def _doubtful_syntax(
    draft: Draft, text: str, name: str | None, *, interop: bool
) -> Iterator[Problem]:
    """The first use of each piece of syntax that the file's own program may refuse.

    With `interop`, a file that looks like JSON is also held to what any JSON parser reads. One use
    is enough to tell the author, and a file in the wrong dialect would have hundreds.
    """
    if draft.dialect.name not in (dialects.COMMENTED, dialects.MOST_RELAXED, dialects.MULTILINE):
        return
    kind = known_files.kind_of(name) if name else known_files.UNLISTED
    is_guessed = draft.settings.dialect_is_guessed
    is_named_json = (name or "").lower().endswith(".json")
    is_for_any_parser = interop and (is_named_json or (is_guessed and not kind.takes_comments))
    is_strict = is_guessed and kind.reader is Reader.STRICT
    refuses_commas = is_guessed and kind.refuses_trailing_commas
    is_json5 = draft.dialect.name == dialects.MOST_RELAXED
    is_stray_json5 = is_json5 and is_guessed and kind.reader is not Reader.JSON5

    lines = Lines(text)
    if shows_no_value(draft) and (is_for_any_parser or (is_guessed and not kind.takes_comments)):
        message = "the text has no value, which JSON parsers refuse"
        yield Problem("no-value", message, lines.span(0, 0))
    if not (refuses_commas or is_stray_json5 or is_for_any_parser):
        return
    seen = set()
    tokens = Syntax(parse(draft.grammar, text), lines).tokens()
    for token, offset, what in _beyond_json(tokens):
        if what in seen:
            continue
        seen.add(what)
        span = lines.span(token.span.start + offset, token.span.end)
        if is_strict:
            message = f"{what}, but {os.path.basename(name or '')} must be strict JSON"
            yield Problem("not-strict-json", message, span)
        elif refuses_commas and what == _TRAILING_COMMA:
            message = f"{what}, which the program that reads {os.path.basename(name or '')} refuses"
            yield Problem("not-strict-json", message, span)
        elif is_stray_json5 and what not in (_COMMENT, _TRAILING_COMMA):
            message = f"{what}, which needs JSON5, but the file is not named .json5"
            yield Problem("json5-syntax", message, span)
        elif is_for_any_parser:
            yield Problem("not-strict-json", f"{what}, which strict JSON parsers refuse", span)


def _beyond_json(tokens: Iterator[Token]) -> Iterator[tuple[Token, int, str]]:
    """Each token that JSON lacks, the offset of the trouble in it, and what that is."""
    previous = None
    for token in tokens:
        if token.kind is TokenKind.COMMENT:
            yield token, 0, _COMMENT
        elif token.kind is TokenKind.WHITESPACE:
            is_mark = token.text == MARK and token.span.start == 0
            if not is_mark and (odd := token.text.lstrip(_JSON_SPACE)):
                yield token, len(token.text) - len(odd), f"the space U+{ord(odd[0]):04X}"
        elif token.kind is TokenKind.PUNCTUATION:
            if token.text in "]}" and previous is not None and previous.text == ",":
                yield previous, 0, _TRAILING_COMMA
        elif trouble := _spelling_beyond_json(token):
            yield token, *trouble
        if token.kind not in _TRIVIA:
            previous = token


def _spelling_beyond_json(token: Token) -> tuple[int, str] | None:
    """The offset and the name of what JSON lacks in a key or a scalar, or None."""
    text = token.text
    if text.startswith("'"):
        return 0, "a string in single quotes"
    if token.kind is TokenKind.KEY and not text.startswith('"'):
        return 0, "a key without quotes"
    if not text.startswith('"'):
        return None if re.fullmatch(_JSON_WORD, text) else (0, "a number in a form that JSON lacks")
    for match in re.finditer(_ESCAPE_OR_CONTROL, text):
        if not match[0].startswith("\\"):
            return match.start(), "a control character in a string"
        if match[0][1] not in _JSON_ESCAPES:
            return match.start(), "a backslash that is not doubled and starts no escape of JSON"
    return None


# What JSON's grammar allows, but other programs refuse or read differently


def _hazards(draft: Draft, text: str) -> Iterator[Problem]:
    """What other JSON parsers may misread: the encoding, unsafe characters and unsafe numbers."""
    start = Lines("").span(0, 0)
    if text.startswith("\ufeff"):
        yield Problem("byte-order-mark", "a byte order mark, which many parsers refuse", start)
    if encode(text, draft.settings.encoding) != text.encode(errors="replace"):
        message = "the file is not UTF-8, the only encoding that all parsers read"
        yield Problem("encoding", message, start)
    if not _holds_a_hazard(data.unwrap(draft.grammar, draft.root, tags=False)):
        return
    for member in data.descendants(draft.grammar, draft.root):
        if isinstance(member.name, str):
            for what in _string_hazards(member.name):
                yield at_key(draft, member, "unsafe-character", f"this key holds {what}")
        value = data.value_of(draft.grammar, member)
        if isinstance(value, str):
            for what in _string_hazards(value):
                yield at_value(draft, member, "unsafe-character", f"this string holds {what}")
        elif _is_large(value) and (hazard := _number_hazard(value, print_value(member))):
            yield at_value(draft, member, "unsafe-number", hazard)


def _holds_a_hazard(root: Any) -> bool:
    """Whether data may hold an unsafe character or number. If not, no nodes need be built."""
    pending = [root]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            if not value.isprintable() and _HAZARDOUS.search(value):
                return True
        elif isinstance(value, dict):
            pending += value.keys()
            pending += value.values()
        elif isinstance(value, list):
            pending += value
        elif _is_large(value):
            return True
    return False


def _is_large(value: Any) -> bool:
    """Whether a value is a number beyond the safe integers, or is NaN."""
    return isinstance(value, int | float) and not abs(value) <= _LARGEST_SAFE_INTEGER


def _string_hazards(text: str) -> Iterator[str]:
    for char in dict.fromkeys(_HAZARDOUS.findall(text)):
        if char == "\0":
            yield "NUL (U+0000), which ends a string in C"
        elif char in "\ufffe\uffff":
            yield f"the noncharacter U+{ord(char):04X}, which some parsers refuse"
        else:
            yield f"the lone surrogate U+{ord(char):04X}, which is not valid Unicode"


def _number_hazard(value: float, raw: str) -> str | None:
    # A dialect whose numbers are all floats gives one for a long integer too.
    if isinstance(value, int) or _INTEGER.fullmatch(raw):
        return "this integer is beyond 2^53 - 1 in size, so many parsers round it"
    return None if math.isfinite(value) else "this number is not finite, so it may become null"
