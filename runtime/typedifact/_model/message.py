"""What a message holds. The classes that read and write it come later, and extend these."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from .._syntax.findings import Finding
from .._syntax.plain import Elements
from .._syntax.raw import RawSegment, elements_of
from .._syntax.trailers import identifier_from, identifier_of, reference_of
from .layout import Node, Segment, walk
from .leftovers import Leftovers, Surplus, Unplaced


class _Automatic(str):
    __slots__ = ()


AUTOMATIC: str = _Automatic("1")
"""The default message reference: `1` on its own, the next free number in an interchange."""


def is_automatic(reference: str) -> bool:
    return isinstance(reference, _Automatic)


class TypedMessage(Node):
    """A message whose fields are the rows of its table."""

    _identifier: ClassVar[str]
    _has_collision: ClassVar[bool] = False

    # What reading left behind. None of it is a field, so none of it affects `==`.
    _findings: list[Finding] | None = None

    _kept: Leftovers | None = None
    _trailer: Elements | None = None
    _line_breaks: bool = False
    _stands_in_for: str | None = None
    """The identifier of another release that `any_release` accepted."""
    _envelope: object = None
    _positions: object = None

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
        """Whether it still has the header of another release that it was read with."""
        accepted = self._stands_in_for
        return (
            accepted is not None
            and accepted == self.identifier
            and accepted.partition(":")[0] == self._layout.id
        )

    def _kept_parts(self) -> Leftovers:
        if self._kept is None:
            self._kept = Leftovers()
        return self._kept


def reference_field(header: Segment) -> str:
    layout = header._layout
    return layout.members[layout.id == "UIH"].attr


@dataclass
class UntypedMessage:
    """A message as a list of raw segments."""

    segments: list[RawSegment]
    """From the header on. The trailer is derived, as in a typed message."""

    findings: list[Finding] = field(default_factory=list, compare=False, repr=False)
    """What reading found."""

    _trailer: Elements | None = field(
        default=None, init=False, compare=False, repr=False
    )

    _line_breaks: bool = field(default=False, init=False, compare=False, repr=False)
    _advice: str = field(default="", init=False, compare=False, repr=False)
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
