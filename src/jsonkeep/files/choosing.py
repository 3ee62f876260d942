"""Choosing the dialect of a file or a text, and parsing it in that one."""

from __future__ import annotations

import re

from jsonkeep import dialects, known_files
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import ParseError
from jsonkeep.files.encodings import UTF8
from jsonkeep.syntax.diagnosis import diagnose
from jsonkeep.syntax.grammar import many
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.steps import Fault
from jsonkeep.wording import Advice

_STRING_BODY = many(r'[^"\\\r\n]++|\\.')
_STRING_OR_COMMENT = rf'("){_STRING_BODY}"?|(?://|#)[^\r\n]*+|/\*(?s:.*?)(?:\*/|\Z)'


def candidates(name: str | None, path: str | None) -> tuple[str, ...]:
    """The dialects to try in order, given the one asked for, or else the file's path."""
    if name is not None:
        return (dialects.named(name).name,)
    if path is None:
        return dialects.GUESSED
    named = known_files.dialect_by_extension(path, dialects.NAMES)
    if named is not None and named != dialects.STRICTEST:
        return (named,)
    if known_files.kind_of(path).takes_comments:  # so that an edit may add the first
        return dialects.COMMENTED, dialects.MOST_RELAXED
    return dialects.GUESSED


def parse_as(
    names: tuple[str, ...], text: str, file: str | None, codec: str = UTF8
) -> tuple[Dialect, Container]:
    """The first of these dialects that accepts a text, and the text's tree."""
    faults = []
    for name in names:
        dialect = dialects.named(name)
        try:
            return dialect, parse(dialect.grammar, text)
        except Fault as found:
            faults.append((dialect, found))
            if found.limit:
                break
    raise _error(faults, names, text, file, codec)


def seems_commented(text: str) -> bool:
    """Whether a text that no grammar takes has what looks like a comment, outside its strings."""
    return any(not token[1] for token in re.finditer(_STRING_OR_COMMENT, text))


def codec_in_messages(codec: str) -> str:
    return "UTF-8" if codec == UTF8 else codec


def _error(
    faults: list[tuple[Dialect, Fault]],
    names: tuple[str, ...],
    text: str,
    file: str | None,
    codec: str,
) -> ParseError:
    # The dialect that read furthest is likeliest to be the author's.
    dialect, fault = max(
        faults, key=lambda each: (each[1].limit, each[1].pos, each[0].name == dialects.COMMENTED)
    )
    error = diagnose(dialect.grammar, text, fault, file, codec=codec_in_messages(codec))
    if len(names) > 1 and not fault.limit and (others := _other_readers(text)):
        valid = f" (the text is valid as {' and '.join(others)}: if that is meant, "
        message = error._message.adding(valid, Advice.NAME_DIALECT, ")")
        error = ParseError(message, text, error.pos, file)
    as_far = [each.name for each, its in faults if its.pos == fault.pos and each is not dialect]
    return read_as(error, (dialect.name, *as_far), codec, repair_among=names)


def read_as(
    error: ParseError, names: tuple[str, ...], codec: str, *, repair_among: tuple[str, ...] = ()
) -> ParseError:
    """The same error, which now knows enough to find the text's other faults."""
    error._dialects = names
    error._codec = codec_in_messages(codec)
    error._repair_among = repair_among
    return error


def _other_readers(text: str) -> list[str]:
    """The dialects, never guessed, that a text looks like, and in which it is a container.

    To be valid is not enough: JSON with a comma missing is valid DJON.
    """
    found = []
    skeleton = re.sub(_STRING_OR_COMMENT, r"\1\1", text)
    for name in dialects.NAMES[len(dialects.GUESSED) :]:
        grammar = dialects.named(name).grammar
        if not re.search(grammar.telltale, skeleton):
            continue
        try:
            root = parse(grammar, text).first
        except Fault:
            continue
        value = root and root.value
        if isinstance(value, Container) and (value.closer or (value.is_object and ":" in text)):
            found.append(name)
    return found
