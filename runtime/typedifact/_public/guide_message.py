"""Defines the base of the message classes that are generated from a guide."""

import json
from collections.abc import Callable, Iterable
from dataclasses import field
from functools import partial
from typing import Any, TypeVar

from dataclasses_json.core import Json

from .._formats.guides.guide_json import decode, encode
from .._formats.guides.rows import rows_at
from .._formats.messages.json_values import JsonMismatch, loads
from .._guides.data import Breach, GuideData, generated_for
from .._guides.reading import from_message, read_object
from .._guides.writing import GuideWriter
from .._messages.message import Message
from .._reading.reader import Reader
from .._reading.streams import read_single_message
from .._scanning.source import Source
from .._syntax.findings import Finding
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Policy, Severities, policy_of
from .._writing.message import NO_ENVELOPE

G = TypeVar("G", bound="GuideMessage")
R = TypeVar("R", bound=Callable[[Any], Iterable[Breach] | None])


class GuideMessage(GuideData):
    """Holds a partner's message as a few named fields."""

    __slots__ = ()

    @classmethod
    def parse(
        cls: type[G],
        source: Source,
        strict: bool = True,
        encoding: str | None = None,
        *,
        keep_line_breaks: bool = False,
        limits: Limits = DEFAULT_LIMITS,
        severity: Severities | None = None,
        any_release: bool = False,
    ) -> G:
        """Read the one message in `source`, with or without an envelope.

        Errors raise ValidationError. With `strict=False` they go to `findings`, as long
        as every field can have its type. With `any_release`, a header that the guide does
        not list is only a warning.
        """
        reader = Reader(
            source,
            strict=strict,
            encoding=encoding,
            keep_line_breaks=keep_line_breaks,
            limits=limits,
            severity=severity,
            any_release=any_release,
        )
        kind = generated_for(cls).guide.type
        return read_single_message(reader, kind, partial(read_object, cls, reader))

    @classmethod
    def from_message(
        cls: type[G],
        message: Message,
        strict: bool = True,
        *,
        severity: Severities | None = None,
        any_release: bool = False,
    ) -> G:
        """Take the fields from a UN-typed message, which is judged as it stands now.

        `findings` also has what reading found, but only today's errors raise.
        """
        return from_message(cls, message, strict, policy_of(severity), any_release)

    def to_message(
        self,
        release: str | None = None,
        strict: bool = True,
        *,
        severity: Severities | None = None,
    ) -> Message:
        """Return the UN-typed message, in a release such as `D01B`; by default the guide's first."""
        return GuideWriter(self, release).message(strict, policy_of(severity))

    def serialize(
        self, strict: bool = True, *, severity: Severities | None = None
    ) -> str:
        """Write the message from UNH to UNT, in the guide's first release.

        Errors raise ValidationError. With `strict=False` it is written as it stands.
        """
        return GuideWriter(self).text(NO_ENVELOPE, strict, policy_of(severity))

    def validate(self, *, severity: Severities | None = None) -> list[Finding]:
        """List what is wrong with it now, by the guide, its rules and the table."""
        return GuideWriter(self).findings(Policy(severity, thorough=True))

    @classmethod
    def rule(cls, function: R) -> R:
        """Register a function that takes the message and yields each `Breach`.

        From then on the rule holds wherever this class or a subclass is read or written.
        """
        cls._rules = (*vars(cls).get("_rules", ()), function)
        return function

    def rows(self, path: str = "") -> list[dict[str, object]]:
        """Return a flat dict for each item at a path such as `packs.items`, with its parents' values."""
        return rows_at(self, path)

    def to_dict(self) -> dict[str, Json]:
        """Return the fields as JSON values, by their names.

        Empty fields are left out. Dates are in ISO 8601, and decimals are strings.
        """
        try:
            data: dict[str, Json] = encode(self, type(self))
        except JsonMismatch as mismatch:
            raise mismatch.public() from None
        return data

    @classmethod
    def from_dict(cls: type[G], data: Json) -> G:
        """Make an object from what `to_dict` gives. An unknown key or a wrong type raises JsonError."""
        try:
            item: G = decode(data, cls)
        except JsonMismatch as mismatch:
            raise mismatch.public() from None
        return item

    def to_json(self, *, indent: int | None = None) -> str:
        return json.dumps(self.to_dict(), indent=indent)

    @classmethod
    def from_json(cls: type[G], text: str | bytes | bytearray) -> G:
        return cls.from_dict(loads(text))

    def to_xml(
        self,
        strict: bool = True,
        *,
        indent: int | None = None,
        severity: Severities | None = None,
    ) -> str:
        """Return the XML of ISO/TS 20625 for its UN message, in the guide's first release."""
        return self.to_message(None, strict, severity=severity).to_xml(
            False, indent=indent
        )

    @classmethod
    def from_xml(
        cls: type[G],
        source: Source,
        strict: bool = True,
        *,
        keep_line_breaks: bool = False,
        limits: Limits = DEFAULT_LIMITS,
        severity: Severities | None = None,
        any_release: bool = False,
    ) -> G:
        """Read the one message in a document of that XML, and take the fields from it."""
        from .._formats.guides.guide_xml import object_from_xml
        from .._formats.messages.xml_reading import XmlOptions, only_message_in

        options = XmlOptions(limits, severity, any_release, keep_line_breaks)
        return object_from_xml(cls, only_message_in(source, limits), strict, options)

    def __init_subclass__(cls) -> None:
        # A guide may have a field of either name, whose default must not be the method.
        for name in {"to_xml", "from_xml"} & cls.__annotations__.keys():
            if name not in vars(cls):
                setattr(cls, name, field())
