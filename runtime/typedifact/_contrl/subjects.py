"""Copies from a header the values by which a CONTRL names what it answers: its subject."""

from collections.abc import Collection
from itertools import chain, repeat

from .._interchanges.contents import FunctionalGroup, InterchangeData
from .._messages.message import AnyMessage, Message, RawMessage
from .._messages.registry import DEFAULT_PACKAGES, Registry
from .._model.layout import Part, Value
from .._rules.elements import OPTIONAL_IN_1
from .._syntax.dialect import version_in_force
from .._syntax.errors import UsageError
from .._syntax.identifiers import MessageIdentifier
from .._syntax.plain import Elements, put_value, value_at
from .._syntax.raw import BinaryObject, elements_of
from .._writing.values import segment_elements

Fields = list[list[str]]
"""The components of each element of a segment."""


def is_contrl(message: AnyMessage) -> bool:
    return message.identifier.startswith("CONTRL:")


def syntax_version(interchange: InterchangeData) -> int:
    """Returns the syntax version in which to answer an interchange, if that can be done."""
    header = interchange.header
    stated = header.syntax_identifier.syntax_version_number if header else ""
    return version_in_force(stated, is_interactive=False)


def contrl_class(identifier: str | None, version: int) -> type[Message]:
    """Returns the class for an identifier, or else that of the syntax version."""
    registry = Registry(DEFAULT_PACKAGES)
    usual = "CONTRL:4:1:UN" if version == 4 else "CONTRL:D:3:UN"
    if cls := registry.find(identifier or usual) or registry.find(usual):
        return cls
    raise UsageError(f"the package unedifact has no {usual}")


class Subjects:
    """Names interchanges, groups, messages and packages in the CONTRL of one syntax version.

    Each method returns None if the header lacks a value that the CONTRL must have.
    """

    def __init__(self, version: int, identifier: str | None = None) -> None:
        self.version = version
        self.cls = contrl_class(identifier, version)
        _, uci, messages, groups = self.cls._layout.parts
        self._uci = uci.cls._layout.members
        self._ucm = messages.cls._layout.parts[0].cls._layout.members
        self._ucf = groups.cls._layout.parts[0].cls._layout.members

    def of_envelope(self, envelope: InterchangeData | FunctionalGroup) -> Fields | None:
        """Returns the reference, the sender and the recipient of an interchange or a group."""
        header = segment_elements(envelope.header)[0] if envelope.header else []
        members = self._ucf if isinstance(envelope, FunctionalGroup) else self._uci
        return self._copied(members[:3], header, (5, 2, 3))

    def of_message(self, message: AnyMessage) -> Fields | None:
        """Returns the reference and the identifier of a message."""
        if isinstance(message, RawMessage):
            header = elements_of(message.segments[0])
        else:
            header = segment_elements(message._header())[0]
            if self.version > 1 and not value_at(header, 2, 4):  # UCM needs the agency
                agency = MessageIdentifier.parse(message._identifier).agency
                put_value(header, element=2, repetition=1, component=4, value=agency)
        subject = self._copied(self._ucm[:2], header, (1, 2))
        return subject if subject and subject[1] else None

    def of_package(self, package: BinaryObject) -> Fields | None:
        """Returns the references of a binary object, for which only syntax 4 has elements."""
        header = elements_of(package.segments[0])
        subject = self._copied(self._ucm[6:8], header, (1, 2))
        return subject if subject and subject[1] else None

    def _copied(
        self,
        members: Collection[Value | Part],
        header: Elements,
        positions: tuple[int, ...],
    ) -> Fields | None:
        """Returns the elements at these positions of a header, each cut to fit its member."""
        optional = OPTIONAL_IN_1 if self.version == 1 else ()
        places = zip(members, positions)
        fields = [_copied_element(member, header, n, optional) for member, n in places]
        if not fields or not fields[0] or None in fields:
            return None
        return [field or [] for field in fields]


def _copied_element(
    member: Value | Part, elements: Elements, position: int, optional: Collection[str]
) -> list[str] | None:
    """Returns an element of the subject's header, cut to fit `member` of the reply.

    It returns None if a mandatory value is missing, unless its id is in `optional`.
    """
    occurrences = elements[position] if position < len(elements) else []
    if not (occurrences and any(occurrences[0])):
        return None if member.required else []
    pairs = list(zip(member.values, chain(occurrences[0], repeat(""))))
    missing = (v for v, text in pairs if v.required and not text)
    if isinstance(member, Part) and any(v.id not in optional for v in missing):
        return None
    return [text[: value.length] for value, text in pairs]
