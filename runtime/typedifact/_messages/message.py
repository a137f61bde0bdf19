"""Defines the base of generated messages, and the class for a message that has no other."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from dataclasses_json import DataClassJsonMixin, global_config
from dataclasses_json.core import Json

from .._model.layout import is_empty
from .._model.message_data import TypedMessage, UntypedMessage
from .._reading.parties import Envelope
from .._reading.reader import Reader
from .._reading.streams import read_single_message
from .._scanning.source import Source
from .._syntax.findings import Finding
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Policy, Severities, policy_of

if TYPE_CHECKING:
    from dataclasses_json.mm import SchemaType

# Not `Self`, which jedi cannot follow through a class method.
M = TypeVar("M", bound="Message")


# Methods import writing and JSON when called: a program that only reads should not wait
# for those to load.


class _NestedJsonConfig:
    """Gives dataclasses-json a configuration for each message, so that leftovers survive.

    It is a descriptor, which works because that library asks the instance rather than
    the class.
    """

    def __get__(self, message: TypedMessage | None, owner: type) -> dict[str, object]:
        config: dict[str, object] = {"exclude": is_empty}
        if message is not None:
            from .._formats.messages.json_nesting import field_encoder, needs_own_json

            if needs_own_json(message):
                config["encoder"] = field_encoder(message)
        return config


def _decode_nested(cls: type[TypedMessage], value: object) -> object:
    from .._formats.messages.json_nesting import decode_nested

    return decode_nested(cls, value)


class Message(TypedMessage, DataClassJsonMixin):
    """This is the base of every typed message."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        setattr(cls, "dataclass_json_config", _NestedJsonConfig())  # noqa: B010
        if "_layout" in vars(cls):  # a user's subclass may have more fields
            global_config.decoders[cls] = partial(_decode_nested, cls)

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type, handler: Callable[[type], object]
    ) -> object:
        from .._formats.messages.json_nesting import pydantic_schema

        is_generated = "_layout" in vars(cls)
        return pydantic_schema(cls, handler) if is_generated else handler(source)

    @property
    def envelope(self) -> Envelope | None:
        """The interchange that it was read in; None if it had none, or was not read."""
        return self._envelope if isinstance(self._envelope, Envelope) else None

    @classmethod
    def parse(
        cls: type[M],
        source: Source,
        strict: bool = True,
        encoding: str | None = None,
        *,
        keep_line_breaks: bool = False,
        limits: Limits = DEFAULT_LIMITS,
        severity: Severities | None = None,
        any_release: bool = False,
    ) -> M:
        """Reads the one message in `source`, with or without an envelope.

        Errors raise ValidationError. With `strict=False` they go to `findings`.
        `severity` regrades findings: `{"missing-segment@SG2/DTM": "ignore"}`.
        With `any_release`, the same type in another release is only a warning.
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
        kind = cls._layout.id
        return read_single_message(
            reader, kind, lambda unparsed: reader.typed(unparsed, cls)
        )

    def serialize(
        self, strict: bool = True, *, severity: Severities | None = None
    ) -> str:
        """Returns the message as text from UNH to UNT, counted and escaped.

        Errors raise ValidationError. With `strict=False` it is written as it stands.
        """
        from .._writing.message import serialize

        return serialize(self, strict, policy_of(severity))

    def validate(self, *, severity: Severities | None = None) -> list[Finding]:
        """Returns what is wrong with the message as it stands now, code lists included."""
        from .._writing.message import validate

        return validate(self, Policy(severity, thorough=True))

    def to_dict(self, encode_json: bool = False) -> dict[str, Json]:
        """Returns JSON values by field name, without empty fields, and numbers as strings."""
        from .._formats.messages.json_writing import message_to_dict

        return message_to_dict(self)

    @classmethod
    def from_dict(
        cls: type[M],
        kvs: Json,
        *,
        infer_missing: bool = False,
        any_release: bool = False,
    ) -> M:
        """Reverses `to_dict`. An unknown key or a wrong type raises JsonError."""
        from .._formats.messages.json_reading import message_from_dict

        message = message_from_dict(cls, kvs)
        if any_release:
            message._stands_in_for = message.identifier
        return message

    @classmethod
    def from_json(
        cls: type[M],
        s: str | bytes | bytearray,
        *,
        parse_float: Callable[[str], object] | None = None,
        parse_int: Callable[[str], object] | None = None,
        parse_constant: Callable[[str], object] | None = None,
        infer_missing: bool = False,
        any_release: bool = False,
        **kw: object,
    ) -> M:
        """Reverses `to_json`. An unknown key or a wrong type raises JsonError."""
        from .._formats.messages.json_values import loads

        kw |= {"parse_float": parse_float, "parse_int": parse_int}
        message = cls.from_dict(loads(s, parse_constant=parse_constant, **kw))
        if any_release:
            message._stands_in_for = message.identifier
        return message

    def to_xml(
        self,
        strict: bool = True,
        *,
        indent: int | None = None,
        severity: Severities | None = None,
    ) -> str:
        """Returns the message as the XML of ISO/TS 20625.

        Errors raise ValidationError. With `strict=False`, only what XML cannot hold does.
        """
        from .._formats.messages.xml_writing import message_to_xml

        if strict:
            self.serialize(severity=severity)
        return message_to_xml(self, indent)

    @classmethod
    def from_xml(
        cls: type[M],
        source: Source,
        strict: bool = True,
        *,
        keep_line_breaks: bool = False,
        limits: Limits = DEFAULT_LIMITS,
        severity: Severities | None = None,
        any_release: bool = False,
    ) -> M:
        """Reverses `to_xml`. XML that is damaged or has an unknown element raises XmlError.

        Errors in the message raise ValidationError. With `strict=False` they go to `findings`.
        """
        from .._formats.messages.xml_reading import XmlOptions, message_from_xml

        options = XmlOptions(limits, severity, any_release, keep_line_breaks)
        return message_from_xml(cls, source, strict, options)

    @classmethod
    def schema(
        cls: type[M], *, infer_missing: bool = False, **options: object
    ) -> "SchemaType[M]":
        """Returns a marshmallow schema for the JSON of this message."""
        from .._formats.messages.json_schema import message_schema

        schema: SchemaType[M] = message_schema(cls, options)
        return schema


class RawMessage(UntypedMessage):
    """Holds a message for which the packages have no class, as raw segments."""

    @property
    def envelope(self) -> Envelope | None:
        """The interchange that it was read in; None if it had none, or was not read."""
        return self._envelope if isinstance(self._envelope, Envelope) else None

    def serialize(
        self, strict: bool = True, *, severity: Severities | None = None
    ) -> str:
        """Returns the message as text from UNH to UNT, counted and escaped."""
        from .._writing.message import serialize

        return serialize(self, strict, policy_of(severity))

    def validate(self, *, severity: Severities | None = None) -> list[Finding]:
        """Returns what is wrong with the syntax of the message as it stands now."""
        from .._writing.message import validate

        return validate(self, Policy(severity, thorough=True))


AnyMessage = Message | RawMessage
