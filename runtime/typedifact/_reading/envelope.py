"""Reads and checks the headers of interchanges and functional groups."""

from .._model.leftovers import Leftovers
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.message_header import check_reference
from .._scanning.blocks import Block, InterchangeStart, LocatedSegment
from .._scanning.message_splitter import MessageSplitter
from .._scanning.unparsed import Header, UnparsedMessage
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT, tag_of
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully
from .header_segment import header_if_valid
from .parties import Envelope, Party

_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}


class HeaderReadingSplitter(MessageSplitter):
    """Splits blocks into messages, and also reads and checks each UNB, UIB and UNG.

    It yields a Header for each of those. It tells each message its envelope, and checks
    that no two messages share a reference.
    """

    _envelope: Envelope | None
    _references: set[str]
    """The references of the messages so far in the open interchange or group."""

    def _start_interchange(self, start: InterchangeStart) -> None:
        super()._start_interchange(start)
        self._envelope = None
        self._references = set()

    def _add_header(self, tag: str, located: LocatedSegment) -> None:
        """Reads a header: on the careful path if it has a fault, or if it is a UIB."""
        cls = _CLASSES[tag]
        dialect = located.block.dialect
        segment = None
        leftovers = None
        issues: list[Issue] = []
        if cls is not UIB:
            segment = header_if_valid(cls, located.text, dialect.version)
        if segment is None:
            leftovers = Leftovers()
            segment, issues = read_carefully(cls, located.text, dialect, leftovers)
        self._references.clear()
        if self._options.policy.checks_codes_and_dates:
            issues += check_codes_and_dates(segment)
        if not isinstance(segment, UNG):
            self._envelope = Envelope(segment)
        self._events.append(Header(segment, leftovers, located))
        for issue in issues:
            self._report(located, issue)

    def _note_message(self, unparsed: UnparsedMessage) -> None:
        unparsed.envelope = self._envelope
        if unparsed.checks_codes_and_dates:
            for issue in check_reference(unparsed.reference, self._references):
                unparsed.report(unparsed.start, issue, 1)


def sender_in(block: Block) -> Party | None:
    """Returns the sender, if a block starts with the header of an interchange."""
    text = block.plain.split(SEGMENT, 2)[1]
    if tag_of(text) not in ("UNB", "UIB"):
        return None
    cls: type[UNB | UIB] = UNB if tag_of(text) == "UNB" else UIB
    if cls is UNB and (header := header_if_valid(cls, text, block.dialect.version)):
        return Envelope(header).sender
    faulty, _ = read_carefully(cls, text, block.dialect, Leftovers())
    return Envelope(faulty).sender
