"""Joins the steps of reading: framing a source into messages, and typing them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from .._model.message_data import TypedMessage, UntypedMessage
from .._scanning.blocks import Block
from .._scanning.events import Event, message_in
from .._scanning.framer import Framer, frame
from .._scanning.message_splitter import MessageSplitter
from .._scanning.recording import Recording
from .._scanning.source import Feed, Source, SourceEncoding
from .._scanning.unparsed import UnparsedMessage
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Issue
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Policy, Severities, policy_of
from .header_segment import read_header, sender_in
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
        self._usual = self.policy, self.any_release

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

    def events(
        self,
        *,
        headers: bool = True,
        parts_from: int | None = None,
        fragments: bool = False,
    ) -> Iterator[Event]:
        """Yields the source's unparsed messages, envelopes and findings, in order.

        With `headers`, UNB, UIB and UNG are typed and checked. A message is held whole,
        within the limits, unless `parts_from` gives the number of characters from which
        it comes in parts. With `fragments`, the source may start at any segment, and
        segments outside every message are no fault as long as there is no UNB.
        """
        limits = self.limits

        def framer(encoding: SourceEncoding) -> Framer:
            header_reader = read_header if headers else None
            splitter = MessageSplitter(
                self, limits, header_reader, parts_from, fragments
            )
            return Framer(encoding, limits, splitter, self.keep_line_breaks, fragments)

        recording = self.recording
        feed = Feed(self.source, self.encoding, recording.add if recording else None)
        events = frame(feed, framer)
        return recording.watching(events) if recording else events

    def skim(self) -> Iterator[UnparsedMessage]:
        """Yields each message for the sake of its header, and drops its other segments."""
        latest = None
        for event in self.events(headers=False, parts_from=0):
            if unparsed := message_in(event):
                unparsed.take_ranges()
                if unparsed is not latest:
                    yield unparsed
                latest = unparsed

    def start_interchange(self, first: Block) -> None:
        """Switches to a sender's options, before anything of their interchange is judged."""
        if self.by_sender:
            options = for_sender(self.by_sender, sender_in(first, self))
            self.policy, self.any_release = options or self._usual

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

    def count_repeats(self, unparsed: UnparsedMessage) -> None:
        """Adds to `repeats` how often each of a message's warnings came again."""
        if self.repeats is not None:
            self.repeats.update(unparsed.findings.repeats)
