"""Joins the steps of reading: scanning, splitting into messages, and typing them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from .._model.message_data import TypedMessage, UntypedMessage
from .._scanning.blocks import Block, InterchangeStart, OtherText, Scanned
from .._scanning.message_splitter import MessageSplitter
from .._scanning.recording import Recording
from .._scanning.scanner import scan
from .._scanning.source import Feed, Source
from .._scanning.unparsed import EnvelopeEvent, UnparsedMessage
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Issue
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Policy, Severities, policy_of
from .envelope import HeaderReadingSplitter, sender_in
from .message import build, build_raw
from .parties import Party, for_sender

if TYPE_CHECKING:
    from .careful_message import Observer

M = TypeVar("M", bound=TypedMessage)
U = TypeVar("U", bound=UntypedMessage)

_AS_GRADED = Policy(thorough=True)


class SenderOptions(NamedTuple):
    """Holds the options of reading that may differ from one sender to the next."""

    policy: Policy
    any_release: bool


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
    recording: Recording | None = None
    """If given, it keeps the bytes of the source."""
    by_sender: Mapping[Party | str, SenderOptions] | None = None
    """The options that hold while an interchange of a certain sender is read."""

    def __post_init__(self) -> None:
        self.policy = policy_of(self.severity, self.thorough)

    def collector(self) -> FindingCollector:
        """Returns an empty finding collector with this reader's limit and severities."""
        return FindingCollector(self.limits.findings, self.policy)

    def message_collector(self) -> FindingCollector:
        """Returns a collector for a message, which folds its warnings if they are counted."""
        folds = self.repeats is not None
        return FindingCollector(self.limits.findings, self.policy, folds)

    def graded_collector(self) -> FindingCollector:
        """Returns a collector for findings that `events` has graded, which regrades none."""
        return FindingCollector(self.limits.findings, _AS_GRADED)

    def events(self, fragments: bool = False) -> Iterator[EnvelopeEvent]:
        """Yields the source's unparsed messages, service segments and findings, in order.

        With `fragments`, the source may start at any segment, outside every message.
        """
        return MessageSplitter(self, fragments).events(self._scan(fragments))

    def events_with_headers(self) -> Iterator[EnvelopeEvent]:
        """Yields the events, with UNB, UIB and UNG typed and checked."""
        events = HeaderReadingSplitter(self).events(self._scan(False))
        return self.recording.watching(events) if self.recording else events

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

    def untyped(self, unparsed: UnparsedMessage, cls: type[U], why: Issue | None) -> U:
        """Returns a message of untyped segments, which reports `why` it has no class."""
        message = build_raw(cls, unparsed, why, observer=self.observer)
        self.count_repeats(unparsed)
        return message

    def _scan(self, fragments: bool) -> Iterator[Scanned]:
        record = self.recording.add if self.recording else None
        feed = Feed(self.source, self.encoding, record)
        scanned = scan(feed, self.limits, self.keep_line_breaks, fragments)
        return (
            self._with_options_of(self.by_sender, scanned)
            if self.by_sender
            else scanned
        )

    def _with_options_of(
        self, senders: Mapping[Party | str, SenderOptions], scanned: Iterator[Scanned]
    ) -> Iterator[Scanned]:
        """Switches to a sender's options before anything of their interchange is judged."""
        usual = SenderOptions(self.policy, self.any_release)
        held: list[Scanned] = []
        for item in scanned:
            is_leading = isinstance(item, OtherText) and not item.is_last
            if is_leading or isinstance(item, InterchangeStart):
                held.append(item)
                continue
            if held:
                sender = sender_in(item) if isinstance(item, Block) else None
                self.policy, self.any_release = for_sender(senders, sender) or usual
                yield from held
                held.clear()
            yield item

    def count_repeats(self, unparsed: UnparsedMessage) -> None:
        """Adds to `repeats` how often each of a message's warnings came again."""
        if self.repeats is not None:
            self.repeats.update(unparsed.findings.repeats)
