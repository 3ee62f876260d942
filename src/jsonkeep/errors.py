"""The exceptions that jsonkeep raises."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from jsonkeep.core.messages import Message, excerpt, visible
from jsonkeep.pickling import by_arguments

if TYPE_CHECKING:
    from jsonkeep.core.problems import Problem


class Error(Exception):
    """The base of every jsonkeep exception.

    >>> issubclass(jsonkeep.ParseError, jsonkeep.Error)
    True
    """

    # The two fields of a `Message`, if it was given one. They are plain text, so as to pickle.
    _cause: str | None = None
    _remarks: tuple[str, ...] = ()

    __reduce_ex__ = by_arguments

    def __init__(self, *args: object) -> None:
        if args and isinstance(args[0], Message):
            self._cause, self._remarks = args[0]
            args = str(args[0]), *args[1:]
        super().__init__(*args)

    @property
    def _message(self) -> Message:
        """The message with its advice apart, for a caller that has other advice to give."""
        return Message(str(self) if self._cause is None else self._cause, self._remarks)


class ParseError(Error, json.JSONDecodeError):
    """Bad text. `msg` is the cause, and `file`, `line` and `column` are the place.

    >>> try:
    ...     jsonkeep.loads('[1 2]', 'json')
    ... except jsonkeep.ParseError as error:
    ...     print(error)
    <text>:1:4: expected ',' or ']'; a comma is missing before this
      [1 2]
         ^
    """

    # Reading a text takes the dialects, which lie above this module. So the loader sets this.
    _find_problems: ClassVar[Callable[[ParseError], list[Problem]]]

    # How the text was read, which only the loader knows. These are plain data, so as to pickle.
    _dialects: tuple[str, ...] = ()  # those that read as far as the fault, the likeliest first
    _codec = "UTF-8"
    _repair_among: tuple[str, ...] = ()  # the dialects that were tried, unless repair was too
    _is_of_encoding = False  # the decoder gave up, so there is no whole text to read

    def __init__(
        self, msg: str | Message, doc: str = "", pos: int = 0, file: str | None = None
    ) -> None:
        Exception.__init__(self, str(msg))  # not `JSONDecodeError`'s, which counts only LF
        if isinstance(msg, Message):
            self._cause, self._remarks = msg
        self.msg = str(msg)
        self.doc = doc
        self.pos = pos
        self.file = file
        self.lineno = 1 + doc.count("\n", 0, pos) + doc.count("\r", 0, pos)
        self.lineno -= doc.count("\r\n", 0, pos)
        start = max(doc.rfind("\n", 0, pos), doc.rfind("\r", 0, pos)) + 1
        if start == 0 and pos and doc.startswith("\ufeff"):
            start = 1
        self.colno = pos - start + 1

    @property
    def _message(self) -> Message:
        return Message(self.msg if self._cause is None else self._cause, self._remarks)

    @property
    def line(self) -> int:
        """The line of the fault, from 1."""
        return self.lineno

    @property
    def column(self) -> int:
        """The column of the fault in characters, from 1."""
        return self.colno

    @cached_property
    def problems(self) -> list[Problem]:
        """Every syntax error in the text, each once, up to 100.

        >>> try:
        ...     jsonkeep.loads('[1 2, tru]')
        ... except jsonkeep.ParseError as error:
        ...     [(problem.span.column, problem.code) for problem in error.problems]
        [(4, 'missing-comma'), (7, 'bad-value')]
        """
        return ParseError._find_problems(self)

    def __str__(self) -> str:
        headline = visible(f"{self.file or '<text>'}:{self.lineno}:{self.colno}: {self.msg}")
        return "\n".join([headline, *excerpt(self.doc, self.pos, self.colno)])

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: value for name, value in vars(self).items() if name.startswith("_")}
        return type(self), (self.msg, self.doc, self.pos, self.file), state


class LimitError(ParseError):
    """Text that is nested too deep, is too large, or holds too long an integer.

    >>> jsonkeep.loads("[" * 300)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    jsonkeep.errors.LimitError: <text>:1:257: nested more than 256 levels deep...
    """


class EditError(Error, ValueError):
    """A value, comment or operation that the document cannot take. Nothing was changed.

    >>> jsonkeep.loads("[]").at("").remove()
    Traceback (most recent call last):
    jsonkeep.errors.EditError: the root cannot be removed
    """


class ValidationError(EditError):
    """An edit that would add violations of a schema, which `problems` lists. It was not saved.

    >>> with jsonkeep.edit("app.jsonc", schema={"required": ["server"]}) as doc:
    ...     del doc["server"]  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    jsonkeep.errors.ValidationError: the edit would break the schema: ...
    """

    def __init__(self, message: str, problems: Iterable[Problem] = ()) -> None:
        super().__init__(message)
        self.problems = list(problems)


class PathError(Error, LookupError):
    """A path that leads nowhere.

    >>> jsonkeep.loads("{}").at("/a")
    Traceback (most recent call last):
    jsonkeep.errors.PathError: no key 'a' in the root
    """

    # Gives the end of the message, where that is slow to work out. Most misses are only caught.
    _ending: Callable[[], str] | None = None

    def _finish(self) -> None:
        if (ending := vars(self).pop("_ending", None)) is not None:
            super().__init__(super().args[0] + ending())

    @property
    def args(self) -> tuple[Any, ...]:
        self._finish()
        return super().args

    @args.setter
    def args(self, values: tuple[Any, ...]) -> None:
        vars(self).pop("_ending", None)
        super().__init__(*values)

    def __str__(self) -> str:
        self._finish()
        return super().__str__()

    def __repr__(self) -> str:
        self._finish()
        return super().__repr__()

    def __reduce__(self) -> str | tuple[Any, ...]:
        self._finish()
        return super().__reduce__()


class ConflictError(Error):
    """The file changed on disk since it was loaded.

    >>> mine, theirs = jsonkeep.load("app.djon"), jsonkeep.load("app.djon")
    >>> mine["owner"], theirs["owner"] = "me", "them"
    >>> theirs.save() and mine.save()  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    jsonkeep.errors.ConflictError: app.djon has changed on disk since the document was loaded...
    """


class ArgumentError(Error, ValueError):
    """An unknown dialect or encoding, or an option that makes no sense.

    >>> jsonkeep.loads("1").save()
    Traceback (most recent call last):
    jsonkeep.errors.ArgumentError: this document came from no file; give save() a path
    """


class GuessWarning(UserWarning):
    """The dialect was guessed from the text, and the guess may have changed a value.

    Its `__cause__` is a `ParseError` with the place.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     jsonkeep.loads(r'"D:\\dev"').root, caught[0].category.__name__
    ('D:dev', 'GuessWarning')
    """

    __reduce_ex__ = by_arguments


class LossWarning(UserWarning):
    """Something that the program seems to expect in the file is not written there.

    That is a change to a `dict`, a `list` or a view that the document only has a copy of; or
    comments that could not follow their data. The message names the paths and the way out.

    >>> import warnings
    >>> doc = jsonkeep.loads('{"ports": null}')
    >>> ports = doc["ports"] = []  # the document gets a copy
    >>> ports.append(80)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     doc.dumps(), caught[0].category.__name__
    ('{"ports": []}', 'LossWarning')
    """

    __reduce_ex__ = by_arguments


def encoding_error(cause: str, doc: str = "", pos: int = 0, file: str | None = None) -> ParseError:
    """An error for bytes that are no text in their encoding. `doc` is as much as was decoded."""
    error = ParseError(cause, doc, pos, file)
    error._is_of_encoding = True
    return error


def path_error_ending_in(start: str, ending: Callable[[], str]) -> PathError:
    """An error that works out the end of its message when someone first reads it."""
    error = PathError(start)
    error._ending = ending
    return error
