"""A source and the options for reading it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from .._model.message import TypedMessage, UntypedMessage
from .._scanning.message_splitter import MessageSplitter
from .._scanning.scanner import scan
from .._scanning.source import Feed, Source
from .._scanning.unparsed import EnvelopeEvent, UnparsedMessage
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Policy, Severities
from .envelope import Header, with_headers
from .message import build, build_raw

if TYPE_CHECKING:
    from .careful_message import Observer

E = TypeVar("E")
M = TypeVar("M", bound=TypedMessage)
U = TypeVar("U", bound=UntypedMessage)


@dataclass
class Reader:
    source: Source
    strict: bool = True
    encoding: str | None = None
    keep_line_breaks: bool = False
    limits: Limits = DEFAULT_LIMITS
    severity: Severities | None = None
    any_release: bool = False
    thorough: bool = False
    """Whether to check all that `validate` checks."""
    repeats: Counter[tuple[str, str]] | None = None
    """If given, a message keeps a warning once, and its repeats are counted here."""
    observer: "Observer | None" = None

    def __post_init__(self) -> None:
        self.policy = Policy(self.severity, self.thorough)

    def collector(self) -> FindingCollector:
        return FindingCollector(self.limits.findings, self.policy)

    def events(self, fragments: bool = False) -> Iterator[EnvelopeEvent]:
        return self._graded(self._framed(fragments))

    def events_with_headers(self) -> Iterator[EnvelopeEvent | Header]:
        return self._graded(with_headers(self._framed(False), self.policy))

    def typed(self, unparsed: UnparsedMessage, cls: type[M]) -> M:
        message = self.built(unparsed, cls)
        self.count_repeats(unparsed)
        return message

    def built(self, unparsed: UnparsedMessage, cls: type[M]) -> M:
        """For a caller that will add findings, and then `count_repeats`."""
        return build(cls, unparsed, self.strict, self.any_release, self.observer)

    def untyped(self, unparsed: UnparsedMessage, cls: type[U], advice: str) -> U:
        message = build_raw(cls, unparsed, advice, self.observer)
        self.count_repeats(unparsed)
        return message

    def _framed(self, fragments: bool) -> Iterator[EnvelopeEvent]:
        feed = Feed(self.source, self.encoding)
        folds = self.repeats is not None
        splitter = MessageSplitter(
            partial(FindingCollector, self.limits.findings, self.policy, folds),
            fragments,
        )
        return splitter.events(
            scan(feed, self.limits, self.keep_line_breaks, fragments)
        )

    def _graded(self, events: Iterator[E | Finding]) -> Iterator[E | Finding]:
        for event in events:
            if not isinstance(event, Finding):
                yield event
            elif finding := self.policy.graded(event):
                yield finding

    def count_repeats(self, unparsed: UnparsedMessage) -> None:
        if self.repeats is not None:
            self.repeats.update(unparsed.findings.repeats)
