"""Choosing the dialect of a file or a text, and parsing it in that one."""

from __future__ import annotations

from jsonkeep import dialects, known_files
from jsonkeep.dialects.base import Dialect
from jsonkeep.files.encodings import UTF8
from jsonkeep.syntax.diagnosis import diagnose, error_in_parts
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.steps import Fault
from jsonkeep.wording import Advice, parts_of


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
    # The dialect that read furthest is likeliest to be the author's.
    dialect, fault = max(
        faults, key=lambda each: (each[1].limit, each[1].pos, each[0].name == dialects.COMMENTED)
    )
    error = diagnose(dialect.grammar, text, fault, file, codec="UTF-8" if codec == UTF8 else codec)
    if len(names) > 1 and not fault.limit and (others := _other_readers(text)):
        valid = f" (the text is valid as {' and '.join(others)}: if that is meant, "
        parts = *parts_of(error, error.msg), valid, Advice.NAME_DIALECT, ")"
        error = error_in_parts(parts, text, error.pos, file)
    raise error


def _other_readers(text: str) -> list[str]:
    """The dialects, never guessed, in which a text is an object or an array."""
    found = []
    for name in dialects.NAMES[len(dialects.GUESSED) :]:
        try:
            root = parse(dialects.named(name).grammar, text).first
        except Fault:
            continue
        value = root and root.value
        if isinstance(value, Container) and (value.closer or (value.is_object and ":" in text)):
            found.append(name)
    return found
