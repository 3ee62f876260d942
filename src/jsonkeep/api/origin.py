"""The file that a document came from, and what was in it."""

from __future__ import annotations

import os

from attrs import frozen

from jsonkeep.errors import ArgumentError
from jsonkeep.files.encodings import encode


@frozen
class Origin:
    name: str | None = None  # as the user gave it, for messages
    path: str | None = None  # absolute, so that a later change of folder is harmless
    text: str | None = None  # None if the file is yet to be created

    def save(self, path: str | None, text: str, codec: str, force: bool) -> tuple[bool, Origin]:
        """Write a text here or to another path. Give whether it was written, and the new origin."""
        from jsonkeep.files.saving import write_file  # a program that only reads never needs it

        if path is None and self.path is None:
            raise ArgumentError("this document came from no file; give save() a path")
        if path is not None and (self.path is None or not _same_file(path, self.path)):
            written = write_file(path, encode(text, codec))
            return written, self if self.path else Origin(path, os.path.abspath(path), text)
        assert self.path is not None
        if text == self.text and not force:
            return False, self
        expected = None if force or self.text is None else encode(self.text, codec)
        exclusive = self.text is None and not force
        written = write_file(self.path, encode(text, codec), expected=expected, exclusive=exclusive)
        return written, Origin(self.name, self.path, text)


def _same_file(path: str, other: str) -> bool:
    try:
        return os.path.samefile(path, other)
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)
