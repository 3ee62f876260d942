"""Mending the slips that have one reading, and refusing a text that has any other."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from jsonkeep import dialects, known_files
from jsonkeep.checking.mending import Fix, Mender
from jsonkeep.checking.recovery import slips_in
from jsonkeep.checking.requoting import Doubt
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import LimitError, ParseError
from jsonkeep.files import choosing
from jsonkeep.files.encodings import UTF8
from jsonkeep.known_files import Reader
from jsonkeep.problems import Problem, in_source_order
from jsonkeep.syntax.diagnosis import explain
from jsonkeep.syntax.nodes import Container
from jsonkeep.syntax.parser import parse
from jsonkeep.syntax.positions import Lines, TextEdit
from jsonkeep.syntax.steps import Fault


class Repaired(NamedTuple):
    dialect: Dialect
    document: Container  # the tree of the mended text
    repairs: list[Problem]  # at their places in the old text

    @property
    def text(self) -> str:
        return self.document.source.text


def repair(
    names: tuple[str, ...], text: str, file: str | None = None, codec: str = UTF8
) -> Repaired:
    """As `choosing.parse_as`, but mending the text if need be. Raises `ParseError`."""
    reader = known_files.kind_of(file).reader if file else Reader.UNKNOWN
    if len(names) > 1 and reader is not Reader.JSON5:
        # JSON5 would take single quotes and bare keys as they are, and drop a path's backslashes.
        names = tuple(name for name in names if name != dialects.MOST_RELAXED)
    # A trailing comma in package.json is a slip too, although the file loads.
    is_strict = reader is Reader.STRICT and dialects.STRICTEST in names
    meant = dialects.named(dialects.STRICTEST if is_strict else names[-1])
    as_it_is = _parsed(names, text)
    if as_it_is and (as_it_is[0] is meant or not is_strict):
        return Repaired(*as_it_is, [])
    try:
        fixes = _fixes(meant, text, file, codec)
    except ParseError:
        if as_it_is:
            return Repaired(*as_it_is, [])
        raise
    mended = _parsed(names, _edited(text, (edit for fix in fixes for edit in fix.edits)))
    if mended is None:  # for a reason that is no slip, such as a limit
        raise _plain_error(meant, text, file, codec)
    lines = Lines(text)
    repairs = (Problem(fix.code, fix.message, lines.span(fix.start, fix.end)) for fix in fixes)
    return Repaired(*mended, in_source_order(repairs))


def _parsed(names: tuple[str, ...], text: str) -> tuple[Dialect, Container] | None:
    for dialect in map(dialects.named, names):
        try:
            return dialect, parse(dialect.grammar, text)
        except Fault:
            continue
    return None


def _fixes(dialect: Dialect, text: str, file: str | None, codec: str) -> list[Fix]:
    """A fix for every slip, or an error for the first slip that has none."""
    mender = Mender(dialect, text)
    fixes = []
    for slip in slips_in(dialect.grammar, text):
        try:
            fixes.append(mender.fix(slip))
        except Doubt as doubt:
            shown = choosing.codec_in_messages(codec)
            error = explain(dialect.grammar, text, slip.fault, file, codec=shown)
            if not isinstance(error, LimitError):
                reason = f": {doubt}" if doubt.args else ""
                message = error._message.adding(f" (this cannot be repaired{reason})")
                error = ParseError(message, text, error.pos, file)
            raise choosing.read_as(error, (dialect.name,), codec) from None
    return fixes


def _plain_error(dialect: Dialect, text: str, file: str | None, codec: str) -> ParseError:
    try:
        choosing.parse_as((dialect.name,), text, file, codec)
    except ParseError as error:
        return choosing.read_as(error, (dialect.name,), codec)
    raise AssertionError("a text that needed mending was valid")


def _edited(text: str, edits: Iterable[TextEdit]) -> str:
    pieces: list[str] = []
    done = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        pieces += text[done : edit.start], edit.text
        done = edit.end
    return "".join([*pieces, text[done:]])
