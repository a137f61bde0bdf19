"""Defines the data of interchanges and functional groups.

Reading, writing and JSON work on these classes. `Interchange` adds the methods that
call them, so that imports run one way.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NoReturn, Protocol, Self, cast

from .._compatibility import unpickle_interchange
from .._guides.data import GuideData
from .._messages.message import AnyMessage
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
    """Describes a file that is open for binary writing."""

    def write(self, data: bytes, /) -> object: ...


@dataclass(slots=True)
class Style:
    """Records how an interchange was written, so that it can be written so again."""

    was_read: bool = False
    line_breaks: bool = False
    """Whether CR and LF inside a segment are data."""
    blank_decimal: bool = False
    """Whether UNA has a space for the decimal mark, as syntax 4 allows."""
    after_una: str | None = None
    """The line break after UNA; None if it is the same as after other segments."""
    ending: str | None = None
    """The line break after the last segment; None if it is the same as after others."""


Sendable = AnyMessage | GuideData
"""A message of any kind: typed, raw, or an object of a guide."""


class Container:
    """Holds the contents of an interchange or a functional group, and their order."""

    _has_guide_objects = False

    def __init__(self) -> None:
        self._messages: list[Sendable] = []
        self.objects: list[BinaryObject] = []
        """Binary objects (UNO to UNP)."""
        self.unplaced: list[RawSegment] = []
        """Segments that stood outside every message."""
        self._others: list[tuple[int, Content]] = []
        """Each content that is no message, with the number of messages before it."""
        self._findings: list[Finding] = []
        self._kept: Leftovers | None = None
        """The leftovers of the header: what its class has no field for."""
        self._trailer: Elements | None = None
        """The trailer as it was read, whose padding and extras are written back."""

    def _set_messages(self, messages: Iterable[Sendable]) -> None:
        self._messages = list(messages)
        self._has_guide_objects = any(isinstance(m, GuideData) for m in self._messages)

    def _typed_messages(self) -> list[AnyMessage]:
        """Returns the messages, after replacing any guide objects by their UN messages.

        This is put off until a program asks, since writing does not need it.
        """
        if self._has_guide_objects:
            from .._guides.writing import GuideWriter

            typed = self._messages.copy()
            for index, message in enumerate(typed):
                if isinstance(message, GuideData):
                    typed[index] = GuideWriter(message).message(True, DEFAULT_POLICY)
            self._messages[:] = typed
            self._has_guide_objects = False
        return cast("list[AnyMessage]", self._messages)

    def _all_sendables(self) -> list[Sendable]:
        """Returns all messages, those in groups too, leaving guide objects as they are."""
        return [m for envelope in (self, *self._groups()) for m in envelope._messages]

    def _groups(self) -> "list[FunctionalGroup]":
        return []

    def _add(self, content: "Content") -> None:
        """Appends content to the list for its kind, and remembers where it stood."""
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
        """Yields all contents in the order in which they are written.

        Groups, objects and stray segments go where they were read, and new ones last.
        Among themselves, groups keep the order of their list.
        """
        groups = self._groups()
        others: list[Content] = [*groups, *self.objects, *self.unplaced]
        if not others:
            yield from self._messages[:]
            return
        numbered = enumerate(self._others)
        places = {id(other): (before, order) for order, (before, other) in numbered}
        last = (len(self._messages), len(places))
        ranked = sorted(others, key=lambda other: places.get(id(other), last))
        written = 0
        next_group = iter(groups)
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
        super().__init__()
        self._set_messages(messages)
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
        is_same_header = self.header == other.header
        return is_same_header and list(self._contents()) == list(other._contents())

    def __repr__(self) -> str:
        return (
            f"FunctionalGroup(header={self.header!r}, {len(self._messages)} messages)"
        )


Content = Sendable | FunctionalGroup | BinaryObject | RawSegment


def _refuse_change(*_: object, **__: object) -> NoReturn:
    raise UsageError(
        "this interchange has functional groups; change the messages of a group"
    )


class _GroupedMessages(list[AnyMessage]):
    """Lists the messages of all groups, and refuses changes, which would be lost."""

    append = extend = insert = remove = pop = clear = reverse = _refuse_change
    sort = __setitem__ = __delitem__ = __iadd__ = _refuse_change

    def __reduce__(self) -> tuple[type, tuple[list[AnyMessage]]]:
        return list, (list(self),)


class InterchangeData(Container):
    """Holds the header and the contents of an interchange, and how it is written."""

    transliterate = False
    """Whether writing replaces the characters that the character set lacks."""

    def _set_up(
        self, header: UNB | UIB | None, separators: Separators, una: bool, line_end: str
    ) -> None:
        """Sets up an empty interchange, whether it is being built or read."""
        Container.__init__(self)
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
        """The version of the pickled state."""

    __setstate__ = unpickle_interchange

    @classmethod
    def _as_read(
        cls, header: UNB | UIB | None, separators: Separators, una: bool, line_end: str
    ) -> Self:
        """Returns an empty interchange for a reader to fill, without making a header."""
        interchange = cls.__new__(cls)
        interchange._set_up(header, separators, una, line_end)
        interchange._style.was_read = True
        return interchange

    def _groups(self) -> list[FunctionalGroup]:
        return self.groups

    @property
    def messages(self) -> list[AnyMessage]:
        """All messages. With functional groups this is a read-only view over them."""
        ungrouped = self._typed_messages()
        if not self.groups:
            return ungrouped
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
            _refuse_change()
        self._messages = cast("list[Sendable]", messages)

    def _envelope_findings(self) -> list[Finding]:
        """Returns the findings on the interchange and its groups, not on messages."""
        return in_file_order(
            f for envelope in (self, *self.groups) for f in envelope._findings
        )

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
        is_same_header = self.header == other.header
        return is_same_header and list(self._contents()) == list(other._contents())

    def __repr__(self) -> str:
        return f"Interchange(header={self.header!r}, {len(self._all_sendables())} messages)"
