"""The class for a message in a command: from its packages, or else a fetched release."""

from collections.abc import Sequence
from functools import partial

from typedifact import Message, RawMessage
from typedifact.tooling import (
    GuideChoice,
    GuideRegistry,
    Reader,
    UnparsedMessage,
    identifiers_in,
    nearest,
)
from typedifact_cli.arguments.inputs import Input
from typedifact_cli.console.advice import Invocation, advice_for

from .fetched import fetched


class CommandRegistry(GuideRegistry):
    """It looks at the fetched releases only once a message has no other class."""

    def __init__(
        self,
        packages: Sequence[str],
        choice: GuideChoice,
        invocation: Invocation,
        item: Input | None,
    ) -> None:
        self.advice = partial(advice_for, invocation=invocation, item=item)
        super().__init__(
            packages, choice, insists=bool(choice.classes), advice=self.advice
        )
        self.missed: str | None = None
        """The identifier that was last looked for, if it had no class."""
        self._packages, self._any_release = packages, False

    def find(self, identifier: str) -> type[Message] | None:
        cls = super().find(identifier) or fetched().find(identifier)
        self.missed = None if cls else identifier
        return cls

    def nearest(self, identifier: str, syntax: int) -> str | None:
        kind = identifier.partition(":")[0]
        own = [known for name in self._packages for known in identifiers_in(name)]
        others = fetched().of_type(kind)
        while True:
            found = nearest(identifier, [*own, *others], syntax)
            # Nothing is generated for the sake of advice alone.
            if found not in others or not self._any_release or self.find(found):
                return found
            del others[found]

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> Message | RawMessage:
        self._any_release = reader.any_release
        return super().build(reader, unparsed)
