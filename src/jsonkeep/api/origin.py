"""The file that a document came from: what it held, what has changed since, and saving to it."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Any, NamedTuple

from jsonkeep.api.assigned import Assigned
from jsonkeep.api.root import ActsAsRoot
from jsonkeep.core.messages import visible
from jsonkeep.errors import ArgumentError, LossWarning
from jsonkeep.files.encodings import decode, encode
from jsonkeep.files.system import absolute
from jsonkeep.model.draft import Draft
from jsonkeep.syncing.following import log_of, losses

if TYPE_CHECKING:
    from pathlib import Path

    from jsonkeep.schemas import Guard
    from jsonkeep.syntax.concrete import Token
    from jsonkeep.syntax.positions import TextEdit

FilePath = str | os.PathLike[str]


class Origin(NamedTuple):
    """A document's file: its name, its path, and what it held when last read or written."""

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


class Savable(ActsAsRoot):
    """A base for `Document`, which prints its text, saves it, and tells what has changed."""

    __slots__ = ("_assigned", "_guards", "_origin", "_saved")

    def __init__(self, draft: Draft, origin: Origin) -> None:
        self._draft = draft
        self._origin = origin
        self._saved: str | bytes = draft.document.source.text  # to this file or any other
        self._guards: list[Guard] = []  # of the blocks with a schema that are still open
        self._assigned = Assigned(draft)

    @property
    def path(self) -> Path | None:
        """The file that `save` writes to, as an absolute path; or None."""
        from pathlib import Path

        return None if self._origin.path is None else Path(self._origin.path)

    @property
    def changed(self) -> bool:
        """Whether `save` has anything to write. With no file, whether the text has changed."""
        encoding = self._draft.settings.encoding
        stored = self._saved if self._origin.path is None else self._origin.content
        if isinstance(stored, bytes):
            return encode(self._draft.text(), encoding) != stored
        return self._draft.text() != stored

    def dumps(self) -> str:
        """The exact text. Bytes that are not UTF-8 appear as by `surrogateescape`.

        To write a file use `save` or `bytes(doc)`, which keep its encoding and line ends.

        >>> jsonkeep.loads("[1, 2] // two").dumps()
        '[1, 2] // two'
        """
        return self._printed()

    __str__ = dumps

    def __bytes__(self) -> bytes:
        return encode(self._printed(), self._draft.settings.encoding)

    def _printed(self) -> str:
        """The text, for a public method to give or to save."""
        self._warn_of_lost_changes(stacklevel=3)
        return self._draft.text()

    def _warn_of_lost_changes(self, *, stacklevel: int) -> None:
        for warning in self._assigned.warnings(self._origin.name):
            warnings.warn(warning, stacklevel=stacklevel + 1)
        for loss in losses(self._draft):
            message = visible(f"{self._origin.name or '<text>'}: {loss}")
            warnings.warn(LossWarning(message), stacklevel=stacklevel + 1)

    def save(self, path: str | os.PathLike[str] | None = None, *, force: bool = False) -> bool:
        """Write to the document's own file, or a copy to `path`. Return whether it wrote.

        Raises `ConflictError` if its own file has changed since it was read, unless `force`.

        >>> doc = jsonkeep.load("app.jsonc")
        >>> doc["debug"] = True
        >>> doc.save(), doc.save()
        (True, False)
        """
        for guard in self._guards:
            guard.check()
        saved = encode(self._printed(), self._draft.settings.encoding)
        target = None if path is None else os.fsdecode(path)
        written, self._origin = self._origin.save(
            target, saved, self._draft.settings.encoding, force=force
        )
        self._saved = saved
        log_of(self._draft).forget_events()
        return written

    def _saved_text(self) -> str:
        if isinstance(self._saved, str):
            return self._saved
        return decode(self._saved, self._draft.settings.encoding, None, None)[0]

    def lost_comments(self) -> list[Token]:
        """The comments of the text as it was loaded or last saved that it now lacks.

        Their spans are in that text. A comment that only moved or was indented anew is not lost.

        >>> doc = jsonkeep.loads("{a: 1 /* A */, b: 2 /* B */}")
        >>> del doc["a"]
        >>> doc.lost_comments()
        [Token(comment, '/* A */')]
        """
        from jsonkeep.comparing.lost_comments import lost_comments

        return lost_comments(self._draft, self._saved_text())

    def diff(self) -> str:
        """The changes since loading or saving, as a unified diff.

        >>> doc = jsonkeep.loads("[1]\\n")
        >>> doc[0] = 2
        >>> doc.diff().splitlines()[-2:]
        ['-[1]', '+[2]']
        """
        from jsonkeep.comparing.text_diff import unified_diff

        return unified_diff(self._saved_text(), self._printed(), self._origin.name or "<text>")

    def edits(self) -> list[TextEdit]:
        """The changes since loading or saving, as small edits of that text, in order and apart.

        >>> doc = jsonkeep.loads("[1]")
        >>> doc[0] = 2
        >>> doc.edits()
        [TextEdit(start=1, end=2, text='2')]
        """
        from jsonkeep.comparing.text_diff import text_edits

        return text_edits(self._saved_text(), self._printed())

    def lsp_edits(self, encoding: str = "utf-16") -> list[dict[str, Any]]:
        """`edits()` for a language server. Columns count units of `encoding`.

        >>> doc = jsonkeep.loads("[1]")
        >>> doc[0] = 2
        >>> [edit] = doc.lsp_edits()
        >>> edit["range"]["start"], edit["newText"]
        ({'line': 0, 'character': 1}, '2')
        """
        from jsonkeep.comparing.text_diff import lsp_edits

        self._warn_of_lost_changes(stacklevel=2)
        return lsp_edits(self._saved_text(), self.edits(), encoding)
