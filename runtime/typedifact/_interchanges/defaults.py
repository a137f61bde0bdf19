"""Supplies what a program may leave out: message references and group headers."""

from collections.abc import Iterator
from copy import copy

from .._guides.data import GuideData, generated_for
from .._guides.writing import GuideWriter, reference_for
from .._messages.message import AnyMessage, Message, RawMessage
from .._model.message_data import is_automatic, reference_field
from .._syntax.errors import UsageError
from .._syntax.identifiers import MessageIdentifier
from .._syntax.policy import DEFAULT_POLICY
from ..headers import S004, S006, S007, S008, UNB, UNG
from .contents import Container, FunctionalGroup, InterchangeData, Sendable
from .events import ContainerEnd, ContainerStart, InterchangeEvent


class ReferenceNumberer:
    """Gives each message that has no reference of its own the next free number."""

    def __init__(self, interchange: InterchangeData) -> None:
        self._unseen: InterchangeData | None = interchange
        """The interchange, until a number is needed and its references are put in `_taken`."""
        self._taken: set[str] = set()
        self._last = 0

    def number_for(self, message: Sendable) -> str | None:
        """Returns the next free number, or None for a message that keeps its reference."""
        reference = stated_reference(message)
        if is_automatic(reference) and not isinstance(message, RawMessage):
            if self._unseen:
                stated = map(stated_reference, self._unseen._all_sendables())
                self._taken.update(r for r in stated if not is_automatic(r))
                self._unseen = None
            self._last += 1
            while str(self._last) in self._taken:
                self._last += 1
            return str(self._last)
        if reference == str(self._last + 1):
            self._last += 1
        elif reference.isdigit():
            self._taken.add(reference)
        return None

    def numbered(self, message: Sendable) -> AnyMessage | GuideWriter:
        """Returns the message as it is to be written, with a number if it needs one."""
        number = self.number_for(message)
        if isinstance(message, GuideData):
            return GuideWriter(message, None, number)
        if number and isinstance(message, Message):
            return _with_reference(message, number)
        return message


def stated_reference(message: Sendable | GuideWriter) -> str:
    """Returns a message's reference, or "" if it is broken, which writing will report."""
    try:
        if isinstance(message, GuideData):
            reference = reference_for(message)
        else:
            reference = message.reference
    except (AttributeError, LookupError):
        return ""
    return reference if isinstance(reference, str) else ""


def _with_reference(message: Message, reference: str) -> Message:
    """Returns a shallow copy with another reference, so that the original is unchanged."""
    numbered = copy(message)
    header = copy(message._header())
    setattr(header, reference_field(header), reference)
    setattr(numbered, message._layout.members[0].attr, header)
    return numbered


def default_group_header(
    interchange: InterchangeData, group: FunctionalGroup, number: int
) -> UNG:
    """Makes a UNG from the interchange's UNB and the group's first message."""
    header = interchange.header
    if not isinstance(header, UNB) or not group._messages:
        raise UsageError(
            "a group without a header needs a message, and an interchange with UNB"
        )
    identifier = MessageIdentifier.parse(_identifier(group._messages[0]))
    sender = header.interchange_sender
    recipient = header.interchange_recipient
    prepared = header.date_and_time_of_preparation
    return UNG(
        identifier.type,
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
        controlling_agency_coded=identifier.agency,
        message_version=S008(identifier.version, identifier.release),
    )


def events_with_defaults(interchange: InterchangeData) -> Iterator[InterchangeEvent]:
    """Yields an interchange's events, with the references and headers that writing adds."""
    references = ReferenceNumberer(interchange)

    def events(envelope: Container) -> Iterator[InterchangeEvent]:
        yield ContainerStart(envelope)
        groups = 0
        for content in envelope._contents():
            if isinstance(content, FunctionalGroup):
                groups += 1
                group = copy(content)
                group.header = group.header or default_group_header(
                    interchange, group, groups
                )
                yield from events(group)
            elif isinstance(content, Sendable):
                message = references.numbered(content)
                if isinstance(message, GuideWriter):
                    message = message.message(False, DEFAULT_POLICY)
                yield message
            else:
                yield content
        yield ContainerEnd(envelope)

    return events(interchange)


def _identifier(message: Sendable) -> str:
    """Returns the identifier that the message's header will have when it is written."""
    if isinstance(message, GuideData):
        if message.source and message.source._is_stand_in():
            return message.source.identifier
        return generated_for(type(message)).guide.tables[0].identifier
    return message.identifier
