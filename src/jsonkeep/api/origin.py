"""The file that a document came from, and what was in it."""

from __future__ import annotations

import os
from typing import NamedTuple

from jsonkeep.errors import ArgumentError
from jsonkeep.files.encodings import encode
from jsonkeep.files.system import absolute

FilePath = str | os.PathLike[str]


class Origin(NamedTuple):
    name: str | None = None  # as the user gave it, for messages
    path: str | None = None  # absolute, so that a later change of folder is harmless
    # In whichever form is held anyway, so as to cost no memory. None if there is no file yet.
    content: str | bytes | None = None

    def save(self, path: str | None, data: bytes, codec: str, force: bool) -> tuple[bool, Origin]:
        """Write here or to another path. Give whether anything was written, and the new origin."""
        from jsonkeep.files.saving import write_file  # a program that only reads never needs it

        if path is not None and not self.is_at(path):
            written = write_file(path, data)
            return written, self if self.path else Origin(path, absolute(path), data)
        if self.path is None and self.name is not None:
            raise ArgumentError(
                f"this document was read from {self.name!r} as a stream, such as a pipe or an"
                " archive, and cannot be saved back; give save() a path, or use dump()"
            )
        if self.path is None:
            raise ArgumentError("this document came from no file; give save() a path")
        old = encode(self.content, codec) if isinstance(self.content, str) else self.content
        if data == old and not force:
            return False, self
        # Errors name the file as the user did, while that name still leads to it.
        target = self.name if self.name and absolute(self.name) == self.path else self.path
        expected = None if force else old
        written = write_file(target, data, expected=expected, exclusive=old is None and not force)
        return written, self._replace(content=data)

    def is_at(self, path: str) -> bool:
        """Whether a path leads to this file."""
        if self.path is None:
            return False
        try:
            return os.path.samefile(path, self.path)
        except OSError:
            return os.path.realpath(path) == os.path.realpath(self.path)
