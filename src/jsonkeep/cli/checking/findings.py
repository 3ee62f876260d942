"""What `check` finds wrong with a text that parses."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import jsonkeep
from jsonkeep import NodeKind, TokenKind
from jsonkeep.cli.checking.syntax import doubtful_syntax

# Where comments are not allowed, people write them under this key, as npm advises.
_COMMENT_KEY = "//"
_KEYS_CACHED = 4096
_LARGEST_SAFE_INTEGER = 2**53 - 1
_INTEGER = re.compile(r"[-+]?(?:[0-9]+|0[xX][0-9a-fA-F]+)")
_PLAIN_KEY = re.compile(r'"[^"\\\r\n]*"|\w+', re.ASCII)
_LONE_SURROGATE = "[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]"
_HAZARDOUS = re.compile(f"[\0\ufffe\uffff]|{_LONE_SURROGATE}")


class Finding(NamedTuple):
    line: int
    column: int
    message: str


def findings(
    doc: jsonkeep.Document, name: str, *, dialect_is_guessed: bool, interop: bool
) -> list[Finding]:
    """In source order. The file's name tells what its own program reads."""
    found = [*_repeated_keys(doc), *_broken_references(doc)]
    if dialect_is_guessed:
        found += map(Finding._make, doubtful_syntax(doc, name))
    if interop:
        found += _hazards(doc)
    return sorted(found, key=lambda finding: (finding.line, finding.column))


def _at(span: jsonkeep.Span, message: str) -> Finding:
    return Finding(span.line, span.column, message)


def _repeated_keys(doc: jsonkeep.Document) -> Iterator[Finding]:
    """From the syntax tree, because entries show only the last member with each key."""
    pending = [doc.tree]
    while pending:
        node = pending.pop()
        first: dict[Any, jsonkeep.Node] = {}
        for child in node.children:
            if not isinstance(child, jsonkeep.Node):
                continue
            value: jsonkeep.Node | jsonkeep.Token = child
            if child.kind is NodeKind.MEMBER:
                *tokens, value = child.children
                if node.kind is NodeKind.OBJECT:
                    key = _key("".join(_key_texts(tokens)), doc.dialect)
                    earlier = first.setdefault(key, child)
                    if earlier is not child and key != _COMMENT_KEY:
                        place = f"{earlier.span.line}:{earlier.span.column}"
                        yield _at(child.span, f"repeated key {key!r}, first at {place}")
            if isinstance(value, jsonkeep.Node) and value.kind is not NodeKind.SCALAR:
                pending.append(value)


def _key_texts(tokens: list[jsonkeep.Node | jsonkeep.Token]) -> list[str]:
    """A member's tokens as far as its key goes. A concatenated key has several."""
    while tokens and tokens[-1].kind is not TokenKind.KEY:
        tokens.pop()
    return [token.text for token in tokens]


@lru_cache(maxsize=_KEYS_CACHED)
def _key(text: str, dialect: str) -> Any:
    if text.isascii() and _PLAIN_KEY.fullmatch(text):
        return text.strip('"')
    return next(iter(jsonkeep.loads(f"{{{text}:0}}", dialect)))


def _broken_references(doc: jsonkeep.Document) -> Iterator[Finding]:
    if "$ref" not in doc.dumps():  # which spares nearly every file a walk
        return
    for entry in doc.walk():
        try:
            entry.resolve()
        except jsonkeep.PathError as error:
            yield _at(entry.span, str(error))


def _hazards(doc: jsonkeep.Document) -> Iterator[Finding]:
    """What JSON's grammar allows, but other programs refuse or read differently."""
    text = doc.dumps()
    if text.startswith("\ufeff"):
        yield Finding(1, 1, "a byte order mark, which many parsers refuse")
    if bytes(doc) != text.encode(errors="replace"):
        yield Finding(1, 1, "the file is not UTF-8, the only encoding that all parsers read")
    for entry in doc.walk():
        if isinstance(key := entry.key, str):
            for message in _string_hazards(key):
                yield _at(entry.key_span or entry.span, f"this key holds {message}")
        if isinstance(value := entry.value, str):
            for message in _string_hazards(value):
                yield _at(entry.span, f"this string holds {message}")
        elif isinstance(value, int | float) and (hazard := _number_hazard(value, entry)):
            yield _at(entry.span, hazard)


def _string_hazards(text: str) -> Iterator[str]:
    for char in dict.fromkeys(_HAZARDOUS.findall(text)):
        if char == "\0":
            yield "NUL (U+0000), which ends a string in C"
        elif char in "\ufffe\uffff":
            yield f"the noncharacter U+{ord(char):04X}, which some parsers refuse"
        else:
            yield f"the lone surrogate U+{ord(char):04X}, which is not valid Unicode"


def _number_hazard(value: float, entry: jsonkeep.Entry) -> str | None:
    if abs(value) <= _LARGEST_SAFE_INTEGER:
        return None
    # A dialect whose numbers are all floats gives one for a long integer too.
    if isinstance(value, int) or _INTEGER.fullmatch(entry.raw):
        return "this integer is beyond 2^53 - 1 in size, so many parsers round it"
    return None if math.isfinite(value) else "this number is not finite, so it may become null"
