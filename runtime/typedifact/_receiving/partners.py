"""Says which classes read the messages of each sender."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass

from .._guides.choice import GuideChoice
from .._guides.data import generated_for
from .._guides.registry import GuideRegistry
from .._messages.message import AnyMessage, Message, RawMessage
from .._public.guide_message import GuideMessage
from .._reading.parties import (
    Envelope,
    Party,
    for_sender,
    named_sender,
    sender_issue,
    sender_of,
)
from .._reading.reader import Reader, SenderOptions
from .._rules.message_header import agrees
from .._rules.releases import nearest
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UsageError
from .._syntax.findings import Issue, quote
from .._syntax.policy import Policy, Severities
from .keys import duplicate_issue, key_of

# Not narrower, since a type checker takes a list of UN and guide classes for a list of types.
Classes = Iterable[type]
"""The classes of UN messages, of guides, or of both."""


@dataclass(frozen=True)
class Partner(Iterable[type]):
    """Holds the classes for one sender's messages, and the options for reading them."""

    classes: Classes
    severity: Severities | None = None
    """Regrades this sender's findings. It adds to the `severity` of `receive`."""
    any_release: bool = False

    def __iter__(self) -> Iterator[type]:
        """Yields its classes, so that partners and lists in one dict have a common type."""
        return iter(self.classes)


# Each is listed, since the keys of a mapping must have just the type that is stated.
Partners = (
    Mapping[str, Classes] | Mapping[Party, Classes] | Mapping[str | Party, Classes]
)


class _ClassList(GuideRegistry):
    """Reads messages with the classes of one list, and rejects those of any other type."""

    def __init__(self, classes: Classes) -> None:
        listed = _checked(classes)
        self._guides = [cls for cls in listed if issubclass(cls, GuideMessage)]
        self._classes = [cls for cls in listed if issubclass(cls, Message)]
        super().__init__((), GuideChoice(self._guides))
        self.is_empty = not listed

    def find(self, identifier: str) -> type[Message] | None:
        """Returns the UN class with the very identifier, or else the nearest that agrees with it."""
        agreeing = {
            cls._identifier: cls
            for cls in reversed(self._classes)
            if agrees(identifier, cls._identifier)
        }
        return agreeing.get(identifier) or agreeing.get(
            nearest(identifier, agreeing) or ""
        )

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> AnyMessage:
        """Reads a message with a class that accepts it, or else with the nearest of its type."""
        self.outcome = None
        guides = [generated_for(cls).guide for cls in self._guides]
        has_guide = any(guide.table_for(unparsed.identifier) for guide in guides)
        cls = None if has_guide else self.find(unparsed.identifier)
        if cls is None and self._choice.candidates(unparsed.identifier):
            return super().build(reader, unparsed)
        known = (cls._identifier for cls in self._classes)
        cls = cls or self.find(nearest(unparsed.identifier, known) or "")
        return (
            reader.typed(unparsed, cls) if cls else self._unexpected(reader, unparsed)
        )

    def _unexpected(self, reader: Reader, unparsed: UnparsedMessage) -> RawMessage:
        types = [cls._layout.id for cls in self._classes]
        types += [generated_for(cls).guide.type for cls in self._guides]
        expected = f"expected {' or '.join(sorted(set(types)))}"
        if not types:
            expected = (
                f"no classes are given for {named_sender(sender_of(unparsed.envelope))}"
            )
        text = f"the message is {quote(unparsed.identifier)}; {expected}"
        return reader.untyped(unparsed, RawMessage, Issue("wrong-message", text, 2))


def _checked(classes: Classes) -> list[type]:
    """Returns the classes as a list, or raises UsageError if they are something else."""
    if isinstance(classes, type):
        raise UsageError(f"classes are given in a list: [{classes.__name__}]")
    is_list = isinstance(classes, Iterable) and not isinstance(classes, str | Mapping)
    listed: list[type] = list(classes) if is_list else []
    wrong = [c for c in listed if not _is_message_class(c)] if is_list else [classes]
    if wrong:
        raise UsageError(
            f"expected a list of generated message classes, and found {wrong[0]!r}"
        )
    return listed


def _is_message_class(cls: object) -> bool:
    is_class = isinstance(cls, type) and issubclass(cls, Message | GuideMessage)
    return is_class and (hasattr(cls, "_identifier") or hasattr(cls, "_key"))


class PartnerRegistry(GuideRegistry):
    """Hands each message to the classes of its sender."""

    def __init__(
        self, classes: Classes, partners: Partners | None, seen: Container[str] | None
    ) -> None:
        super().__init__((), GuideChoice(()))
        if isinstance(seen, str | Iterator) or not isinstance(
            seen, Container | Iterable | None
        ):
            raise UsageError(
                f"seen is a collection of keys, such as a set; not {seen!r}"
            )
        self._seen = seen
        if not isinstance(partners, Mapping | None):
            raise UsageError('partners is a dict such as {"ACME": [Order]}')
        self._partners: dict[Party | str, Partner] = {}
        for key, value in (partners or {}).items():
            if not isinstance(key, Party | str):
                raise UsageError(
                    f"a key of partners is a sender's identification as str, or a Party; not {key!r}"
                )
            self._partners[key] = (
                value if isinstance(value, Partner) else Partner(value)
            )
        self._others = _ClassList(classes)
        self._lists = {
            key: _ClassList(one.classes) for key, one in self._partners.items()
        }
        if not self._lists and self._others.is_empty:
            raise UsageError(
                "give the classes to read with, as `classes` or in `partners`"
            )

    def options(
        self, severity: Severities | None, any_release: bool
    ) -> dict[Party | str, SenderOptions]:
        """Returns each partner's options, added to those that hold for all."""
        for one in self._partners.values():
            Policy(one.severity)  # raises if it is no mapping
        return {
            key: SenderOptions(
                Policy({**(severity or {}), **(one.severity or {})}),
                any_release or one.any_release,
            )
            for key, one in self._partners.items()
        }

    def check_envelope(self, envelope: Envelope) -> Iterator[Issue]:
        if self._list_for(envelope.sender) is None:
            sender = named_sender(envelope.sender, self._lists)
            yield sender_issue(envelope, f"no classes are given for {sender}")
        if self._seen is not None and (key := key_of(envelope)) and key in self._seen:
            yield duplicate_issue(envelope)

    def _list_for(self, sender: Party | None) -> _ClassList | None:
        """Returns the classes for a sender's messages; None if the sender is unknown."""
        others = None if sender and self._others.is_empty else self._others
        return for_sender(self._lists, sender) or others

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> AnyMessage:
        self.outcome = None
        own = self._list_for(sender_of(unparsed.envelope))
        if own is None:  # its envelope has the finding
            return reader.untyped(unparsed, RawMessage, None)
        message = own.build(reader, unparsed)
        self.outcome = own.outcome
        return message
