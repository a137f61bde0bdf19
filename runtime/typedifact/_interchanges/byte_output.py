"""Turns the text of an interchange into bytes: its encoding, UNA and line ends."""

import codecs
import io
from dataclasses import replace
from functools import lru_cache, partial

from .._syntax.charsets import (
    can_encode,
    codec_name,
    declared_codec,
    is_ascii_compatible,
    true_encoding_code,
)
from .._syntax.dialect import (
    Dialect,
    Separators,
    dialect_of,
    needs_una,
    version_in_force,
)
from .._syntax.errors import UsageError
from .._syntax.waiting import when_ready
from .._writing.segment_buffer import Target
from ..headers import UIB, UNB
from .contents import InterchangeData, Writable

_LARGEST_WRITE = 1 << 18
_MOST_UNWRITTEN = 1 << 14  # characters
_Syntax = tuple[str | None, str | None, str | None]


def _write_some(file: Writable, data: bytes) -> int | None:
    """Writes once, and returns how many bytes the file took; None if it is not ready."""
    try:
        count = file.write(data)
    except BlockingIOError as error:
        return getattr(error, "characters_written", 0) or None
    if type(count) is int:
        return count or None
    # From a raw file None means "not now"; other writers just return no count.
    return None if isinstance(file, io.RawIOBase) else len(data)


def target_of(interchange: InterchangeData) -> Target:
    """Returns how an interchange is to be written. Raises UsageError if it cannot be."""
    if interchange.line_end not in ("", "\n", "\r\n", "\r"):
        raise UsageError(
            f"line_end is LF, CRLF, CR or empty, not {interchange.line_end!r}"
        )
    header = interchange.header
    style = interchange._style
    return _target_of(
        isinstance(header, UNB) if header else None,
        _syntax_of(header),
        interchange.separators,
        interchange.una,
        interchange.line_end,
        interchange.encoding,
        interchange.transliterate,
        style.line_breaks,
        style.was_read,
    )


def _syntax_of(header: UNB | UIB | None) -> _Syntax:
    """Returns the header's character set, version and encoding code, as far as they are text.

    A wrong type is reported later, when the header is written.
    """
    syntax = header and header.syntax_identifier
    charset = getattr(syntax, "syntax_identifier", None)
    version = getattr(syntax, "syntax_version_number", None)
    code = getattr(syntax, "character_encoding_coded", None)
    return (
        charset if isinstance(charset, str) else None,
        version if isinstance(version, str) else None,
        code if isinstance(code, str) else None,
    )


@lru_cache(maxsize=64)
def _target_of(
    is_batch: bool | None,
    syntax: _Syntax,
    separators: Separators,
    una: bool,
    line_end: str,
    encoding: str | None,
    transliterates: bool,
    line_breaks: bool,
    was_read: bool,
) -> Target:
    """Returns the target for these options. `is_batch` is None if there is no header."""
    charset, stated, code = syntax
    version = 0
    if is_batch is not None:
        version = version_in_force(stated, is_interactive=not is_batch)
    if not (una or was_read) and needs_una(separators, version):
        raise UsageError("these separators are not the defaults, so they need una=True")
    dialect = dialect_of(separators, version, una, line_breaks, was_read)
    declared = declared_codec(charset, code if version == 4 else None)
    codec = codec_name(encoding) if encoding else declared
    return Target(dialect, line_end, codec, charset, transliterates)


def separators_in_una(interchange: InterchangeData) -> Separators:
    """Returns the separators that an interchange's UNA is to state."""
    return _stated(target_of(interchange).dialect, interchange._style.was_read)


def _stated(dialect: Dialect, was_read: bool) -> Separators:
    """Returns the separators that UNA is to state.

    Before syntax 4 there is no repetition separator, so UNA states one only if the
    interchange was read with it.
    """
    if was_read or dialect.version == 4:
        return dialect.separators
    return replace(dialect.separators, repetition=None)


def una_characters(interchange: InterchangeData) -> str:
    """Returns the six characters that follow the tag UNA."""
    return _characters(separators_in_una(interchange), interchange._style.blank_decimal)


def _characters(s: Separators, blank_decimal: bool) -> str:
    decimal = " " if blank_decimal else s.decimal
    return f"{s.component}{s.element}{decimal}{s.release or ' '}{s.repetition or ' '}{s.terminator}"


@lru_cache(maxsize=64)
def _una(dialect: Dialect, was_read: bool, blank_decimal: bool, codec: str) -> str:
    """Returns the text of UNA. Raises UsageError if a reader could not take it."""
    una = f"UNA{_characters(_stated(dialect, was_read), blank_decimal)}"
    # A reader takes UNA byte by byte, before it knows the character set.
    as_read = can_encode(una, codec) and una.encode(codec).decode("latin-1")
    if is_ascii_compatible(codec) and as_read != una:
        raise UsageError("separators beyond ASCII need the character set UNOC")
    return una


class ByteOutput:
    """Encodes the text of one interchange, and writes it to a file.

    Short texts are gathered, since each write costs as much as a segment. They reach
    the file at `flush` or `end` at the latest.
    """

    def __init__(self, interchange: InterchangeData, file: Writable) -> None:
        self._interchange = interchange
        self._file = file
        self.target = target_of(interchange)
        self._encoder: tuple[str, codecs.IncrementalEncoder] | None = None
        self._unwritten = ""
        self._held_line_end = ""
        """The line end that `_unwritten` ends in. It is held back: the file's last may differ."""
        self.write_failed = False
        """Whether a write failed, so that the file has only part of it."""

    def begin(self) -> None:
        """Writes what precedes the header: any other text, and UNA."""
        if self._interchange.text_before:
            self._write_other_text(self._interchange.text_before)
        if self._interchange.una:
            self._write_una()

    def end(self) -> None:
        """Writes what follows the trailer: the last line end, and any other text."""
        if (ending := self._interchange._style.ending) is not None:
            self._change_line_end(ending)
        self._held_line_end = ""
        if self._interchange.text_after:
            self._write_other_text(self._interchange.text_after)
        self.flush(is_last=True)

    def follow_encoding(self) -> None:
        """Switches to the interchange's encoding, which JSON Lines may state late."""
        self.flush()
        self.target = target_of(self._interchange)

    def true_header(self, header: UNB | UIB) -> UNB | UIB:
        """Returns the header, or a copy if its 0133 must name the encoding being written."""
        if self.target.dialect.version < 4:
            return header
        _, _, stated = _syntax_of(header)
        code = true_encoding_code(self.target.charset or "", stated, self.target.codec)
        if code == stated:
            return header
        syntax = replace(header.syntax_identifier, character_encoding_coded=code)
        return replace(header, syntax_identifier=syntax)

    def emit_encoded(self, data: bytes) -> None:
        """Writes whole segments that are bytes already, with line ends around them."""
        self._held_line_end = ""
        self.flush()
        self._write(data)
        self._change_line_end(self.target.line_end)

    def emit_object(self, data: bytes) -> None:
        """Writes the bytes of a binary object, with no line end before them."""
        self._change_line_end("")  # it would count as the object's first bytes
        self.flush()
        self._write(data)

    def _write(self, data: bytes) -> None:
        """Writes all of the data, however little the file takes at a time."""
        self.write_failed = True
        done = 0
        while done < len(data):
            chunk = data[done : done + _LARGEST_WRITE]
            count = _write_some(self._file, chunk)
            done += count or when_ready(partial(_write_some, self._file, chunk))
        self.write_failed = False

    def emit(self, text: str) -> None:
        """Writes whole segments, each with its line end."""
        self._unwritten += text
        self._held_line_end = self.target.line_end
        if len(self._unwritten) > _MOST_UNWRITTEN:
            self.flush()

    def _change_line_end(self, other: str) -> None:
        """Gives the last segment another line end."""
        self._unwritten = self._unwritten.removesuffix(self._held_line_end) + other
        self._held_line_end = other

    def flush(self, *, is_last: bool = False) -> None:
        """Encodes the text that has been gathered, and gives it to the file."""
        text = self._unwritten.removesuffix(self._held_line_end)
        if not text:
            return
        self._unwritten = self._held_line_end
        try:
            self._write(self._encoded(text, is_last))
        except UnicodeError:
            codec = self.target.codec
            raise UsageError(f"the separators cannot be written in {codec}") from None

    def _encoded(self, text: str, is_last: bool) -> bytes:
        """Encodes the next text. A codec may have state, such as whether a BOM is due."""
        codec = self.target.codec
        if self._encoder is None or self._encoder[0] != codec:
            if is_last:
                return text.encode(codec)
            self._encoder = codec, codecs.getincrementalencoder(codec)()
        return self._encoder[1].encode(text, is_last)

    def _write_other_text(self, data: bytes) -> None:
        """Writes text from outside the interchange, transcoded for a codec like UTF-16."""
        codec = self.target.codec
        if is_ascii_compatible(codec):
            self.flush()
            self._write(data)
        else:
            self._unwritten += data.decode("utf-8", "backslashreplace")

    def _write_una(self) -> None:
        style = self._interchange._style
        target = self.target
        una = _una(target.dialect, style.was_read, style.blank_decimal, target.codec)
        self.emit(una + target.line_end)
        if style.after_una is not None:
            self._change_line_end(style.after_una)
