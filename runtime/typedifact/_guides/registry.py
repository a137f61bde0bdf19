"""Reads each message with the guide class that is for it, if there is one."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from .._messages.message import AnyMessage
from .._messages.registry import Advice, Registry
from .._reading.parties import (
    Envelope,
    Party,
    for_sender,
    named_sender,
    sender_issue,
    sender_of,
)
from .._reading.reader import Reader
from .._rules.message_header import advice_for_programs
from .._scanning.unparsed import UnparsedMessage
from .._syntax.findings import Issue, quote
from .choice import GuideChoice

if TYPE_CHECKING:
    from .reading import Outcome


class GuideRegistry(Registry):
    """Gives a message the findings of its guide. With `insists`, having none is an error."""

    def __init__(
        self,
        packages: Iterable[str],
        choice: GuideChoice,
        insists: bool = False,
        advice: Advice = advice_for_programs,
        by_sender: Mapping[Party | str, GuideChoice] | None = None,
    ) -> None:
        super().__init__(packages, advice)
        self._choice = choice
        self._by_sender = by_sender or {}
        """The guides that are bound to a sender. `choice` serves all others."""
        self._insists = insists
        self.outcome: Outcome | None = None
        """What became of the latest message; None if no guide was for it."""

    def check_envelope(self, envelope: Envelope) -> Iterable[Issue]:
        if self._insists and not self._choice_for(envelope.sender).classes:
            return [sender_issue(envelope, self._no_guide(envelope.sender))]
        return ()

    def _choice_for(self, sender: Party | None) -> GuideChoice:
        return for_sender(self._by_sender, sender) or self._choice

    def _no_guide(self, sender: Party | None) -> str:
        return f"no guide is given for {named_sender(sender, self._by_sender)}"

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> AnyMessage:
        self.outcome = None
        sender = sender_of(unparsed.envelope) if self._by_sender else None
        choice = self._choice_for(sender)
        if candidates := choice.candidates(unparsed.identifier):
            from .reading import from_unparsed

            choose = partial(choice.best, candidates)
            self.outcome = from_unparsed(reader, unparsed, candidates[0], choose)
            self.outcome.settle()
            self.outcome.source.findings[:] = self.outcome.findings
            return self.outcome.source
        # A sender without any guide has its finding at the envelope.
        if self._insists and (choice.classes or sender is None):
            text = f"the guide has no message {quote(unparsed.identifier)}"
            if not choice.classes:
                text = self._no_guide(sender)
            unparsed.report(unparsed.start, Issue("wrong-message", text, 2), 1)
        return super().build(reader, unparsed)
