"""Turns whatever the caller passed into chunks of text.

Bytes in an ASCII-compatible encoding come out undecoded, one character for each byte,
because the character set is only known once UNB has been read.
"""

import codecs
import io
import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import partial
from typing import Protocol

from .._syntax.charsets import codec_name, is_ascii_compatible
from .._syntax.errors import UsageError, file_error, unreadable
from .._syntax.waiting import when_ready

CHUNK = 1 << 16

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_MARKS = tuple(_BYTE_ORDER_MARKS)
_UNMARKED = {
    rb"(?:[^\0]\0\0\0){3}": "utf-32-le",
    rb"(?:\0\0\0[^\0]){3}": "utf-32-be",
    rb"(?:[^\0]\0){3}": "utf-16-le",
    rb"(?:\0[^\0]){3}": "utf-16-be",
}
"""Without a byte-order mark, the zero bytes of three ASCII characters tell the codec."""


class Readable(Protocol):
    """Describes a file that is open for binary reading."""

    def read(self, size: int, /) -> bytes | None: ...


Source = bytes | bytearray | memoryview | str | os.PathLike[str] | Readable
"""EDIFACT content, the path of a file, or a file open for binary reading."""


Recorder = Callable[[bytes, Callable[[], bytes]], None]
"""Is given each chunk of a source, and a function that reads the next."""


def is_in_memory(source: Source) -> bool:
    return isinstance(source, (bytes, bytearray, memoryview, str))


def is_live(source: Source) -> bool:
    """Says whether more input may be long in coming, as from a socket or a pipe."""
    if isinstance(source, io.IOBase):
        return not (source.closed or source.seekable())
    return hasattr(source, "read")


class Feed:
    """Supplies the text of a source, one chunk at a time."""

    def __init__(
        self, source: Source, encoding: str | None, record: Recorder | None = None
    ) -> None:
        self._record = record
        self.encoding = codec_name(encoding) if encoding is not None else None
        self.is_str = isinstance(source, str)
        self.decoded = False
        """Whether the chunks are real text, and not bytes. The first chunk settles it."""
        self.wide_codec: str | None = None
        """The codec of bytes that are decoded at once, such as UTF-16."""
        self.is_drained = False
        """Whether it is known, without asking for more, that the last chunk has come."""
        self._chunks = self._open(source)

    def next_chunk(self) -> str:
        """Returns more text, or "" at the end."""
        return next(self._chunks, "")

    def close(self) -> None:
        self._chunks.close()

    def width(self, text: str) -> int:
        """Returns how many bytes `text` took up in the source."""
        return len(self.encoded(text)) if self.decoded else len(text)

    def encoded(self, text: str) -> bytes:
        """Returns the bytes that `text` had in the source. A `str` counts as UTF-8."""
        codec = (self.wide_codec or "utf-8") if self.decoded else "latin-1"
        return text.encode(codec, "replace")

    def as_bytes(self, text: str) -> bytes:
        """Returns text as the bytes that were read, or in UTF-8 if it was decoded."""
        if self.decoded:
            return text.encode("utf-8", "backslashreplace")
        return text.encode("latin-1")

    def _open(self, source: Source) -> Generator[str, None, None]:
        """Yields the chunks of any kind of source."""
        try:
            if isinstance(source, str):
                self.decoded = True
                if self._record:
                    self._record(self.encoded(source), bytes)
                yield from (source[n : n + CHUNK] for n in range(0, len(source), CHUNK))
            elif isinstance(source, (bytes, bytearray, memoryview)):
                memory = io.BytesIO(source)
                for chunk in self._decode(lambda least: memory.read(max(least, CHUNK))):
                    self.is_drained = len(chunk) < CHUNK and not self.decoded
                    yield chunk
            elif isinstance(source, os.PathLike):
                with open(source, "rb") as file:
                    yield from self._decode(partial(_read, file))
            elif hasattr(source, "read"):
                yield from self._decode(partial(_read, source))
            else:
                raise UsageError(
                    "a source is EDIFACT content (bytes or str), a Path or a binary file, "
                    f"not {type(source).__name__}"
                )
        except OSError as error:
            raise file_error(error) from error

    def _decode(self, read: Callable[[int], bytes]) -> Iterator[str]:
        """Yields chunks, decoded only if scanning needs that. `read` takes their least size."""
        chunk = self._next_bytes(read, at_least=12)  # enough to tell UTF-32
        codec = self._codec_for(chunk)
        if codec is None:
            while chunk:
                yield chunk.decode("latin-1")
                chunk = self._next_bytes(read)
            return
        self.decoded = True
        self.wide_codec = codec
        decoder = codecs.getincrementaldecoder(codec)()
        offset = 0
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
            chunk = self._next_bytes(read)

    def _next_bytes(self, read: Callable[[int], bytes], at_least: int = 1) -> bytes:
        chunk = read(at_least)
        if self._record:
            self._record(chunk, partial(read, 1))
        return chunk

    def _codec_for(self, head: bytes) -> str | None:
        """Returns the codec to decode with at once, if separators are not ASCII bytes."""
        if self.encoding and self.encoding not in ("utf-16", "utf-32"):
            return None if is_ascii_compatible(self.encoding) else self.encoding
        for mark, codec in _BYTE_ORDER_MARKS.items() if head.startswith(_MARKS) else ():
            if head.startswith(mark):
                return codec
        for pattern, codec in _UNMARKED.items() if b"\0" in head[:2] else ():
            if re.match(pattern, head):
                return codec
        return f"{self.encoding}-le" if self.encoding else None


def _read(file: Readable, at_least: int) -> bytes:
    """Returns the bytes that have arrived, waiting only for `at_least` or the end."""
    data = b""
    while len(data) < at_least and (chunk := when_ready(partial(_read_once, file))):
        data += chunk
    return data


def _read_once(file: Readable) -> bytes | None:
    """Reads from a file once. Returns None if a non-blocking file has nothing yet."""
    if getattr(file, "closed", False) is True:
        raise UsageError("the file is closed")
    try:
        chunk = "" if isinstance(file, io.TextIOBase) else _read_available(file)
    except BlockingIOError:
        return None
    if isinstance(chunk, str):
        raise UsageError(
            "the file is open as text; open it with 'rb', since UNB names the encoding"
        )
    return chunk


def _read_available(file: Readable) -> bytes | None:
    """Reads what a file has ready, without waiting for a whole chunk.

    A buffered `read` waits for all that it is asked for, so this uses `read1`. But that
    gives no bytes both at the end and from a non-blocking file with nothing yet, and
    only `read` tells those apart.
    """
    if isinstance(file, io.BufferedIOBase):
        with suppress(io.UnsupportedOperation):
            return file.read1(CHUNK) or (b"" if file.isatty() else file.read(1))
    return file.read(CHUNK)
