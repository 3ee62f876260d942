"""`dump`, `dumps` and their kin. The writers are imported when used, to keep start-up short."""

from __future__ import annotations

import io
import json
import math
import os
import stat
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from jsonkeep import dialects
from jsonkeep.api.document import Document
from jsonkeep.api.loaded_data import warn_if_comments_stay_behind
from jsonkeep.api.loading import loads
from jsonkeep.api.origin import FilePath
from jsonkeep.core.messages import visible
from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import EditError, LossWarning, ParseError
from jsonkeep.files import choosing, encodings, streams
from jsonkeep.files.editor_config import EditorConfig
from jsonkeep.syntax.nodes import lone
from jsonkeep.trivia.insides import has_comment
from jsonkeep.trivia.pieces import may_hold_comment
from jsonkeep.writing.inputs import Handle, plain

if TYPE_CHECKING:
    from jsonkeep.writing.new_text import JsonOptions


class _Default(int):
    """A parameter's default, which can be told from the same number given by the caller."""


_DEFAULT_INDENT = _Default(2)


def dumps(
    value: Any,
    dialect: str | None = None,
    *,
    indent: int | str | None = 2,
    compact: bool = False,
    strict: bool = False,
    sort_keys: bool = False,
    default: Callable[[Any], Any] | None = None,
    ensure_ascii: bool | None = None,
    separators: Sequence[str] | None = None,
    allow_nan: bool | None = None,
    skipkeys: bool | None = None,
    check_circular: bool | None = None,
    cls: type[json.JSONEncoder] | None = None,
) -> str:
    """Write `value` as new text in `dialect`, which is JSON by default.

    `compact` leaves out all optional whitespace, and `strict` makes DJON quote every string. A
    `Document` gives its own text whatever the options, converted if a dialect is named.

    The other options are as for `json.dumps`, and in JSON so is the text, with a final newline.
    But `indent` is 2, `ensure_ascii` is off, and JSON refuses NaN without `allow_nan`. A key must
    be a string, unless `indent=None` or one of the options from `default` on is given.

    Also unlike in `json`: `separators` must be the dialect's, with any spaces; `default` is not
    called for views or values that the dialect can hold; cycles are always checked; `cls` writes
    JSON, which is then converted; and two keys that become one string are refused. With
    `ensure_ascii`, DJON quotes its strings, and JAMN, having no escapes, refuses what is not ASCII.

    >>> jsonkeep.dumps({"a": [1, "b"]}, "json5", compact=True)
    '{a:[1,"b"]}'
    """
    from jsonkeep.writing.new_text import JsonOptions, new_text

    if isinstance(value, Document):
        value._warn_of_lost_changes(stacklevel=2)
        return _in_dialect(value, dialect).dumps()
    target = dialects.named(dialects.STRICTEST if dialect is None else dialect)
    options = JsonOptions(default, ensure_ascii, separators, allow_nan, skipkeys, check_circular)
    write = new_text if cls is None else partial(_text_by_encoder, cls)
    return write(
        target,
        value,
        indent=indent,
        compact=compact,
        strict=strict,
        sort_keys=sort_keys,
        options=options,
    )


def dump(
    value: Any,
    file: FilePath | IO[Any],
    dialect: str | None = None,
    *,
    indent: int | str | None = _DEFAULT_INDENT,
    compact: bool = False,
    strict: bool = False,
    sort_keys: bool = False,
    default: Callable[[Any], Any] | None = None,
    ensure_ascii: bool | None = None,
    separators: Sequence[str] | None = None,
    allow_nan: bool | None = None,
    skipkeys: bool | None = None,
    check_circular: bool | None = None,
    cls: type[json.JSONEncoder] | None = None,
) -> None:
    """Write `value` as new text to `file`, which is a path or an open file.

    It replaces all that the file held, with a `LossWarning` if that had comments; `save_data`
    keeps them. The options are as for `dumps`, but a path's extension gives the default `dialect`
    for plain data, and its `.editorconfig` gives the line ends, the width and the default `indent`.
    An open file in a legacy encoding gets ASCII, with escapes for all other characters.

    >>> jsonkeep.dump({"ports": [80]}, "ports.json5")
    >>> print(jsonkeep.load("ports.json5"), end="")
    {
      ports: [80]
    }
    """
    from jsonkeep.writing.ascii_text import ascii_text
    from jsonkeep.writing.new_text import JsonOptions, new_text

    path = os.fsdecode(file) if isinstance(file, str | bytes | os.PathLike) else None
    if path is None and not hasattr(file, "write"):
        raise TypeError(f"dump takes a path or an open file, not {type(file).__name__}")
    codec = streams.text_codec(file)
    if isinstance(value, Document):
        value._warn_of_lost_changes(stacklevel=2)
        doc = _in_dialect(value, dialect)
        if encodings.is_legacy(codec) and doc._draft.settings.encoding != codec:
            _dump_to_legacy_file(doc, file, codec)
            return
        text, data = doc.dumps(), bytes(doc)
    else:
        target = dialects.named(choosing.candidates(dialect, path)[0])
        config = EditorConfig(None if compact else path)
        if indent is _DEFAULT_INDENT:
            indent = int(indent) if config.indent is None else config.indent
        write = new_text if cls is None else partial(_text_by_encoder, cls)
        text = write(
            target,
            value,
            indent=indent,
            compact=compact,
            strict=strict,
            sort_keys=sort_keys,
            options=JsonOptions(
                default, ensure_ascii, separators, allow_nan, skipkeys, check_circular
            ),
            encoding=encodings.ASCII if encodings.is_legacy(codec) else codec,
            config=config,
        )
        if encodings.is_legacy(codec):
            text = ascii_text(target, text, codec)  # for the spellings that take no escapes
        data = encodings.encode(text, encodings.UTF8)
        _warn_of_dropped_comments(path or _overwritten_name(file), dialect)
        if _is_new_or_empty(path or file):
            name = path or getattr(file, "name", None)
            warn_if_comments_stay_behind(value, name if type(name) is str else None, stacklevel=2)
    if path is not None:
        from jsonkeep.files.saving import write_file

        write_file(path, data)
    else:
        streams.write_open(file, text, data)


def _dump_to_legacy_file(doc: Document, file: Any, codec: str) -> None:
    """Write a document in ASCII to a file that is open in another encoding than the document's.

    The exception is its own file, opened by a plain `open(path, "w")`. That has emptied the file,
    so a refusal would lose it. It gets the bytes that `save` would write, if it was not ASCII
    before, or cannot be now.
    """
    from jsonkeep.writing.ascii_text import ascii_text

    is_own_file = (
        isinstance(file, io.TextIOWrapper)
        and encodings.is_legacy_default(codec)
        and isinstance(name := getattr(file, "name", None), str)
        and doc._origin.is_at(name)
    )
    if is_own_file and not doc._saved.isascii():
        streams.write_beneath(file, bytes(doc))
        return
    try:
        text = ascii_text(doc._draft.dialect, doc.dumps(), codec)
    except EditError:
        if not is_own_file:
            raise
        streams.write_beneath(file, bytes(doc))
    else:
        streams.write_open(file, text, text.encode())


def _overwritten_name(file: Any) -> str | None:
    """The name of a file that is open to be written over, as with the mode "r+"."""
    name = getattr(file, "name", None)
    is_overwritten = isinstance(name, str) and "r" in str(getattr(file, "mode", ""))
    return name if is_overwritten else None


def _is_new_or_empty(file: Any) -> bool:
    """Whether a path or an open file is a regular file that holds nothing yet."""
    if file is sys.stdout or file is sys.stderr:
        return False
    try:
        status = os.stat(file if isinstance(file, str) else file.fileno())
    except FileNotFoundError:
        return True
    except (AttributeError, OSError, ValueError):  # it is in memory, or cannot be written anyway
        return False
    return stat.S_ISREG(status.st_mode) and not status.st_size


def _warn_of_dropped_comments(name: str | None, dialect: str | None) -> None:
    if name is not None and _has_comments(name, dialect):
        message = (
            f"{name} has comments, which dump drops as it writes plain data over them; to keep"
            " them, use jsonkeep.save_data(data, path)"
        )
        warnings.warn(LossWarning(visible(message)), stacklevel=3)


def _has_comments(name: str, dialect: str | None) -> bool:
    """Whether a regular file is there that holds a comment, even if it does not parse."""
    try:
        content = streams.read_path(name) if os.path.isfile(name) else b""
        text = encodings.decode(content, None, None, name)[0]
    except (OSError, ParseError):
        return False  # what cannot be read may still be written
    if not may_hold_comment(text):
        return False
    try:
        found, tree = choosing.parse_as(choosing.candidates(dialect, name), text, name)
    except ParseError:
        return choosing.seems_commented(text)
    return bool(found.line_marker) and has_comment(found.grammar, lone(tree))


def _text_by_encoder(
    cls: type[json.JSONEncoder],
    dialect: Dialect,
    value: Any,
    *,
    indent: int | str | None,
    compact: bool,
    strict: bool,
    sort_keys: bool,
    options: JsonOptions,
    encoding: str = encodings.UTF8,
    config: EditorConfig | None = None,
) -> str:
    """As `new_text`, but by a subclass of `json`'s encoder, which may override any of its steps.

    Its strings are always in quotes, so `strict` has nothing to do.
    """
    config = config or EditorConfig()
    settings: dict[str, Any] = {"indent": indent, "sort_keys": sort_keys}
    if compact:
        settings.update(indent=None, separators=(",", ":"))
    settings.update((name, each) for name, each in options._asdict().items() if each is not None)
    settings["ensure_ascii"] = bool(options.ensure_ascii) or encodings.is_legacy(encoding)
    encoder = cls(**settings)
    its_default = encoder.default

    def default(o: Any) -> Any:
        return plain(o) if isinstance(o, Handle) else its_default(o)

    encoder.default = default  # type: ignore[method-assign]  # as its own constructor does
    text = encoder.encode(value) + ("" if compact or config.final_newline is False else "\n")
    if newline := config.newline(dialect.grammar):
        text = text.replace("\n", newline)  # no string of JSON holds one
    keeps_nan = options.allow_nan and not dialect.holds(math.nan)
    return text if keeps_nan else _in_dialect(loads(text), dialect.name).dumps()


def _in_dialect(doc: Document, dialect: str | None) -> Document:
    return doc if dialect is None or dialect == doc.dialect else doc.convert(dialect)


def canonical(value: Any) -> str:
    """Write `value` as compact JSON that is the same for the same data, to hash or compare.

    Keys are sorted by UTF-16 code units. U+2028, U+2029, lone surrogates and everything from U+FFFE
    on are escaped. Floats are spelled as by `repr`, so the text is not that of RFC 8785.

    A `Decimal` keeps its digits. A zero is 0, and NaN and the infinities are null. `UNDEFINED` is
    left out of an object, and is null in an array.

    >>> jsonkeep.canonical({"b": float("nan"), "a": -0.0})
    '{"a":0,"b":null}'
    """
    from jsonkeep.writing.new_text import canonical_text

    return canonical_text(value)


def to_comment_arrays(doc: Document) -> Any:
    """The data of `doc` with its comments, in DJON's `[value, "comment", ...]` form.

    >>> jsonkeep.to_comment_arrays(jsonkeep.loads("{/* why */ a=1 b=[2]}", "djon"))
    {'a': [1, 'why'], 'b': [[2]]}
    """
    from jsonkeep.writing.comment_arrays import to_arrays

    if not isinstance(doc, Document):
        raise TypeError(f"to_comment_arrays takes a Document, not {type(doc).__name__}")
    return to_arrays(doc._located()[0])


def from_comment_arrays(data: Any, dialect: str = "djon") -> Document:
    """A new document in `dialect`, from `data` in the form that `to_comment_arrays` gives.

    >>> print(jsonkeep.from_comment_arrays({"a": [1, "why"]}), end="")
    {
      // why
      a = 1
    }
    """
    from jsonkeep.writing.comment_arrays import from_arrays

    return Document(from_arrays(dialects.named(dialect), plain(data)))
