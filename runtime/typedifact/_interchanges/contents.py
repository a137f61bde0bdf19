"""Interchanges and functional groups."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING, NoReturn, Protocol

from .._messages.message import AnyMessage, Message
from .._model.kept import Kept
from .._syntax.charsets import CHARSETS
from .._syntax.dialect import LEVEL_A, Separators
from .._syntax.errors import UsageError
from .._syntax.findings import Finding
from .._syntax.plain import Elements
from .._syntax.raw import BinaryObject, RawSegment
from ..headers import S001, S002, S003, S004, S302, UIB, UNB, UNG

if TYPE_CHECKING:
    from .writing import InterchangeWriter


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


@dataclass(frozen=True, slots=True)
class Party:
    """The sender or recipient of an interchange."""

    identification: str
    qualifier: str | None = None
    """0007, such as `14` for a GLN."""
    routing_address: str | None = None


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


class Envelope:
    """What interchanges and groups share: their contents, in order."""

    def __init__(self, messages: Iterable[AnyMessage]) -> None:
        self._messages = list(messages)
        self.objects: list[BinaryObject] = []
        """Binary objects (UNO to UNP)."""
        self.unplaced: list[RawSegment] = []
        """Segments that stood outside every message."""
        self._others: list[tuple[int, Content]] = []
        self._findings: list[Finding] = []
        self._kept = Kept()
        self._trailer: Elements | None = None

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


class FunctionalGroup(Envelope):
    """The messages between UNG and UNE."""

    def __init__(
        self, messages: Iterable[AnyMessage] = (), header: UNG | None = None
    ) -> None:
        super().__init__(messages)
        self.header = header
        """None to have it made from the interchange and the first message."""

    @property
    def messages(self) -> list[AnyMessage]:
        return self._messages

    @messages.setter
    def messages(self, messages: list[AnyMessage]) -> None:
        self._messages = messages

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


Content = AnyMessage | FunctionalGroup | BinaryObject | RawSegment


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


class Interchange(Envelope):
    """Messages in their envelope, UNB to UNZ."""

    def __init__(
        self,
        sender: Party | str,
        recipient: Party | str,
        messages: Iterable[AnyMessage] = (),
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
    ) -> None:
        """Build an interchange; `header` has the rest of UNB's elements.

        The defaults are a random reference, the current time, and UNOC in syntax 3.
        Interactive messages get UIB and syntax 4.
        """
        self._start(None, separators, una, line_end)
        self._messages, self.groups = list(messages), list(groups)
        interactive = any(
            isinstance(m, Message) and hasattr(m, "uih") for m in self._messages
        )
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
        if (
            syntax_version == 4
            and separators.repetition is None
            and "*" not in repr(separators)
        ):
            self.separators = replace(separators, repetition="*")
        syntax = S001(charset, str(syntax_version))
        source, target = S002(*_fields(sender)), S003(*_fields(recipient))
        if reference is None:
            reference = str(10**13 + int.from_bytes(os.urandom(8)) % (9 * 10**13))
        self.header: UNB | UIB | None
        """None for messages that were read without an envelope."""
        if interactive:
            self.header = UIB(
                syntax,
                S302(reference),
                interchange_sender=source,
                interchange_recipient=target,
            )
        else:
            prepared = prepared or datetime.now()
            day = prepared.strftime("%Y%m%d" if syntax_version == 4 else "%y%m%d")
            self.header = UNB(
                syntax, source, target, S004(day, prepared.strftime("%H%M")), reference
            )
        self.header.test_indicator = "1" if test else None

    def _start(
        self, header: UNB | UIB | None, separators: Separators, una: bool, line_end: str
    ) -> None:
        Envelope.__init__(self, ())
        self.header = header
        self.groups = []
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

    @classmethod
    def _as_read(
        cls, header: UNB | UIB | None, separators: Separators, una: bool, line_end: str
    ) -> "Interchange":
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
            return self._messages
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
        self._messages = messages

    @property
    def findings(self) -> list[Finding]:
        """What reading found, in the envelope and in the messages, in file order."""
        found = [
            *self._findings,
            *(f for message in self.messages for f in message.findings),
        ]
        return sorted(
            found, key=lambda f: float("inf") if f.offset is None else f.offset
        )

    @property
    def sender(self) -> Party | None:
        party = self.header.interchange_sender if self.header else None
        return _party(party) if party else None

    @property
    def recipient(self) -> Party | None:
        party = self.header.interchange_recipient if self.header else None
        return _party(party) if party else None

    @property
    def reference(self) -> str | None:
        if isinstance(self.header, UIB):
            dialogue = self.header.dialogue_reference
            return dialogue.initiator_control_reference if dialogue else None
        return self.header.interchange_control_reference if self.header else None

    def serialize(self, strict: bool = True) -> bytes:
        """The interchange in its character set, with all counts and references filled in.

        Errors raise ValidationError. With `strict=False` it is written as it stands.
        """
        buffer = io.BytesIO()
        with self.writer(buffer, strict):
            pass
        return buffer.getvalue()

    def writer(self, file: Writable, strict: bool = True) -> "InterchangeWriter":
        """Write to a binary file, adding messages one at a time within a `with` block."""
        from .writing import InterchangeWriter

        return InterchangeWriter(self, file, strict)

    def validate(self) -> list[Finding]:
        """What is wrong with the interchange as it stands now, code lists included."""
        from .writing import validate

        return validate(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Interchange):
            return NotImplemented
        return self.header == other.header and list(self._contents()) == list(
            other._contents()
        )

    def __repr__(self) -> str:
        return f"Interchange(header={self.header!r}, {len(self.messages)} messages)"


def _fields(party: Party | str) -> tuple[str, str | None, str | None]:
    if isinstance(party, Party):
        return party.identification, party.qualifier, party.routing_address
    return party, None, None


def _party(party: S002 | S003) -> Party:
    values = [getattr(party, member.attr) for member in party._layout.members[:3]]
    return Party(*values)
