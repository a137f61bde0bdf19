"""Turns whatever the caller passed into chunks of text.

Bytes in an ASCII-compatible encoding come out undecoded, one character for each byte,
because the character set is only known once UNB has been read.
"""

import codecs
import io
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO, Protocol

from .._syntax.charsets import codec_name, is_ascii_compatible
from .._syntax.errors import UsageError, file_error, unreadable
from .._syntax.waiting import when_ready

CHUNK = 1 << 16
_HEAD = 12
"""So many bytes are enough to tell UTF-32."""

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
"""Without a byte-order mark, the zero bytes of three ASCII characters tell the codec."""
_MAY_BE_WIDE = re.compile(rb"(?s)\xff\xfe|\xfe\xff|.?\0")
_IN_MEMORY = (bytes, bytearray, memoryview)


class Readable(Protocol):
    """Describes a file that is open for binary reading."""

    def read(self, size: int, /) -> bytes | None: ...


Source = bytes | bytearray | memoryview | str | os.PathLike[str] | Readable
"""EDIFACT content, the path of a file, or a file open for binary reading."""


Recorder = Callable[[bytes, Callable[[], bytes]], None]
"""Is given each chunk of a source, and a function that reads the next."""


def is_in_memory(source: Source) -> bool:
    return isinstance(source, (_IN_MEMORY, str))


def is_live(source: Source) -> bool:
    """Says whether more input may be long in coming, as from a socket or a pipe."""
    if isinstance(source, io.IOBase):
        return not (source.closed or source.seekable())
    return hasattr(source, "read")


@dataclass(frozen=True, slots=True)
class SourceEncoding:
    """Says how the text of a source relates to its bytes."""

    named: str | None = None
    """The encoding that the caller named."""
    is_decoded: bool = False
    """Whether the text is real text, and not one character for each byte."""
    wide_codec: str | None = None
    """The codec of bytes that are decoded at once, such as UTF-16."""

    @property
    def is_str(self) -> bool:
        return self.is_decoded and not self.wide_codec

    def width(self, text: str) -> int:
        """Returns how many bytes `text` took up in the source."""
        return len(self.encoded(text)) if self.is_decoded else len(text)

    def encoded(self, text: str) -> bytes:
        """Returns the bytes that `text` had in the source. A `str` counts as UTF-8."""
        codec = (self.wide_codec or "utf-8") if self.is_decoded else "latin-1"
        return text.encode(codec, "replace")

    def as_bytes(self, text: str) -> bytes:
        """Returns text as the bytes that were read, or in UTF-8 if it was decoded."""
        if self.is_decoded:
            return text.encode("utf-8", "backslashreplace")
        return text.encode("latin-1")


_BYTES = SourceEncoding()


class Feed:
    """Supplies the text of a source, one chunk at a time. Close it when you are done."""

    def __init__(
        self, source: Source, encoding: str | None, record: Recorder | None = None
    ) -> None:
        self._source = source
        self._record = record
        self.encoding = _BYTES
        """How the chunks relate to the source. The first chunk settles it."""
        self.is_drained = False
        """Whether it is known, without asking for more, that the last chunk has come."""
        self._offset = 0
        """How much of the source has been read."""
        self._file: Readable | None = None
        self._own_file: BinaryIO | None = None
        self._decoder: codecs.IncrementalDecoder | None = None
        named = None if encoding is None else codec_name(encoding)
        if named or isinstance(source, str):
            self.encoding = SourceEncoding(named, isinstance(source, str))

    def next_chunk(self) -> str:
        """Returns more text, or "" at the end."""
        if isinstance(self._source, str):
            return self._next_slice(self._source)
        is_first = not self._offset
        data = self._next_bytes()
        if is_first and (self.encoding.named or _MAY_BE_WIDE.match(data)):
            self._choose_decoder(data)
        while True:
            if self._record:
                self._record(data, self._next_bytes)
            if self._decoder is None:
                return data.decode("latin-1")
            text = self._decode(self._decoder, data)
            if text or not data:
                self.is_drained = not data  # only then is a last half character seen
                return text
            data = self._next_bytes()

    def close(self) -> None:
        """Closes the file of a path."""
        if self._own_file:
            self._own_file.close()

    def _next_slice(self, source: str) -> str:
        start = self._offset
        if self._record and not start:
            self._record(source.encode("utf-8", "replace"), bytes)
        self._offset += CHUNK
        self.is_drained = self._offset >= len(source)
        return source[start : self._offset]

    def _next_bytes(self) -> bytes:
        source = self._source
        start = self._offset
        least = 1 if start else _HEAD
        if isinstance(source, _IN_MEMORY):
            if not isinstance(source, bytes):
                source = self._source = bytes(source)
            data = source[start : start + max(least, CHUNK)]
            self.is_drained = start + len(data) == len(source)
        else:
            try:
                if self._file is None:
                    self._file = self._open(source)
                data = _read(self._file, least)
            except OSError as error:
                raise file_error(error) from error
        self._offset += len(data)
        return data

    def _open(self, source: Source) -> Readable:
        if isinstance(source, os.PathLike):
            self._own_file = open(source, "rb", buffering=0)  # noqa: SIM115
            return self._own_file
        if hasattr(source, "read"):
            return source
        raise UsageError(
            "a source is EDIFACT content (bytes or str), a Path or a binary file, "
            f"not {type(source).__name__}"
        )

    def _choose_decoder(self, head: bytes) -> None:
        if codec := _wide_codec(head, self.encoding.named):
            self.encoding = SourceEncoding(self.encoding.named, True, codec)
            self._decoder = codecs.getincrementaldecoder(codec)()

    def _decode(self, decoder: codecs.IncrementalDecoder, data: bytes) -> str:
        try:
            return decoder.decode(data, final=not data)
        except UnicodeError as error:
            offset = self._offset - len(data) + getattr(error, "start", 0)
            codec = self.encoding.wide_codec
            message = f"the input is not valid {codec} near byte {offset}"
            raise unreadable("bad-encoding", message, offset=offset) from None


def _wide_codec(head: bytes, encoding: str | None) -> str | None:
    """Returns the codec to decode with at once, if separators are not ASCII bytes."""
    if encoding and encoding not in ("utf-16", "utf-32"):
        return None if is_ascii_compatible(encoding) else encoding
    for mark, codec in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return codec
    for pattern, codec in _UNMARKED.items():
        if re.match(pattern, head):
            return codec
    return f"{encoding}-le" if encoding else None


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
