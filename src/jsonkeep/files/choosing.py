"""Choosing the dialect of a file or a text, parsing it in that one, and warning of a doubt."""

from __future__ import annotations

import re
from collections.abc import Iterator

from jsonkeep import dialects
from jsonkeep.core.messages import Advice, Message
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import GuessWarning, ParseError
from jsonkeep.files import known_files
from jsonkeep.files.encodings import UTF8
from jsonkeep.syntax.diagnosis import ANY_COMMENT, diagnose, loosely_quoted
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.steps import Fault

_STRING = loosely_quoted('"')
_STRING_OR_COMMENT = f'(?=(")){_STRING}"?|{ANY_COMMENT}'  # group 1 is a string's quote


def candidates(name: str | None, path: str | None) -> tuple[str, ...]:
    """The dialects to try in order, given the one asked for, or else the file's path."""
    if name is not None:
        return (dialects.named(name).name,)
    if path is None:
        return dialects.GUESSED
    named = known_files.dialect_by_extension(path, dialects.NAMES)
    if named is not None and named != dialects.STRICTEST:
        return (named,)
    kind = known_files.kind_of(path)
    if kind.reader is known_files.Reader.MULTILINE:
        return dialects.MULTILINE, dialects.MOST_RELAXED
    if kind.takes_comments:  # so that an edit may add the first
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
    if not fault.limit and (others := _other_readers(text, names)):
        valid = f" (the text is valid as {' and '.join(others)}: if that is meant, "
        message = error._message.adding(valid, Advice.NAME_DIALECT, ")")
        error = ParseError(message, text, error.pos, file)
    as_far = [each.name for each, its in faults if its.pos == fault.pos and each is not dialect]
    return read_as(error, (dialect.name, *as_far), codec, repair_among=names)


def read_as(
    error: ParseError, names: tuple[str, ...], codec: str, *, repair_among: tuple[str, ...] = ()
) -> ParseError:
    """Record on an error how its text was read, so that the other errors can be found later."""
    error._dialects = names
    error._codec = codec_in_messages(codec)
    error._repair_among = repair_among
    return error


def _other_readers(text: str, tried: tuple[str, ...]) -> list[str]:
    """Untried dialects to suggest: the text has their typical syntax, and parses as a container.

    To be valid is not enough: JSON with a comma missing is valid DJON.
    """
    others: tuple[str, ...]
    if len(tried) > 1:
        others = dialects.NAMES[len(dialects.GUESSED) :]
    elif tried == (dialects.COMMENTED,):  # it was named, so only its own variant may be meant
        others = (dialects.MULTILINE,)
    else:
        return []
    found = []
    skeleton = re.sub(_STRING_OR_COMMENT, r"\1\1", text)
    for name in others:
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


# Warning where a text that is only guessed to be JSON5 may not mean what JSON5 makes of it.
#
# Everything else that JSON5 adds has one reading. But it takes nearly any character after a
# backslash, so JSON with a Windows path or a regular expression in it loads, less the backslashes.

_ESCAPE = r"(?s)\\."

# What follows the backslash in the escapes of JSON, and in those that cannot be a mistake.
_BEYOND_DOUBT = "\"\\/bfnrtu'\r\n\u2028\u2029"
# JSON5's own escapes, which are also how `C:\video` and `bin\x64` look.
_JSON5_ESCAPES = "vx0"


def doubtful_escape_warning(text: str, file: str | None) -> GuessWarning | None:
    """The warning for the first backslash that the author may have meant as itself, if any."""
    if file is not None and known_files.kind_of(file).reader is known_files.Reader.JSON5:
        return None
    pos = _doubtful_escape(text)
    if pos is None:
        return None
    letter = text[pos + 1]
    effect = (
        f"takes \\{letter} for an escape" if letter in _JSON5_ESCAPES else "drops this backslash"
    )
    cause = f"the text is guessed to be json5, which {effect}; double the backslash to keep it"
    error = ParseError(Message(cause).adding(", or ", Advice.NAME_DIALECT), text, pos, file)
    warning = GuessWarning(str(error).partition("\n")[0])
    warning.__cause__ = error
    return warning


def _doubtful_escape(text: str) -> int | None:
    places = [pos for pos in _escapes(text) if text[pos + 1] not in _BEYOND_DOUBT]
    dropped = [pos for pos in places if text[pos + 1] not in _JSON5_ESCAPES]
    if dropped:
        return dropped[0]
    # An author who writes JSON5 elsewhere in the text means its escapes too.
    return places[0] if places and _is_otherwise_jsonc(text) else None


def _escapes(text: str) -> Iterator[int]:
    """The place of each backslash that starts an escape in a JSON5 text."""
    grammar = dialects.named(dialects.MOST_RELAXED).grammar
    comment = grammar.patterns.comment.pattern
    escape = re.compile(_ESCAPE)
    for token in re.finditer(f"{comment}|(?P<string>(?:{grammar.open_string})[\"'])", text):
        if token["string"]:
            yield from (match.start() for match in escape.finditer(text, *token.span()))


def _is_otherwise_jsonc(text: str) -> bool:
    def without_own_escape(match: re.Match[str]) -> str:
        return match[0][1] if match[0][1] in _JSON5_ESCAPES else match[0]

    try:
        parse(dialects.named(dialects.COMMENTED).grammar, re.sub(_ESCAPE, without_own_escape, text))
    except Fault:
        return False
    return True
