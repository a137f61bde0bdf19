"""What an interchange makes up for itself: message references, and group headers."""

from collections.abc import Iterator
from copy import copy

from .._guides.data import GuideData, generated_for
from .._guides.writing import Written, reference_for
from .._messages.message import AnyMessage, Message, RawMessage
from .._model.message import is_automatic, reference_field
from .._syntax.errors import UsageError
from .._syntax.policy import DEFAULT_POLICY
from ..headers import S004, S006, S007, S008, UNB, UNG
from .contents import Container, FunctionalGroup, InterchangeData, Sendable
from .events import ContainerEnd, ContainerStart, InterchangeEvent


class References:
    """Gives each message that has no reference of its own the next free number."""

    def __init__(self, interchange: InterchangeData) -> None:
        stated = map(stated_reference, interchange._all_sendables())
        self._taken = {r for r in stated if not is_automatic(r)}
        self._last = 0

    def number_for(self, message: Sendable) -> str | None:
        """None for a message that keeps its own."""
        reference = stated_reference(message)
        if is_automatic(reference) and not isinstance(message, RawMessage):
            self._last += 1
            while str(self._last) in self._taken:
                self._last += 1
            return str(self._last)
        if reference == str(self._last + 1):
            self._last += 1
        elif reference.isdigit():
            self._taken.add(reference)
        return None

    def numbered(self, message: Sendable) -> AnyMessage | Written:
        number = self.number_for(message)
        if isinstance(message, GuideData):
            return Written(message, None, number)
        return (
            _with_reference(message, number)
            if number and isinstance(message, Message)
            else message
        )


def stated_reference(message: Sendable | Written) -> str:
    """Empty for a message too broken to ask; writing it then says what is wrong."""
    try:
        reference = (
            reference_for(message)
            if isinstance(message, GuideData)
            else message.reference
        )
    except (AttributeError, LookupError):
        return ""
    return reference if isinstance(reference, str) else ""


def _with_reference(message: Message, reference: str) -> Message:
    """A shallow copy under another reference; the caller's message stays as it is."""
    numbered, header = copy(message), copy(message._header())
    setattr(header, reference_field(header), reference)
    setattr(numbered, message._layout.members[0].attr, header)
    return numbered


def default_group_header(
    interchange: InterchangeData, group: FunctionalGroup, number: int
) -> UNG:
    header = interchange.header
    if not isinstance(header, UNB) or not group._messages:
        raise UsageError(
            "a group without a header needs a message, and an interchange with UNB"
        )
    kind, version, release, agency, *_ = [
        *_identifier(group._messages[0]).split(":"),
        "",
        "",
        "",
    ]
    sender, recipient = header.interchange_sender, header.interchange_recipient
    prepared = header.date_and_time_of_preparation
    return UNG(
        kind,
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
        controlling_agency_coded=agency,
        message_version=S008(version, release),
    )


def events_with_defaults(interchange: InterchangeData) -> Iterator[InterchangeEvent]:
    """The pieces of an interchange, with the references and headers it would be written with."""
    references = References(interchange)

    def pieces(envelope: Container) -> Iterator[InterchangeEvent]:
        groups = 0
        for content in envelope._contents():
            if isinstance(content, FunctionalGroup):
                groups += 1
                group = copy(content)
                group.header = group.header or default_group_header(
                    interchange, group, groups
                )
                yield from (ContainerStart(group), *pieces(group), ContainerEnd(group))
            elif isinstance(content, Sendable):
                message = references.numbered(content)
                yield (
                    message.message(False, DEFAULT_POLICY)
                    if isinstance(message, Written)
                    else message
                )
            else:
                yield content

    yield ContainerStart(interchange)
    yield from pieces(interchange)
    yield ContainerEnd(interchange)


def _identifier(message: Sendable) -> str:
    if isinstance(message, GuideData):
        if message.source and message.source._is_stand_in():
            return message.source.identifier
        return generated_for(type(message)).guide.tables[0].identifier
    return message.identifier
