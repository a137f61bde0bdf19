"""Writes an interchange piece by piece, counting as it goes."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import TracebackType
from typing import Self

from .._messages.message import AnyMessage, Message, is_automatic
from .._model.layout import Segment
from .._rules.tags import is_service_segment
from .._syntax.charsets import (
    can_encode,
    codec_name,
    declared_codec,
    is_ascii_compatible,
)
from .._syntax.dialect import LEVEL_A, LEVEL_B, Dialect, dialect_of
from .._syntax.errors import UsageError
from .._syntax.findings import Finding, Issue, quote
from .._syntax.plain import Elements, put_value, split_segment, value_at
from .._syntax.raw import BinaryObject, RawSegment, elements_of
from .._syntax.trailers import check_trailer_shape, make_trailer, trailer_of
from .._writing.draft import Draft, Target
from .._writing.message import validate as validate_message
from .._writing.message import with_reference, write_message
from .._writing.values import type_name
from ..headers import S004, S006, S007, S008, UNB, UNG
from .contents import Content, Envelope, FunctionalGroup, Interchange, Writable


@dataclass(slots=True)
class _Open:
    envelope: Envelope
    header: Elements | None = None
    messages: int = 0
    groups: int = 0


def _dialect(interchange: Interchange) -> Dialect:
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
    if not interchange.una and not style.was_read:
        usual = replace(separators, decimal=".", repetition=None) in (LEVEL_A, LEVEL_B)
        if not usual or (
            version == 4
            and separators
            != replace(LEVEL_A, repetition="*", decimal=separators.decimal)
        ):
            raise UsageError(
                "these separators are not the defaults, so they need una=True"
            )
    return dialect_of(
        separators, version, interchange.una, style.line_breaks, style.was_read
    )


def _target(interchange: Interchange, dialect: Dialect) -> Target:
    syntax = interchange.header.syntax_identifier if interchange.header else None
    charset = syntax.syntax_identifier if syntax else None
    code = syntax.character_encoding_coded if syntax and dialect.version == 4 else None
    codec = (
        codec_name(interchange.encoding)
        if interchange.encoding
        else declared_codec(charset, code)
    )
    return Target(dialect, interchange.line_end, codec, charset)


class InterchangeWriter:
    """Writes the interchange's own contents on entry, and its trailer on a clean exit."""

    def __init__(self, interchange: Interchange, file: Writable, strict: bool) -> None:
        self._interchange, self._file, self._strict = interchange, file, strict
        self._dialect = _dialect(interchange)
        self._target = _target(interchange, self._dialect)
        self._encoder: tuple[str, codecs.IncrementalEncoder] | None = None
        self._open: list[_Open] = []
        self._held_line_end = ""
        self._references: set[str] = set()
        self._last_number = 0

    def __enter__(self) -> Self:
        interchange = self._interchange
        self._write_other_text(interchange.text_before)
        if interchange.una:
            self._write_una()
        self._open.append(_Open(interchange))
        if interchange.header:
            self._write_header(interchange.header)
        self._references = {
            r for r in map(_reference_of, interchange.messages) if not is_automatic(r)
        }
        for content in interchange._contents():
            self._write_content(content)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        # After a failure the trailer stays away, so that the output cannot pass for whole.
        if kind is None:
            self._end()
            ending = self._interchange._style.ending
            if ending is not None:
                self._held_line_end = ending
            self._emit("")
            self._write_other_text(self._interchange.text_after)

    def write(self, message: AnyMessage) -> None:
        """Write one message. If it is refused, nothing of it is written."""
        if not self._open:
            raise UsageError("use the writer in a `with` block")
        if not isinstance(message, AnyMessage):
            raise UsageError(f"an interchange holds messages, not {type_name(message)}")
        reference = _reference_of(message)
        if isinstance(message, Message) and is_automatic(reference):
            self._last_number += 1
            while str(self._last_number) in self._references:
                self._last_number += 1
            message = with_reference(message, str(self._last_number))
        elif reference == str(self._last_number + 1):
            self._last_number += 1
        elif reference.isdigit():
            self._references.add(reference)
        self._check_mixing(self._open[-1].groups > 0 and not self._open[-1].messages)
        self._write_message(message)
        self._open[-1].messages += 1

    @contextmanager
    def group(self, header: UNG) -> Iterator[None]:
        """Put the messages written within a `with` block into a functional group."""
        self._begin_group(FunctionalGroup(header=header))
        yield
        self._end()

    def _use_encoding(self, encoding: str | None) -> None:
        self._interchange.encoding = encoding
        self._target = _target(self._interchange, self._dialect)

    def _emit(self, text: str) -> None:
        """Write text, holding back its last line end: the very last may differ."""
        codec = self._target.codec
        if self._encoder is None or self._encoder[0] != codec:
            self._encoder = codec, codecs.getincrementalencoder(codec)()
        held, self._held_line_end = self._held_line_end, (
            self._interchange.line_end if text else ""
        )
        try:
            self._file.write(
                self._encoder[1].encode(held + text.removesuffix(self._held_line_end))
            )
        except UnicodeError:
            raise UsageError(f"the separators cannot be written in {codec}") from None

    def _write_other_text(self, data: bytes) -> None:
        codec = self._target.codec
        if data and not is_ascii_compatible(codec):
            self._held_line_end = data.decode("utf-8", "backslashreplace")
            self._emit("")
        elif data:
            self._file.write(data)

    def _write_una(self) -> None:
        s, style, codec = (
            self._dialect.separators,
            self._interchange._style,
            self._target.codec,
        )
        repetition = (
            s.repetition if style.was_read or self._dialect.version == 4 else None
        )
        decimal = None if style.blank_decimal else s.decimal
        characters = (
            s.component,
            s.element,
            decimal,
            s.release,
            repetition,
            s.terminator,
        )
        una = "UNA" + "".join(c or " " for c in characters)
        # A reader takes UNA byte by byte, before it knows the character set.
        is_readable = (
            can_encode(una, codec) and una.encode(codec).decode("latin-1") == una
        )
        if is_ascii_compatible(codec) and not is_readable:
            raise UsageError("separators beyond ASCII need the character set UNOC")
        self._emit(una + self._interchange.line_end)
        if style.after_una is not None:
            self._held_line_end = style.after_una

    def _write_draft(self, draft: Draft) -> None:
        if text := draft.text(self._strict):
            self._emit(text)

    def _write_message(self, message: AnyMessage) -> None:
        self._emit(write_message(message, self._target, self._strict))

    def _draft(self) -> Draft:
        return Draft(self._target)

    def _report(self, issue: Issue) -> None:
        draft = self._draft()
        draft.report(issue)
        self._write_draft(draft)

    def _check_mixing(self, mixed: bool) -> None:
        if mixed:
            self._report(
                Issue(
                    "mixed-envelope",
                    "groups and messages outside groups share one interchange",
                )
            )

    def _write_header(self, header: Segment) -> None:
        draft = self._draft()
        draft.keep(self._open[-1].envelope._kept)
        draft.segment(header, header._layout.id)
        self._write_draft(draft)
        self._open[-1].header = split_segment(draft.texts[0])

    def _begin_group(self, group: FunctionalGroup) -> None:
        if len(self._open) != 1:
            raise UsageError(
                "a functional group stands directly inside an open interchange"
            )
        outer = self._open[0]
        self._check_mixing(outer.messages > 0 and not outer.groups)
        outer.groups += 1
        self._open.append(_Open(group))
        self._write_header(
            group.header or self._default_group_header(group, outer.groups)
        )

    def _default_group_header(self, group: FunctionalGroup, number: int) -> UNG:
        header = self._interchange.header
        if not isinstance(header, UNB) or not group.messages:
            raise UsageError(
                "a group without a header needs a message, and an interchange with UNB"
            )
        kind, version, release, agency, *_ = [
            *group.messages[0].identifier.split(":"),
            "",
            "",
            "",
        ]
        sender, recipient = header.interchange_sender, header.interchange_recipient
        prepared = header.date_and_time_of_preparation
        return UNG(
            kind,
            S006(
                sender.interchange_sender_identification,
                sender.identification_code_qualifier,
            ),
            S007(
                recipient.interchange_recipient_identification,
                recipient.identification_code_qualifier,
            ),
            S004(prepared.date, prepared.time),
            group_reference_number=str(number),
            controlling_agency_coded=agency,
            message_version=S008(version, release),
        )

    def _end(self) -> None:
        closing = self._open.pop()
        count = closing.groups or closing.messages
        if closing.header:
            kind = trailer_of(closing.header)
            trailer = make_trailer(closing.header, count, closing.envelope._trailer)
            issues = list(check_trailer_shape(kind, trailer))
            if not count and not kind.optional:
                issues.append(
                    Issue("empty-envelope", f"the {kind.holder} has no messages")
                )
            draft = self._draft()
            draft.add(trailer, issues)
            self._write_draft(draft)

    def _write_content(self, content: Content) -> None:
        if isinstance(content, FunctionalGroup):
            self._begin_group(content)
            for inner in content._contents():
                self._write_content(inner)
            self._end()
        elif isinstance(content, BinaryObject):
            self._write_object(content)
        elif isinstance(content, RawSegment):
            issue = Issue(
                "outside-message", f"{quote(content.tag)} stands outside every message"
            )
            draft = self._draft()
            draft.add_raw(content, [] if is_service_segment(content.tag) else [issue])
            self._write_draft(draft)
            self._open[-1].messages += content.tag in ("UNT", "UIT")
        else:
            self.write(content)

    def _write_object(self, package: BinaryObject) -> None:
        if not package.segments or package.segments[0].tag != "UNO":
            raise UsageError("the segments of a BinaryObject must start with UNO")
        if not is_ascii_compatible(self._target.codec):
            raise UsageError(
                f"a binary object cannot be written in {self._target.codec}"
            )
        header, draft = elements_of(package.segments[0]), self._draft()
        for component, count in enumerate(
            (len(package.data), len(package.segments) - 1), 1
        ):
            if value_at(header, 4, component).lstrip("0") != str(count).lstrip(
                "0"
            ) or not (component == 2 or value_at(header, 4)):
                put_value(header, 4, 1, component, str(count))
        draft.add(header, [])
        for segment in package.segments[1:]:
            draft.add_raw(segment, [])
        self._write_draft(draft)
        self._held_line_end = ""  # it would count as the object's first bytes
        self._file.write(package.data)
        draft = self._draft()
        draft.add(make_trailer(header, len(package.data), None), [])
        self._write_draft(draft)
        self._open[-1].messages += 1


def _reference_of(message: AnyMessage) -> str:
    """Empty for a message too broken to ask; writing it then says what is wrong."""
    try:
        reference = message.reference
    except (AttributeError, LookupError):
        return ""
    return reference if isinstance(reference, str) else ""


class _Validator(InterchangeWriter):
    """Goes through the motions of writing, and keeps the findings instead of the text."""

    def __init__(self, interchange: Interchange) -> None:
        super().__init__(interchange, io.BytesIO(), strict=False)
        self.findings: list[Finding] = []
        self._seen: set[tuple[int, str]] = set()

    def _draft(self) -> Draft:
        return Draft(self._target, warnings=True)

    def _write_draft(self, draft: Draft) -> None:
        self.findings += draft.findings.result()

    def _write_message(self, message: AnyMessage) -> None:
        self.findings += validate_message(message, self._target)
        if _reference_of(message):
            key = self._open[0].groups, message.reference
            if key in self._seen:
                text = f"two messages have the reference {quote(message.reference)}"
                self._report(Issue("duplicate-reference", text))
            self._seen.add(key)


def validate(interchange: Interchange) -> list[Finding]:
    with _Validator(interchange) as validator:
        pass
    return validator.findings
