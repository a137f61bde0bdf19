"""Defines the data of a message. `_messages` extends these classes with reading and writing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

from .._syntax.findings import Finding
from .._syntax.identifiers import MessageIdentifier
from .._syntax.plain import Elements
from .._syntax.raw import RawSegment, elements_of
from .._syntax.trailers import identifier_from, identifier_of, reference_of
from .layout import Node, Segment, walk
from .leftovers import Leftovers, Surplus, Unplaced


class _Automatic(str):
    """Marks a message reference that the program did not choose."""

    __slots__ = ()


AUTOMATIC: str = _Automatic("1")
"""The default message reference: `1` on its own, the next free number in an interchange."""


def is_automatic(reference: str) -> bool:
    return isinstance(reference, _Automatic)


class EnvelopeData(Protocol):
    """Holds the header of the interchange that a message was read in.

    The public `Envelope` is the implementation. The model cannot name it, because it
    refers to the classes of UNB and UIB, which are built on the model.
    """

    @property
    def header(self) -> Segment: ...


class TypedMessage(Node):
    """Holds a message whose fields are the rows of its segment table."""

    _identifier: ClassVar[str]
    _names_from: ClassVar[str | None] = None
    """The other release whose Python names it has."""
    _has_collision: ClassVar[bool] = False
    """Whether the table has rows that a reader cannot tell apart by their tags."""

    # What reading left behind. None of it is a field, so none of it affects `==`.
    _findings: list[Finding] | None = None

    _kept: Leftovers | None = None
    _trailer: Elements | None = None
    _line_breaks: bool = False
    _stands_in_for: str | None = None
    """The identifier of another release that `any_release` accepted."""
    _envelope: EnvelopeData | None = None
    _positions: object = None
    """Where its segments stood in the source. Only `_reading/positions.py` looks inside."""

    def walk(self) -> Iterator[tuple[str, Segment]]:
        """Yields each typed segment in wire order, with its path such as `SG25/SG28/PRI`."""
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
        return self._leftovers().unplaced

    @property
    def surplus(self) -> list[Surplus]:
        """The values that lenient reading found no field for. Clear it to drop them."""
        return self._leftovers().surplus

    @property
    def identifier(self) -> str:
        """What the header says the message is, such as `ORDERS:D:96A:UN:EAN008`."""
        header = self._header()
        part = header._layout.parts[0]
        composite = getattr(header, part.attr)
        if not isinstance(composite, part.cls):
            return ""
        values = composite._layout.fields_of(composite)
        texts = [value if isinstance(value, str) else "" for value in values]
        return identifier_from(header._layout.id, texts)

    @property
    def reference(self) -> str:
        """The message reference number in the header."""
        header = self._header()
        return getattr(header, reference_field(header)) or ""

    def _header(self) -> Segment:
        header: Segment = getattr(self, self._layout.members[0].attr)
        return header

    def _is_stand_in(self) -> bool:
        """Says whether it still has the other release's header that `any_release` accepted."""
        accepted = self._stands_in_for
        if accepted is None or accepted != self.identifier:
            return False
        return MessageIdentifier.parse(accepted).type == self._layout.id

    def _leftovers(self) -> Leftovers:
        if self._kept is None:
            self._kept = Leftovers()
        return self._kept


def reference_field(header: Segment) -> str:
    """Returns the name of the field that holds the message reference in a UNH or UIH."""
    layout = header._layout
    return layout.members[layout.id == "UIH"].attr


@dataclass
class UntypedMessage:
    """Holds a message as a list of raw segments."""

    segments: list[RawSegment]
    """The segments from the header on. The trailer is derived, as in a typed message."""

    findings: list[Finding] = field(default_factory=list, compare=False, repr=False)
    """What reading found."""

    _trailer: Elements | None = field(
        default=None, init=False, compare=False, repr=False
    )
    _line_breaks: bool = field(default=False, init=False, compare=False, repr=False)
    _advice: str = field(default="", init=False, compare=False, repr=False)
    """How to get a class for it, for the text of `unknown-message`."""
    # An EnvelopeData or None. pydantic reads a field's type, and would refuse a protocol.
    _envelope: object = field(default=None, init=False, compare=False, repr=False)

    @property
    def identifier(self) -> str:
        """What the header says the message is, such as `PAORES:93:1:IA`."""
        return identifier_of(elements_of(self.segments[0]))

    @property
    def reference(self) -> str:
        """The message reference number in the header."""
        return reference_of(elements_of(self.segments[0]))


MessageData = TypedMessage | UntypedMessage
