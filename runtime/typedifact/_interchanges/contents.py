"""What interchanges and functional groups hold."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NoReturn, Protocol, Self, cast

from .._guides.data import GuideData
from .._messages.message import AnyMessage, Message
from .._model.amounts import note_other_marks
from .._model.leftovers import Leftovers
from .._reading.parties import Envelope, Party
from .._syntax.dialect import Separators
from .._syntax.errors import UsageError
from .._syntax.findings import Finding, in_file_order
from .._syntax.plain import Elements
from .._syntax.policy import DEFAULT_POLICY
from .._syntax.raw import BinaryObject, RawSegment
from ..headers import UIB, UNB, UNG


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


@dataclass(slots=True)
class Style:
    """How an interchange was written, so that it can be written the same way again."""

    was_read: bool = False
    line_breaks: bool = False
    blank_decimal: bool = False
    """Whether UNA has a space for the decimal mark, as syntax 4 allows."""
    after_una: str | None = None
    ending: str | None = None
    """These two are None where they equal the line end."""


Sendable = AnyMessage | GuideData
"""What an envelope can be given."""


class Container:
    """What interchanges and groups share: their contents, in order."""

    _has_guide_objects = False

    def __init__(self, messages: Iterable[Sendable]) -> None:
        self._give(messages)
        self.objects: list[BinaryObject] = []
        """Binary objects (UNO to UNP)."""
        self.unplaced: list[RawSegment] = []
        """Segments that stood outside every message."""
        self._others: list[tuple[int, Content]] = []
        self._findings: list[Finding] = []
        self._kept = Leftovers()
        self._trailer: Elements | None = None

    def _give(self, messages: Iterable[Sendable]) -> None:
        self._messages = list(messages)
        self._has_guide_objects = any(isinstance(m, GuideData) for m in self._messages)

    def _typed_messages(self) -> list[AnyMessage]:
        """A guide's objects are written as they are, unless somebody asks for messages."""
        if self._has_guide_objects:
            from .._guides.writing import Written

            self._messages[:] = [
                (
                    Written(m).message(True, DEFAULT_POLICY)
                    if isinstance(m, GuideData)
                    else m
                )
                for m in self._messages
            ]
            self._has_guide_objects = False
        return cast("list[AnyMessage]", self._messages)

    def _all_sendables(self) -> list[Sendable]:
        return [
            *self._messages,
            *(m for group in self._groups() for m in group._messages),
        ]

    def _groups(self) -> "list[FunctionalGroup]":
        return []

    def _add(self, content: "Content") -> None:
        if isinstance(content, FunctionalGroup):
            self._groups().append(content)
        elif isinstance(content, BinaryObject):
            self.objects.append(content)
        elif isinstance(content, RawSegment):
            self.unplaced.append(content)
        else:
            self._messages.append(content)
            return
        self._others.append((len(self._messages), content))

    def _contents(self) -> "Iterator[Content]":
        """Everything in wire order; objects and stray segments go where they were read."""
        places = {
            id(other): (before, order)
            for order, (before, other) in enumerate(self._others)
        }
        last = (len(self._messages), len(places))
        groups = self._groups()
        others: list[Content] = [*groups, *self.objects, *self.unplaced]
        ranked = sorted(others, key=lambda other: places.get(id(other), last))
        written, next_group = 0, iter(groups)
        for other in ranked:
            before = max(written, places.get(id(other), last)[0])
            yield from self._messages[written:before]
            written = before
            yield next(next_group) if isinstance(other, FunctionalGroup) else other
        yield from self._messages[written:]


class FunctionalGroup(Container):
    """The messages between UNG and UNE."""

    def __init__(
        self, messages: Iterable[Sendable] = (), header: UNG | None = None
    ) -> None:
        super().__init__(messages)
        self.header = header
        """None to have it made from the interchange and the first message."""

    @property
    def messages(self) -> list[AnyMessage]:
        return self._typed_messages()

    @messages.setter
    def messages(self, messages: list[AnyMessage]) -> None:
        self._messages = cast("list[Sendable]", messages)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FunctionalGroup):
            return NotImplemented
        return self.header == other.header and list(self._contents()) == list(
            other._contents()
        )

    def __repr__(self) -> str:
        return (
            f"FunctionalGroup(header={self.header!r}, {len(self._messages)} messages)"
        )


Content = Sendable | FunctionalGroup | BinaryObject | RawSegment


def _in_groups(*_: object, **__: object) -> NoReturn:
    raise UsageError(
        "this interchange has functional groups; change the messages of a group"
    )


class _GroupedMessages(list[AnyMessage]):
    """A view over several lists, where a change would otherwise be lost without a word."""

    append = extend = insert = remove = pop = clear = reverse = _in_groups
    sort = __setitem__ = __delitem__ = __iadd__ = _in_groups

    def __reduce__(self) -> tuple[type, tuple[list[AnyMessage]]]:
        return list, (list(self),)


class InterchangeData(Container):
    """What an interchange holds, and how it is written."""

    def _start(
        self, header: UNB | UIB | None, separators: Separators, una: bool, line_end: str
    ) -> None:
        Container.__init__(self, ())
        self.header: UNB | UIB | None = header
        """None for messages that were read without an envelope."""
        self.groups: list[FunctionalGroup] = []
        self.separators = separators
        self.una = una
        """Whether UNA is written."""
        self.line_end = line_end
        """What follows each segment terminator."""
        self.encoding: str | None = None
        """The codec to write with, where that is not the one the header declares."""
        self.text_before = b""
        """A header line that stood before UNA or UNB."""
        self.text_after = b""
        self._style = Style()
        self._version = 2
        """Of the pickled state. In version 1, a numeral did not know its decimal mark."""

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state, _version=2)
        if "_version" not in state and self._style.was_read:
            for message in self.messages:
                if isinstance(message, Message):
                    note_other_marks(message, self.separators.decimal)

    @classmethod
    def _as_read(
        cls, header: UNB | UIB | None, separators: Separators, una: bool, line_end: str
    ) -> Self:
        interchange = cls.__new__(cls)
        interchange._start(header, separators, una, line_end)
        interchange._style.was_read = True
        return interchange

    def _groups(self) -> list[FunctionalGroup]:
        return self.groups

    @property
    def messages(self) -> list[AnyMessage]:
        """All messages. With functional groups this is a read-only view over them."""
        if not self.groups:
            return self._typed_messages()
        self._typed_messages()
        return _GroupedMessages(
            message
            for content in self._contents()
            for message in (
                content.messages if isinstance(content, FunctionalGroup) else [content]
            )
            if isinstance(message, AnyMessage)
        )

    @messages.setter
    def messages(self, messages: list[AnyMessage]) -> None:
        if self.groups:
            _in_groups()
        self._messages = cast("list[Sendable]", messages)

    def _envelope_findings(self) -> list[Finding]:
        found = (f for envelope in (self, *self.groups) for f in envelope._findings)
        # In a pickle of version 1, a group's first error is the interchange's too.
        return in_file_order({id(finding): finding for finding in found}.values())

    @property
    def findings(self) -> list[Finding]:
        """What reading found, in the envelope and in the messages, in file order."""
        inside = (f for message in self._all_sendables() for f in message.findings)
        return in_file_order([*self._envelope_findings(), *inside])

    @property
    def sender(self) -> Party | None:
        if self.header and self.header.interchange_sender:
            return Envelope(self.header).sender
        return None

    @property
    def recipient(self) -> Party | None:
        if self.header and self.header.interchange_recipient:
            return Envelope(self.header).recipient
        return None

    @property
    def reference(self) -> str | None:
        if isinstance(self.header, UIB) and not self.header.dialogue_reference:
            return None
        return Envelope(self.header).reference if self.header else None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, InterchangeData):
            return NotImplemented
        return self.header == other.header and list(self._contents()) == list(
            other._contents()
        )

    def __repr__(self) -> str:
        return f"Interchange(header={self.header!r}, {len(self._all_sendables())} messages)"
