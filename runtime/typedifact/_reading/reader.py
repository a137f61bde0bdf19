"""Joins the steps of reading: scanning, splitting into messages, and typing them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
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
    """Holds a source and the options for reading it, which are those of `typedifact.read`."""

    source: Source
    _: KW_ONLY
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
    """If given, it is told of each segment of each message that is built."""

    def __post_init__(self) -> None:
        self.policy = Policy(self.severity, self.thorough)

    def collector(self) -> FindingCollector:
        """Returns an empty finding collector with this reader's limit and severities."""
        return FindingCollector(self.limits.findings, self.policy)

    def events(self, fragments: bool = False) -> Iterator[EnvelopeEvent]:
        """Yields the source's unparsed messages, service segments and findings, in order.

        With `fragments`, the source may start at any segment, outside every message.
        """
        return self._graded(self._split(fragments=fragments))

    def events_with_headers(self) -> Iterator[EnvelopeEvent | Header]:
        """Yields the events, with UNB, UIB and UNG typed and checked."""
        return self._graded(with_headers(self._split(fragments=False), self.policy))

    def typed(self, unparsed: UnparsedMessage, cls: type[M]) -> M:
        """Returns the typed message with its findings, and counts its repeated warnings."""
        message = self.typed_without_counting(unparsed, cls)
        self.count_repeats(unparsed)
        return message

    def typed_without_counting(self, unparsed: UnparsedMessage, cls: type[M]) -> M:
        """Returns the typed message to a caller that adds findings, then calls `count_repeats`."""
        return build(
            cls,
            unparsed,
            strict=self.strict,
            any_release=self.any_release,
            observer=self.observer,
        )

    def untyped(self, unparsed: UnparsedMessage, cls: type[U], advice: str) -> U:
        """Returns a message of untyped segments. `advice` says how to get a class for it."""
        message = build_raw(cls, unparsed, advice, observer=self.observer)
        self.count_repeats(unparsed)
        return message

    def _split(self, fragments: bool) -> Iterator[EnvelopeEvent]:
        """Scans the source, and splits it into messages and what stands around them."""
        folds = self.repeats is not None
        collector = partial(FindingCollector, self.limits.findings, self.policy, folds)
        feed = Feed(self.source, self.encoding)
        blocks = scan(feed, self.limits, self.keep_line_breaks, fragments)
        return MessageSplitter(collector, fragments).events(blocks)

    def _graded(self, events: Iterator[E | Finding]) -> Iterator[E | Finding]:
        """Gives each finding the severity that the policy asks, and drops the ignored ones."""
        for event in events:
            if not isinstance(event, Finding):
                yield event
            elif finding := self.policy.graded(event):
                yield finding

    def count_repeats(self, unparsed: UnparsedMessage) -> None:
        """Adds to `repeats` how often each of a message's warnings came again."""
        if self.repeats is not None:
            self.repeats.update(unparsed.findings.repeats)
