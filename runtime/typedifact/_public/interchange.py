"""Defines the public `Interchange`: building one, writing it, and converting it to JSON.

Its methods import writing and JSON when they are called, so that a program that only
reads does not wait for those to load.
"""

import io
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from .._guides.data import GuideData, generated_for
from .._interchanges.contents import (
    FunctionalGroup,
    InterchangeData,
    Sendable,
    Writable,
)
from .._interchanges.new_headers import (
    new_reference,
    reply_header,
    time_stamp,
    with_reference,
)
from .._messages.message import Message
from .._messages.registry import DEFAULT_PACKAGES, Registry
from .._reading.parties import Party
from .._scanning.source import Source
from .._syntax.charsets import CHARSETS, is_ascii_compatible
from .._syntax.dialect import LEVEL_A, Separators
from .._syntax.errors import UsageError
from .._syntax.findings import Finding
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Policy, Severities, policy_of
from ..headers import S001, S002, S003, S302, UIB, UNB

if TYPE_CHECKING:
    from .._interchanges.envelope_writer import EnvelopeWriter
    from .._interchanges.interchange_writer import InterchangeWriter

# Not `Self`, which jedi cannot follow through a class method.
_I = TypeVar("_I", bound="Interchange")


class Interchange(InterchangeData):
    """Messages in their envelope, UNB to UNZ."""

    def __init__(
        self,
        sender: Party | str,
        recipient: Party | str,
        messages: Iterable[Sendable] = (),
        *,
        groups: Iterable[FunctionalGroup] = (),
        reference: str | None = None,
        prepared: datetime | None = None,
        syntax_version: int | None = None,
        charset: str | None = None,
        separators: Separators = LEVEL_A,
        una: bool = True,
        line_end: str = "",
        test: bool = False,
        transliterate: bool = False,
    ) -> None:
        """Build an interchange; `header` has the rest of UNB's elements.

        The defaults are a random reference, the current time, and UNOC in syntax 3.
        Interactive messages get UIB and syntax 4. With `transliterate`, characters that
        the character set lacks are replaced on writing, and `validate` warns of each.
        """
        self._set_up(None, separators, una, line_end)
        self._set_messages(messages)
        self.groups = list(groups)
        self.transliterate = transliterate
        interactive = any(_is_interactive(m) for m in self._messages)
        if syntax_version is None:
            syntax_version = 4 if interactive else 3
        if syntax_version not in (1, 2, 3, 4):
            raise UsageError(
                f"the syntax version is 1, 2, 3 or 4, not {syntax_version!r}"
            )
        charset = charset or ("UNOC" if syntax_version >= 3 else "UNOB")
        if charset not in CHARSETS:
            raise UsageError(
                f"the character set is one of {', '.join(CHARSETS)}, not {charset!r}"
            )
        needs_repetition = syntax_version == 4 and separators.repetition is None
        if needs_repetition and "*" not in repr(separators):
            self.separators = replace(separators, repetition="*")
        syntax = S001(charset, str(syntax_version))
        source = S002(*_components(sender))
        target = S003(*_components(recipient))
        if reference is None:
            reference = new_reference()
        if interactive:
            self.header = UIB(
                syntax,
                S302(reference),
                interchange_sender=source,
                interchange_recipient=target,
            )
        else:
            when = time_stamp(prepared, str(syntax_version))
            self.header = UNB(syntax, source, target, when, reference)
        self.header.test_indicator = "1" if test else None

    def reply(
        self,
        messages: Iterable[Sendable],
        *,
        reference: str | None = None,
        prepared: datetime | None = None,
        transliterate: bool = False,
    ) -> "Interchange":
        """Returns an interchange that takes messages back to the sender of this one.

        It has the same syntax version, character set, separators and test indicator.
        """
        if self.header is None:
            raise UsageError(
                "these messages have no envelope, so there is no sender to reply to"
            )
        header = reply_header(self.header, reference or new_reference(), prepared)
        reply = self._written_alike(header, messages)
        reply.transliterate = transliterate
        # A partner on EBCDIC or UTF-16 can read nothing else.
        if self.encoding and not is_ascii_compatible(self.encoding):
            reply.encoding = self.encoding
        return reply

    def with_messages(
        self, messages: Iterable[Sendable], *, reference: str | None = None
    ) -> "Interchange":
        """Returns an interchange with this header and a new reference, to forward messages."""
        other = self._written_alike(None, messages)
        other.encoding = self.encoding
        other.transliterate = self.transliterate
        if self.header:
            reference = reference or new_reference()
            other.header, other._kept = with_reference(
                self.header, self._kept, reference
            )
        return other

    def _written_alike(
        self, header: UNB | UIB | None, messages: Iterable[Sendable]
    ) -> "Interchange":
        """Returns a new interchange with the separators and line ends of this one."""
        if not isinstance(messages, Iterable):
            raise UsageError("give a list of messages, even if there is only one")
        other = Interchange._as_read(header, self.separators, self.una, self.line_end)
        other._style = replace(self._style)
        other._set_messages(messages)
        return other

    def serialize(
        self, strict: bool = True, *, severity: Severities | None = None
    ) -> bytes:
        """The interchange in its character set, with all counts and references filled in.

        Errors raise ValidationError. With `strict=False` it is written as it stands.
        """
        buffer = io.BytesIO()
        writer = _writer_class()(self, buffer, strict, policy_of(severity))
        writer.begin()
        writer.end()
        return buffer.getvalue()

    def writer(
        self, file: Writable, strict: bool = True, *, severity: Severities | None = None
    ) -> "InterchangeWriter":
        """Write to a binary file, adding messages one at a time within a `with` block."""
        from .._interchanges.interchange_writer import InterchangeWriter

        return InterchangeWriter(self, file, strict, severity)

    def validate(self, *, severity: Severities | None = None) -> list[Finding]:
        """What is wrong with the interchange as it stands now, code lists included."""
        from .._interchanges.validation import validate

        return validate(self, Policy(severity, thorough=True))

    def to_json(self, *, indent: int | None = None) -> str:
        """The document that `typedifact to-json` prints, envelope and all."""
        from .._formats.interchanges.to_json import interchange_to_json
        from .._formats.messages.json_values import json_text

        return json_text(interchange_to_json(self), indent)

    @classmethod
    def from_json(
        cls: type[_I],
        text: str | bytes | bytearray,
        packages: Iterable[str] = DEFAULT_PACKAGES,
        *,
        index: int | None = None,
    ) -> _I:
        """The reverse of `to_json`, also for JSON Lines. What does not fit raises JsonError.

        If the text holds several interchanges, `index` says which.
        """
        from .._formats.interchanges.from_json import interchange_from_json

        return interchange_from_json(text, Registry(packages), cls, index)

    def to_xml(
        self,
        strict: bool = True,
        *,
        indent: int | None = None,
        severity: Severities | None = None,
    ) -> str:
        """Returns the interchange as the XML of ISO/TS 20625, whose root is `List`.

        Errors raise ValidationError. With `strict=False`, only what XML cannot hold does.
        """
        from .._formats.interchanges.to_xml import interchange_to_xml

        if strict:
            self.serialize(severity=severity)
        return interchange_to_xml(self, indent, Policy(severity))

    @classmethod
    def from_xml(
        cls: type[_I],
        source: Source,
        packages: Iterable[str] = DEFAULT_PACKAGES,
        *,
        index: int | None = None,
        strict: bool = True,
        keep_line_breaks: bool = False,
        limits: Limits = DEFAULT_LIMITS,
        severity: Severities | None = None,
        any_release: bool = False,
    ) -> _I:
        """Reverses `to_xml`. XML that is damaged or has an unknown element raises XmlError.

        If the document holds several interchanges, `index` says which.
        """
        from .._formats.interchanges.from_xml import interchange_from_xml
        from .._formats.messages.xml_reading import XmlOptions

        options = XmlOptions(limits, severity, any_release, keep_line_breaks)
        return interchange_from_xml(
            source, Registry(packages), cls, strict, index, options
        )


@cache  # an import statement costs a twentieth of writing a small interchange
def _writer_class() -> "type[EnvelopeWriter]":
    from .._interchanges.envelope_writer import EnvelopeWriter

    return EnvelopeWriter


def _components(party: Party | str) -> tuple[str, str | None, str | None]:
    """Returns the components with which UNB names a sender or recipient."""
    if isinstance(party, Party):
        return party.identification, party.qualifier, party.routing_address
    return party, None, None


def _is_interactive(message: Sendable) -> bool:
    """Says whether a message starts with UIH, and so needs UIB as its envelope."""
    if isinstance(message, GuideData):
        guide = generated_for(type(message)).guide
        return guide.class_of(guide.tables[0])._layout.parts[0].id == "UIH"
    return isinstance(message, Message) and hasattr(message, "uih")
