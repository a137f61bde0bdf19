"""The base of generated messages, and the message that no class describes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, TypeVar

from dataclasses_json import DataClassJsonMixin
from dataclasses_json.core import Json

from .._model.kept import Kept, Surplus, Unplaced
from .._model.layout import Node, Segment, walk
from .._scanning.source import Source
from .._syntax.findings import Finding
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.plain import Elements
from .._syntax.raw import RawSegment, elements_of
from .._syntax.trailers import identifier_of, reference_of

if TYPE_CHECKING:
    from dataclasses_json.mm import SchemaType

# Not `Self`, which jedi cannot follow through a class method.
M = TypeVar("M", bound="Message")


class _Automatic(str):
    __slots__ = ()


AUTOMATIC: str = _Automatic("1")
"""The default message reference: `1` on its own, the next free number in an interchange."""


def is_automatic(reference: str) -> bool:
    return isinstance(reference, _Automatic)


# The methods import what they need when called: those modules import this one, and a
# program that only reads should not wait for the rest to load.


class Message(Node, DataClassJsonMixin):
    """The base of every typed message."""

    _identifier: ClassVar[str]
    _has_collision: ClassVar[bool] = False

    # What reading left behind. None of it is a field, so none of it affects `==`.
    _findings: list[Finding] | None = None
    _kept: Kept | None = None
    _trailer: Elements | None = None
    _line_breaks: bool = False

    @classmethod
    def parse(
        cls: type[M],
        source: Source,
        strict: bool = True,
        encoding: str | None = None,
        *,
        keep_line_breaks: bool = False,
        limits: Limits = DEFAULT_LIMITS,
    ) -> M:
        """Read the one message in `source`, with or without an envelope.

        Errors raise ValidationError. With `strict=False` they go to `findings`.
        """
        from .._reading.reader import Reader, parse

        return parse(cls, Reader(source, strict, encoding, keep_line_breaks, limits))

    def serialize(self, strict: bool = True) -> str:
        """The message from UNH to UNT, counted and escaped.

        Errors raise ValidationError. With `strict=False` it is written as it stands.
        """
        from .._writing.message import serialize

        return serialize(self, strict)

    def validate(self) -> list[Finding]:
        """What is wrong with the message as it stands now, code lists included."""
        from .._writing.message import validate

        return validate(self)

    def walk(self) -> Iterator[tuple[str, Segment]]:
        """Each typed segment in wire order, with its path such as `SG25/SG28/PRI`."""
        return walk(self)

    @property
    def findings(self) -> list[Finding]:
        """What reading found."""
        if self._findings is None:
            self._findings = []
        return self._findings

    @property
    def unplaced(self) -> list[Unplaced]:
        """The segments that lenient reading found no place for. Clear it to drop them."""
        return self._kept_parts().unplaced

    @property
    def surplus(self) -> list[Surplus]:
        """The values that lenient reading found no field for. Clear it to drop them."""
        return self._kept_parts().surplus

    @property
    def identifier(self) -> str:
        """What the header says the message is, such as `ORDERS:D:96A:UN:EAN008`."""
        from .._writing.values import segment_elements

        return identifier_of(segment_elements(self._header())[0])

    @property
    def reference(self) -> str:
        """The message reference number in the header."""
        header = self._header()
        return getattr(header, reference_field(header)) or ""

    def to_dict(self, encode_json: bool = False) -> dict[str, Json]:
        """Field names as keys, empty fields left out, numbers as strings."""
        from .._json.encoding import message_to_dict

        return message_to_dict(self)

    @classmethod
    def from_dict(cls: type[M], kvs: Json, *, infer_missing: bool = False) -> M:
        """The reverse of `to_dict`. An unknown key or a wrong type raises JsonError."""
        from .._json.decoding import message_from_dict

        return message_from_dict(cls, kvs)

    @classmethod
    def from_json(
        cls: type[M],
        s: str | bytes | bytearray,
        *,
        parse_float: Callable[[str], object] | None = None,
        parse_int: Callable[[str], object] | None = None,
        parse_constant: Callable[[str], object] | None = None,
        infer_missing: bool = False,
        **kw: object,
    ) -> M:
        """The reverse of `to_json`. An unknown key or a wrong type raises JsonError."""
        from .._json.shapes import loads

        return cls.from_dict(
            loads(
                s,
                parse_float=parse_float,
                parse_int=parse_int,
                parse_constant=parse_constant,
                **kw,
            )
        )

    @classmethod
    def schema(
        cls: type[M], *, infer_missing: bool = False, **options: object
    ) -> "SchemaType[M]":
        """A marshmallow schema for the JSON of this message."""
        from .._json.schema import message_schema

        schema: SchemaType[M] = message_schema(cls, options)
        return schema

    def _header(self) -> Segment:
        header: Segment = getattr(self, self._layout.members[0].attr)
        return header

    def _kept_parts(self) -> Kept:
        if self._kept is None:
            self._kept = Kept()
        return self._kept


def reference_field(header: Segment) -> str:
    layout = header._layout
    return layout.members[layout.id == "UIH"].attr


@dataclass
class RawMessage:
    """A message for which the packages have no class."""

    segments: list[RawSegment]
    """From the header on. The trailer is derived, as in a typed message."""
    findings: list[Finding] = field(default_factory=list, compare=False, repr=False)
    """What reading found."""
    _trailer: Elements | None = field(
        default=None, init=False, compare=False, repr=False
    )
    _line_breaks: bool = field(default=False, init=False, compare=False, repr=False)

    @property
    def identifier(self) -> str:
        """What the header says the message is, such as `PAORES:93:1:IA`."""
        return identifier_of(elements_of(self.segments[0]))

    @property
    def reference(self) -> str:
        """The message reference number in the header."""
        return reference_of(elements_of(self.segments[0]))

    def serialize(self, strict: bool = True) -> str:
        """The message from UNH to UNT, counted and escaped."""
        from .._writing.message import serialize

        return serialize(self, strict)

    def validate(self) -> list[Finding]:
        """What is wrong with the syntax of the message as it stands now."""
        from .._writing.message import validate

        return validate(self)


AnyMessage = Message | RawMessage
