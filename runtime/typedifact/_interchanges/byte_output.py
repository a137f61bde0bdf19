"""Turns the text of an interchange into bytes: its encoding, UNA and line ends."""

import codecs
import io
from dataclasses import replace
from functools import partial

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
)
from .._syntax.errors import UsageError
from .._syntax.waiting import when_ready
from .._writing.segment_buffer import Target
from ..headers import UIB, UNB
from .contents import InterchangeData, Writable

_SLICE = 1 << 18


def _write_some(file: Writable, data: bytes) -> int | None:
    """How many bytes the file took; None if it is not ready."""
    try:
        count = file.write(data)
    except BlockingIOError as error:
        return getattr(error, "characters_written", 0) or None
    if type(count) is int:
        return count or None
    # From a raw file None means "not now"; other writers just have nothing to say.
    return None if isinstance(file, io.RawIOBase) else len(data)


def written_dialect(interchange: InterchangeData) -> Dialect:
    header, separators, style = (
        interchange.header,
        interchange.separators,
        interchange._style,
    )
    version = 0
    if header:
        stated = header.syntax_identifier.syntax_version_number
        version = (
            int(stated)
            if stated in ("1", "2", "3", "4")
            else 3 if isinstance(header, UNB) else 4
        )
    if interchange.line_end not in ("", "\n", "\r\n", "\r"):
        raise UsageError(
            f"line_end is LF, CRLF, CR or empty, not {interchange.line_end!r}"
        )
    if not (interchange.una or style.was_read) and needs_una(separators, version):
        raise UsageError("these separators are not the defaults, so they need una=True")
    return dialect_of(
        separators, version, interchange.una, style.line_breaks, style.was_read
    )


def separators_in_una(interchange: InterchangeData) -> Separators:
    """Before syntax 4, only an interchange that came with a repetition separator states one."""
    if interchange._style.was_read or written_dialect(interchange).version == 4:
        return interchange.separators
    return replace(interchange.separators, repetition=None)


def _target(interchange: InterchangeData, dialect: Dialect) -> Target:
    syntax = interchange.header.syntax_identifier if interchange.header else None
    charset = syntax.syntax_identifier if syntax else None
    code = syntax.character_encoding_coded if syntax and dialect.version == 4 else None
    codec = (
        codec_name(interchange.encoding)
        if interchange.encoding
        else declared_codec(charset, code)
    )
    return Target(dialect, interchange.line_end, codec, charset)


class Output:
    def __init__(self, interchange: InterchangeData, file: Writable) -> None:
        self._interchange, self._file = interchange, file
        self._dialect = written_dialect(interchange)
        self.target = _target(interchange, self._dialect)
        self._encoder: tuple[str, codecs.IncrementalEncoder] | None = None
        self._held_line_end = ""
        self.is_torn = False
        """Whether a write failed, so that the file has only part of it."""

    def begin(self) -> None:
        self._write_other_text(self._interchange.text_before)
        if self._interchange.una:
            self._write_una()

    def end(self) -> None:
        ending = self._interchange._style.ending
        if ending is not None:
            self._held_line_end = ending
        self.emit("")
        self._write_other_text(self._interchange.text_after)

    def follow_encoding(self) -> None:
        """For an interchange whose encoding has shown since writing began."""
        self.target = _target(self._interchange, self._dialect)

    def true_header(self, header: UNB | UIB) -> UNB | UIB:
        """A copy whose 0133 names the encoding being written, if it names another."""
        syntax = header.syntax_identifier
        stated = syntax.character_encoding_coded
        code = true_encoding_code(syntax.syntax_identifier, stated, self.target.codec)
        if code == stated or self._dialect.version < 4:
            return header
        return replace(
            header, syntax_identifier=replace(syntax, character_encoding_coded=code)
        )

    def emit_object(self, data: bytes) -> None:
        self._held_line_end = ""  # it would count as the object's first bytes
        self._write(data)

    def _write(self, data: bytes) -> None:
        """All of it, however little the file takes at a time."""
        self.is_torn, done = True, 0
        while done < len(data):
            done += when_ready(
                partial(_write_some, self._file, data[done : done + _SLICE])
            )
        self.is_torn = False

    def emit(self, text: str) -> None:
        """Write text, holding back its last line end: the very last may differ."""
        codec = self.target.codec
        if self._encoder is None or self._encoder[0] != codec:
            self._encoder = codec, codecs.getincrementalencoder(codec)()
        held, self._held_line_end = self._held_line_end, (
            self._interchange.line_end if text else ""
        )
        try:
            self._write(
                self._encoder[1].encode(held + text.removesuffix(self._held_line_end))
            )
        except UnicodeError:
            raise UsageError(f"the separators cannot be written in {codec}") from None

    def _write_other_text(self, data: bytes) -> None:
        codec = self.target.codec
        if data and not is_ascii_compatible(codec):
            self._held_line_end = data.decode("utf-8", "backslashreplace")
            self.emit("")
        elif data:
            self._write(data)

    def _write_una(self) -> None:
        s, style = separators_in_una(self._interchange), self._interchange._style
        decimal, codec = None if style.blank_decimal else s.decimal, self.target.codec
        characters = (
            s.component,
            s.element,
            decimal,
            s.release,
            s.repetition,
            s.terminator,
        )
        una = "UNA" + "".join(c or " " for c in characters)
        # A reader takes UNA byte by byte, before it knows the character set.
        is_readable = (
            can_encode(una, codec) and una.encode(codec).decode("latin-1") == una
        )
        if is_ascii_compatible(codec) and not is_readable:
            raise UsageError("separators beyond ASCII need the character set UNOC")
        self.emit(una + self._interchange.line_end)
        if style.after_una is not None:
            self._held_line_end = style.after_una
