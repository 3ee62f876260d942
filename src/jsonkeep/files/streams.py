"""Reading within the size limit, and reading and writing open files without translation."""

from __future__ import annotations

import io
import os
import stat
from typing import IO, Any

from jsonkeep.errors import EditError, LimitError
from jsonkeep.files.encodings import UTF8, codec_name, encode
from jsonkeep.values import MAX_SIZE

_CHUNK = 2**16


def check_size(size: int, file: str | None) -> None:
    if size > MAX_SIZE:
        raise LimitError("the input is larger than 1 GiB", file=file)


def read_path(path: str) -> bytes:
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        check_size(status.st_size, path)
        return file.read() if stat.S_ISREG(status.st_mode) else b"".join(_chunks(file, path))


def read_open(file: IO[Any], name: str | None) -> tuple[str | bytes, str | None]:
    """What is left in an open file, and the encoding that it was opened with, if that matters."""
    encoding = None
    if isinstance(file, io.TextIOWrapper) and not _partly_read(file):
        # The text layer would translate line ends, so read beneath it.
        encoding = None if codec_name(file.encoding) in (UTF8, "ascii") else file.encoding
        file = file.buffer
    chunks = _chunks(file, name)
    return chunks[0][:0].join(chunks), encoding


def _partly_read(file: io.TextIOWrapper[Any]) -> bool:
    if file.seekable():
        return bool(file.buffer.tell())
    try:
        file.reconfigure(encoding=file.encoding, errors=file.errors)  # refused after a first read
    except io.UnsupportedOperation:
        return True
    return False


def _chunks(file: IO[Any], name: str | None) -> list[Any]:
    chunks, size = [], 0
    while True:
        chunks.append(chunk := file.read(_CHUNK))
        if not chunk:
            return chunks
        check_size(size := size + len(chunk), name)


def text_codec(file: object) -> str:
    """The encoding that text written to a file must fit."""
    return codec_name(file.encoding) if isinstance(file, io.TextIOWrapper) else UTF8


def write_open(file: Any, text: str, data: bytes) -> None:
    """Write the text or the bytes, whichever an open file takes."""
    if isinstance(file, io.RawIOBase | io.BufferedIOBase) or "b" in str(getattr(file, "mode", "")):
        file.write(data)
    elif not isinstance(file, io.TextIOWrapper):
        file.write(text)
    else:
        if file.encoding.lower().replace("_", "-") in ("utf-8-sig", "utf-16", "utf-32"):
            file.write("")  # the file writes a byte order mark of its own
            text = text.removeprefix("\ufeff")
        try:
            data = encode(text, codec := text_codec(file))
        except UnicodeEncodeError as error:
            raise EditError(f"the encoding {codec} cannot hold {text[error.start]!r}") from None
        # Beneath the text layer, which would translate line ends and refuse raw bytes.
        file.flush()
        file.buffer.write(data)
