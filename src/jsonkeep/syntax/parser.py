"""From a text to its document node, or to the member for one value."""

from __future__ import annotations

import re

from jsonkeep.syntax import scanner
from jsonkeep.syntax.builder import read_member
from jsonkeep.syntax.concrete import Syntax
from jsonkeep.syntax.diagnosis import NOT_UTF8, surrogate_at
from jsonkeep.syntax.grammar import Grammar, end_of
from jsonkeep.syntax.nodes import Container, Member, Source, lone
from jsonkeep.syntax.positions import Lines
from jsonkeep.syntax.steps import Fault, read_gap, too_deep
from jsonkeep.values import MAX_DEPTH, MAX_SIZE

MARK = "\ufeff"
_RAW_BYTE = "[\udc80-\udcff]"


def parse(grammar: Grammar, text: str) -> Container:
    """Check a whole text, and give its document node. Raises `Fault`."""
    if len(text) > MAX_SIZE:
        raise Fault(0, cause="the input is larger than 1 GiB", limit=True)
    mark = MARK if text.startswith(MARK) else ""
    if mark and not grammar.byte_order_mark:
        raise Fault(0, cause="this dialect forbids a byte order mark")
    source = Source(grammar, text)
    document = Container(None, source, 0, len(text), mark, "", is_object=False, built=True)
    start = end_of(grammar.patterns.trivia, text, len(mark))
    braceless = _scan_root(source, start)
    if braceless is None:
        root, end = read_member(source, start, in_object=False)
        document.head, root.gap = text[len(mark) : start], text[end:]
    else:
        root = lone("")
        is_object = braceless == "object"
        root.value = Container(root, source, len(mark), len(text), "", "", is_object=is_object)
    root.parent = document
    document.first = document.last = root
    if grammar.repeated_key == "error":
        scanner.check_unique_keys(source, start)
    _check_surrogates(document)
    return document


def _scan_root(source: Source, start: int) -> scanner.Braceless | None:
    """Check the text from its first token on. For a braceless root, say which kind it is."""
    grammar, text = source.grammar, source.text
    if start == len(text) and grammar.root != "value":
        return "object"
    if grammar.root != "braceless":
        scanner.check_end(source, scanner.scan_value(source, start))
        return None
    key = grammar.patterns.key.match(text, start)
    if key and grammar.patterns.colon.match(text, key.end()):
        scanner.scan_braceless(source, start, "object")
        return "object"
    second = read_gap(grammar, text, scanner.scan_value(source, start), "", in_object=False)
    if second == len(text):
        return None
    # The first value turns out to lie one level down.
    del source.starts[:], source.ends[:]
    scanner.scan_braceless(source, start, "array")
    return "array"


def parse_value(grammar: Grammar, text: str, room: int = MAX_DEPTH) -> Member:
    """A parentless member for a text that is exactly one value. Raises `Fault`."""
    source = Source(grammar, text)
    if room < 0:
        raise too_deep(0)
    end = scanner.scan_value(source, 0, room)
    if end < len(text):
        raise Fault(end, "the end of the value")
    if grammar.repeated_key == "error" and source.starts:
        scanner.check_unique_keys(source, 0)
    if grammar.raw_bytes == "comments" and not text.isascii() and re.search(_RAW_BYTE, text):
        parse(grammar, text)  # which checks where they lie
    return read_member(source, 0, in_object=False)[0]


def _check_surrogates(document: Container) -> None:
    """Raise for a surrogate that the text may not have where it stands.

    Surrogates from U+DC80 to U+DCFF stand for raw bytes. No file can hold the others.
    """
    text, allowed = document.source.text, document.source.grammar.raw_bytes
    if text.isascii():
        return
    try:
        text.encode(errors="strict" if allowed == "nowhere" else "surrogateescape")
    except UnicodeEncodeError as error:
        raise surrogate_at(text, error.start) from None
    if allowed == "comments" and re.search(_RAW_BYTE, text):
        pos = 0
        for token in Syntax(document, Lines(text)).tokens():
            if token.kind != "comment" and (match := re.search(_RAW_BYTE, token.text)):
                raise Fault(pos + match.start(), cause=NOT_UTF8)
            pos += len(token.text)
