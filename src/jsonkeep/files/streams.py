"""Reading within the size limit, and reading and writing open files without translation."""

from __future__ import annotations

import codecs
import errno
import io
import os
import stat
import sys
from contextlib import suppress
from typing import IO, Any, cast

from jsonkeep.errors import EditError, LimitError
from jsonkeep.files.encodings import UTF8, codec_name, encode, is_legacy_default
from jsonkeep.values import MAX_SIZE

_CHUNK = 2**16
# A file in one of these writes a byte order mark of its own.
_MARKING_CODECS = ("utf-8-sig", "utf-16", "utf-32")

# These take text, although their `mode` is that of the binary file beneath.
_CodecWriter = codecs.StreamReaderWriter | codecs.StreamWriter


def check_size(size: int, file: str | None) -> None:
    if size > MAX_SIZE:
        raise LimitError("the input is larger than 1 GiB", file=file)


def read_path(path: str) -> bytes:
    if os.path.isdir(path):  # for which Windows would say that permission is denied
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        check_size(status.st_size, path)
        return file.read() if stat.S_ISREG(status.st_mode) else b"".join(_chunks(file, path))


def read_open(file: IO[Any], name: str | None) -> tuple[str | bytes, str | None]:
    """What is left in an open file, and for bytes, any encoding that it was opened with."""
    reader = _unwrapped(file, "read")
    encoding = None
    if isinstance(reader, io.TextIOWrapper) and not _partly_read(reader):
        # The text layer would translate line ends, so read beneath it.
        encoding = reader.encoding
        file = reader.buffer
    elif isinstance(reader, codecs.StreamReaderWriter) and _is_at_start(reader.stream):
        encoding = _encoding_of(reader)
        file = cast("IO[bytes]", reader.stream) if encoding else file
    chunks = _chunks(file, name)
    content = chunks[0][:0].join(chunks)
    if isinstance(content, str) and is_legacy_default(codec := text_codec(file)):
        with suppress(UnicodeError):  # it has been decoded already, and wrongly if it is UTF-8
            content = content.encode(codec).decode(UTF8)
    return content, encoding


def is_whole_file(file: IO[Any], path: str, data: bytes) -> bool:
    """Whether `data`, read from an open file, is all that the file at `path` holds.

    A name proves nothing. A member of an archive has one, but no descriptor. `gzip.open` has
    both, but gives other bytes than the disk holds.
    """
    try:
        status = os.stat(path)
        if not (stat.S_ISREG(status.st_mode) and os.path.samestat(status, os.fstat(file.fileno()))):
            return False
        return status.st_size == len(data) and read_path(path) == data
    except (AttributeError, OSError, ValueError):
        return False


def _unwrapped(file: Any, method_name: str) -> Any:
    """The file behind a wrapper that only passes a method on, as `NamedTemporaryFile` does.

    A wrapper with a method of its own may do anything in it, and so is not bypassed.
    """
    if _is_spooled(file):
        return file._file  # documented, despite its name
    method = getattr(file, method_name)
    if not hasattr(method, "__self__"):
        method = getattr(method, "__wrapped__", method)
    owner = getattr(method, "__self__", None)
    return owner if isinstance(owner, io.IOBase | _CodecWriter) else file


def _is_spooled(file: object) -> bool:
    tempfile = sys.modules.get("tempfile")  # slow to import, and imported if it made this file
    return tempfile is not None and isinstance(file, tempfile.SpooledTemporaryFile)


def _is_at_start(stream: Any) -> bool:
    return isinstance(stream, io.IOBase) and stream.seekable() and stream.tell() == 0


def _encoding_of(layer: object) -> str | None:
    """The encoding of a text layer, if it tells. One from `codecs` may not."""
    package, _, module = type(layer).__module__.partition(".")
    if package == "encodings":  # from `codecs.getwriter` or `getreader`
        return module
    encoding = getattr(layer, "encoding", None)
    return encoding if isinstance(encoding, str) else None


def _partly_read(file: io.TextIOWrapper[Any]) -> bool:
    if file.seekable():
        return bool(file.buffer.tell())
    try:
        file.reconfigure(encoding=file.encoding, errors=file.errors)  # refused after a first read
    except io.UnsupportedOperation:
        return True
    return False


def _chunks(file: IO[Any], name: str | None) -> list[Any]:
    chunks = []
    size = 0
    while True:
        chunks.append(chunk := file.read(_CHUNK))
        if chunk is None:
            raise BlockingIOError(errno.EAGAIN, "the file does not block, and is not all there yet")
        if not chunk:
            return chunks
        check_size(size := size + len(chunk), name)


def text_codec(file: object) -> str:
    """The encoding of an open text file. For any other file, it is UTF-8."""
    encoding = _encoding_of(file) if _takes_text(file) else None
    return codec_name(encoding) if encoding else UTF8


def _takes_text(file: object) -> bool:
    return isinstance(file, _CodecWriter) or "b" not in str(getattr(file, "mode", ""))


def write_beneath(file: io.TextIOWrapper[Any], data: bytes) -> None:
    """Write bytes beneath a text layer, which would translate line ends and refuse raw bytes."""
    file.flush()
    _write_bytes(file.buffer, data)


def write_open(file: Any, text: str, data: bytes) -> None:
    """Write the text or the bytes, whichever an open file takes."""
    writer = _unwrapped(file, "write")
    if isinstance(writer, io.TextIOWrapper | _CodecWriter):
        _write_text(writer, text)
        if _is_spooled(file):
            file.write("")  # which makes it look at its size, and move to disk
    elif isinstance(writer, io.RawIOBase):
        _write_bytes(writer, data)
    elif isinstance(writer, io.BufferedIOBase) or not _takes_text(file):
        file.write(data)
    else:
        file.write(text)


def _write_text(layer: io.TextIOWrapper[Any] | _CodecWriter, text: str) -> None:
    encoding = _encoding_of(layer)
    if encoding and not _takes_a_mark_from_text(encoding):
        text = text.removeprefix("\ufeff")
    try:
        if isinstance(layer, io.TextIOWrapper):
            data = encode(text, text_codec(layer))
            layer.write("")  # for the byte order mark, if one is due
            write_beneath(layer, data)
        else:
            layer.write(text)
    except UnicodeEncodeError as error:
        codec = codec_name(encoding) if encoding else error.encoding
        raise EditError(f"the encoding {codec} cannot hold {error.object[error.start]!r}") from None


def _takes_a_mark_from_text(encoding: str) -> bool:
    """Whether a codec can encode a byte order mark, but does not add one itself."""
    has_mark = bool("\ufeff".encode(encoding, "ignore"))
    return has_mark and codecs.lookup(encoding).name not in _MARKING_CODECS


def _write_bytes(file: Any, data: bytes) -> None:
    """Write everything. An unbuffered file may take a part, and say so only by its count."""
    if not isinstance(file, io.RawIOBase):
        file.write(data)
        return
    rest = memoryview(data)
    while rest:
        count = file.write(rest)
        if not count:
            written = len(data) - len(rest)
            cause = f"the file took only {written} of {len(data)} bytes"
            raise BlockingIOError(errno.EAGAIN, cause, written)
        rest = rest[count:]
