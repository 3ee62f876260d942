"""From bytes to text and back, exactly. A byte order mark stays in the text."""

from __future__ import annotations

import codecs

from jsonkeep.dialects.base import Dialect
from jsonkeep.errors import ArgumentError, encoding_error

UTF8 = "utf-8"
ASCII = "ascii"
_BYTES_SAMPLED = 400
_WIDE = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}


def codec_name(encoding: str, data: bytes = b"") -> str:
    """The codec that keeps a byte order mark, and writes none of its own."""
    try:
        name = codecs.lookup(encoding).name
        "0".encode(name, "surrogateescape")
    except (LookupError, UnicodeError):
        raise ArgumentError(f"there is no text encoding {encoding!r}") from None
    if name in ("utf-16", "utf-32"):
        detected = detect(data)
        return detected if detected.startswith(name) else name + "-le"
    return UTF8 if name == "utf-8-sig" else name


def is_legacy(codec: str) -> bool:
    """Whether a codec is none of the encodings of Unicode that a reader can detect."""
    return codec != UTF8 and codec not in _WIDE


def is_legacy_default(codec: str) -> bool:
    """Whether `open(path)` gives this legacy codec unasked, as it gives cp1252 on Windows."""
    import locale  # only an open file needs it

    return is_legacy(codec) and codec == codec_name(locale.getencoding())


def meant_by_open_file(encoding: str, data: bytes, dialect: Dialect) -> str | None:
    """The encoding to use for a file that the caller opened with `encoding`.

    None leaves it to be detected, as for a path.
    """
    codec = codec_name(encoding)
    if codec in (UTF8, ASCII):
        return None
    if not is_legacy(codec):
        return encoding
    # Nobody chose a default, so it counts only for bytes that can be nothing else.
    if is_legacy_default(codec) and (dialect.utf8_only or _is_unicode(data)):
        return None
    # ASCII does not show what the file's other readers expect, and escapes suit them all.
    if data.isascii() and data.decode(codec, "replace") == data.decode(ASCII):
        return None if dialect.utf8_only else ASCII
    return encoding


def _is_unicode(data: bytes) -> bool:
    try:
        data.decode(detect(data))
    except UnicodeDecodeError:
        return False
    return True


def detect(data: bytes) -> str:
    """UTF-16 or UTF-32 by a mark, or by the zeros beside a first character that is ASCII."""
    for name, mark in _WIDE.items():
        if data.startswith(mark):
            return name
    zeros = tuple(byte == 0 for byte in data[:4])
    # In UTF-8, a JSON5 string may start with a NUL, but then the text does not end in one.
    if data[:1] in b"\"'`" and not data.endswith(b"\0"):
        return UTF8
    if zeros in ((True, True, True, False), (False, True, True, True)) and len(data) % 4 == 0:
        return "utf-32-be" if zeros[0] else "utf-32-le"
    if zeros[:2] in ((True, False), (False, True)):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return UTF8


def decode(
    data: bytes, encoding: str | None, dialect: Dialect | None, file: str | None
) -> tuple[str, str]:
    """The text, and the codec that gives these bytes back."""
    codec = codec_name(encoding, data) if encoding else detect(data)
    if dialect is not None and dialect.utf8_only and codec != UTF8:
        if encoding or _looks_wide(data, codec):
            raise encoding_error(
                f"{dialect.name} must be UTF-8, and this is {codec.upper()}", file=file
            )
        codec = UTF8
    try:
        text = data.decode(codec, _errors(codec))
    except UnicodeDecodeError as error:
        read = data[: error.start].decode(codec, "replace")
        raise encoding_error(
            f"this is not valid {codec.upper()}: {error.reason}", read, len(read), file
        ) from None
    if is_legacy(codec) and encode(text, codec) != data:
        raise encoding_error(f"{codec} would not save this text as the same bytes", file=file)
    return text, codec


def encode(text: str, codec: str) -> bytes:
    return text.encode(codec, _errors(codec))


def _errors(codec: str) -> str:
    return "strict" if codec in _WIDE else "surrogateescape"


def _looks_wide(data: bytes, codec: str) -> bool:
    """Whether bytes read as text in a wide codec. Zeros are not enough: DJON takes any bytes."""
    start = data[:_BYTES_SAMPLED].decode(codec, "replace")
    if start.startswith("\ufeff"):
        return True
    if codec.endswith("le") and not data.endswith(b"\0"):  # its last character is not ASCII
        return False
    return (start.isascii() and "\0" not in start) or start.lstrip().startswith(tuple("{[/#"))
