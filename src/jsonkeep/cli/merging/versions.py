"""The three files of a merge: as bytes, as text, and as documents."""

from __future__ import annotations

import io
from typing import NamedTuple

import jsonkeep
from jsonkeep import known_files
from jsonkeep.cli.terminal.messages import cause_of
from jsonkeep.files import encodings, streams

MARK = "\ufeff"
_STRICT, _COMMENTED, _ = _GUESSABLE = "json", "jsonc", "json5"


class Reading(NamedTuple):
    """What the options say of all three files."""

    name: str | None
    dialect: str | None
    encoding: str | None


class Version:
    """One of the files."""

    def __init__(self, role: str, path: str, reading: Reading, our_path: str) -> None:
        self.role = role
        self.data = streams.read_path(path)
        self._reading = reading
        # A name such as `app.djon.orig` or `/dev/fd/63` says nothing, and then ours speaks for it.
        self.name = reading.name or (path if _dialect_by_extension(path) else our_path)

    @property
    def dialect_is_guessed(self) -> bool:
        return self._reading.dialect is None and _dialect_by_extension(self.name) in (None, _STRICT)

    def decoded(self, data: bytes | None = None) -> tuple[str, str]:
        """Its text, with any byte order mark, and its codec. Or those of other data."""
        data = self.data if data is None else data
        try:
            return encodings.decode(data, self._reading.encoding, None, self.name)
        except jsonkeep.ParseError as error:
            cause = cause_of(error)
            raise jsonkeep.EditError(f"{self.role} cannot be read as text: {cause}") from None

    def encoded(self, text: str) -> bytes:
        """Another text in this one's encoding, with a byte order mark if this has one."""
        own, codec = self.decoded()
        mark = MARK if own.startswith(MARK) else ""
        try:
            return encodings.encode(mark + text, codec)
        except UnicodeEncodeError as error:
            char = error.object[error.start]
            raise jsonkeep.EditError(f"the encoding {codec} cannot hold {char!r}") from None

    def load(
        self, dialect: str | None = None, *, data: bytes | None = None, repair: bool = False
    ) -> jsonkeep.Document:
        """Its document, or that of other data in its place."""
        file = io.BytesIO(self.data if data is None else data)
        file.name = self.name
        dialect = dialect or self._reading.dialect
        return jsonkeep.load(file, dialect, encoding=self._reading.encoding, repair=repair)


class Versions(NamedTuple):
    base: Version
    ours: Version
    theirs: Version


def in_one_guess(versions: Versions, docs: list[jsonkeep.Document]) -> list[jsonkeep.Document]:
    """Those whose dialect was guessed, in the most relaxed guess, so that a comment can arrive."""
    pairs = list(zip(versions, docs, strict=True))
    guesses = [doc.dialect for version, doc in pairs if version.dialect_is_guessed]
    # A file that is named for its dialect may bring comments, but makes no JSON5 of the others.
    if any(doc.dialect != _STRICT for doc in docs):
        guesses.append(_COMMENTED)
    relaxed = max(guesses, key=_GUESSABLE.index, default=_STRICT)
    return [
        version.load(relaxed) if version.dialect_is_guessed and doc.dialect != relaxed else doc
        for version, doc in pairs
    ]


def _dialect_by_extension(name: str) -> str | None:
    return known_files.dialect_by_extension(name, jsonkeep.DIALECTS)
