"""Turns whatever the caller passed into chunks of text.

Bytes in an ASCII-compatible encoding come out undecoded, one character for each byte,
because the character set is only known once UNB has been read.
"""

import codecs
import io
import os
import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial
from typing import Protocol

from .._syntax.charsets import codec_name, is_ascii_compatible
from .._syntax.errors import (
    UsageError,
    file_error,
    unreadable,
)
from .._syntax.waiting import when_ready

CHUNK = 1 << 16

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_UNMARKED = {
    rb"(?:[^\0]\0\0\0){3}": "utf-32-le",
    rb"(?:\0\0\0[^\0]){3}": "utf-32-be",
    rb"(?:[^\0]\0){3}": "utf-16-le",
    rb"(?:\0[^\0]){3}": "utf-16-be",
}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


Source = bytes | bytearray | memoryview | str | os.PathLike[str] | Readable
"""EDIFACT content, the path of a file, or a file open for binary reading."""


def is_in_memory(source: Source) -> bool:
    return isinstance(source, bytes | bytearray | memoryview | str)


def is_live(source: Source) -> bool:
    """Whether more input may be long in coming, as from a socket or a pipe."""
    if isinstance(source, io.IOBase):
        return not (source.closed or source.seekable())
    return hasattr(source, "read")


class Feed:
    """The text of a source. `decoded` is settled once the first chunk has been taken."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self.encoding = codec_name(encoding) if encoding is not None else None
        self.is_str = isinstance(source, str)
        self.decoded = False
        self.wide_codec: str | None = None
        """The codec of bytes that are decoded at once, such as UTF-16."""
        self._chunks = self._open(source)

    def next_chunk(self) -> str:
        """More text, or "" at the end."""
        return next(self._chunks, "")

    def close(self) -> None:
        self._chunks.close()

    def width(self, text: str) -> int:
        """How many bytes of the source `text` took."""
        return (
            len(text.encode(self.wide_codec or "utf-8", "replace"))
            if self.decoded
            else len(text)
        )

    def as_bytes(self, text: str) -> bytes:
        return (
            text.encode("utf-8", "backslashreplace")
            if self.decoded
            else text.encode("latin-1")
        )

    def _open(self, source: Source) -> Generator[str, None, None]:
        try:
            if isinstance(source, str):
                self.decoded = True
                yield from (source[n : n + CHUNK] for n in range(0, len(source), CHUNK))
            elif isinstance(source, bytes | bytearray | memoryview):
                yield from self._decode(io.BytesIO(source))
            elif isinstance(source, os.PathLike):
                with open(source, "rb") as file:
                    yield from self._decode(file)
            elif hasattr(source, "read"):
                yield from self._decode(source)
            else:
                raise UsageError(
                    "a source is EDIFACT content (bytes or str), a Path or a binary file, "
                    f"not {type(source).__name__}"
                )
        except OSError as error:
            raise file_error(error) from error

    def _decode(self, file: Readable) -> Iterator[str]:
        chunk = _read(file, 12)  # enough to tell UTF-32
        codec = self._codec_for(chunk)
        if codec is None:
            while chunk:
                yield chunk.decode("latin-1")
                chunk = _read(file)
            return
        self.decoded, self.wide_codec = True, codec
        decoder, offset = codecs.getincrementaldecoder(codec)(), 0
        while True:
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                offset += getattr(error, "start", 0)
                message = f"the input is not valid {codec} near byte {offset}"
                raise unreadable("bad-encoding", message, offset=offset) from None
            if text:
                yield text
            if not chunk:
                return
            offset += len(chunk)
            chunk = _read(file)

    def _codec_for(self, head: bytes) -> str | None:
        """The codec to decode with at once, if separators are not single ASCII bytes."""
        if self.encoding and self.encoding not in ("utf-16", "utf-32"):
            return None if is_ascii_compatible(self.encoding) else self.encoding
        for mark, codec in _BYTE_ORDER_MARKS.items():
            if head.startswith(mark):
                return codec
        for pattern, codec in _UNMARKED.items():
            if b"\0" in head[:2] and re.match(pattern, head):
                return codec
        return f"{self.encoding}-le" if self.encoding else None


def _read(file: Readable, least: int = 1) -> bytes:
    """What has come, without waiting for more than `least` bytes; fewer only at the end."""
    data = b""
    while len(data) < least and (piece := when_ready(partial(_read_piece, file))):
        data += piece
    return data


def _read_piece(file: Readable) -> bytes | None:
    """None if a non-blocking file has nothing yet."""
    if getattr(file, "closed", False) is True:
        raise UsageError("the file is closed")
    try:
        piece = "" if isinstance(file, io.TextIOBase) else _available(file)
    except BlockingIOError:
        return None
    if isinstance(piece, str):
        raise UsageError(
            "the file is open as text; open it with 'rb', since UNB names the encoding"
        )
    return piece


def _available(file: Readable) -> bytes | None:
    # A buffered `read` waits for all that it is asked for. Only `read` tells the end
    # from a non-blocking file with nothing yet, for which `read1` gives no bytes too.
    if isinstance(file, io.BufferedIOBase):
        with suppress(io.UnsupportedOperation):
            return file.read1(CHUNK) or (b"" if file.isatty() else file.read(1))
    return file.read(CHUNK)
