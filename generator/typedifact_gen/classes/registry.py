"""Finds the class for a message header: in the packages, or else in a fetched release."""

from collections.abc import Mapping, Sequence
from functools import partial

from typedifact import Message, Party, RawMessage
from typedifact.tooling import (
    GuideChoice,
    GuideRegistry,
    MessageIdentifier,
    Reader,
    UnparsedMessage,
    identifiers_in,
    nearest,
)

from ..inputs import Feedback, Input
from .fetched import fetched


class FetchingRegistry(GuideRegistry):
    """Adds the fetched releases to a registry, for messages that have no other class."""

    def __init__(
        self,
        packages: Sequence[str],
        choice: GuideChoice,
        feedback: Feedback,
        item: Input | None,
        by_sender: Mapping[Party | str, GuideChoice],
    ) -> None:
        self.advice = partial(feedback.advice, item)
        insists = bool(choice.classes or by_sender)
        super().__init__(packages, choice, insists, self.advice, by_sender)
        self.missed: str | None = None
        """The identifier that was last looked for, if it had no class."""
        self._packages = packages
        self._feedback = feedback
        self._any_release = False

    def find(self, identifier: str) -> type[Message] | None:
        cls = super().find(identifier) or fetched().find(identifier, self._feedback)
        self.missed = None if cls else identifier
        return cls

    def nearest(self, identifier: str, syntax: int) -> str | None:
        """Returns the closest identifier with a class, passing over damaged releases."""
        own = [known for name in self._packages for known in identifiers_in(name)]
        others = fetched().of_type(MessageIdentifier.parse(identifier).type)
        while True:
            found = nearest(identifier, [*own, *others], syntax)
            # Without `any_release` the answer is only advice, not worth generating for.
            if found not in others or not self._any_release or self.find(found):
                return found
            del others[found]

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> Message | RawMessage:
        self._any_release = reader.any_release
        return super().build(reader, unparsed)
