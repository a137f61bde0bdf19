"""Follows the envelope: where messages, groups and objects start and end.

This needs no directory. It checks nesting, counts and references, and leaves the
inside of each message alone.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from .._rules.tags import bad_tag, is_service_segment
from .._syntax.charsets import CHARSETS
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, quote, severity_of
from .._syntax.plain import (
    ELEMENT,
    SEGMENT,
    TAG,
    Elements,
    tag_of,
    value_at,
)
from .._syntax.raw import raw_segment
from .._syntax.trailers import TRAILER_WITH_COLON, reference_of, trailer_of
from .blocks import (
    BinaryData,
    Block,
    InterchangeEnd,
    InterchangeStart,
    LocatedSegment,
    OtherText,
    Scanned,
    SegmentRange,
    finding_at,
)
from .nesting import TRUNCATED, Nesting, repeated_header
from .sniffing import LOOK_ALIKE
from .text_warnings import issue_at, notes_on
from .unparsed import (
    EnvelopeEvent,
    SegmentOutsideMessage,
    ServiceSegment,
    UnparsedMessage,
    split_service,
)
from .unterminated import SplitPoint, ended, parts_of, service_run_on

_SERVICE = re.compile(
    f"{SEGMENT}U(?:(?:N[BZGEHTOP]|I[BZHT])(?:{ELEMENT}[^{SEGMENT}]*)?"
    f"|{TRAILER_WITH_COLON.pattern[1:]})(?={SEGMENT})"
)


class MessageSplitter:
    def __init__(
        self, new_tally: Callable[[], FindingCollector], fragments: bool = False
    ) -> None:
        self._new_tally, self._fragments = new_tally, fragments
        self._open = Nesting()
        self._charset: str | None = None
        self._in_loose_run = False

    def events(self, scanned: Iterable[Scanned]) -> Iterator[EnvelopeEvent]:
        for item in scanned:
            if isinstance(item, Block):
                # All at once: taking turns with the consumer keeps the processor's caches cold.
                yield from list(self._block(item))
                if self._open.unparsed:
                    yield self._open.unparsed
                continue
            if isinstance(item, InterchangeStart):
                self._charset = item.decoder.identifier
                self._in_loose_run = self._open.truncated = False
                self._fragments &= self._charset is None
            elif isinstance(item, BinaryData) and self._open.package:
                self._open.package.messages = len(item.data)
            elif isinstance(item, OtherText):
                yield item
                yield _other_text(item)
                continue
            elif isinstance(item, InterchangeEnd):
                yield from self._swallowed_trailer()
                yield from self._open.close_all(item)
            yield item

    def _block(self, block: Block) -> Iterator[EnvelopeEvent]:
        plain, start, position = block.plain, 0, 0
        if block.unterminated:
            yield from self._unterminated(LocatedSegment(plain[1:-1], block, 0))
            return
        for match in _SERVICE.finditer(plain):
            at, end = match.span()
            if at > start:
                size = plain.count(SEGMENT, start, at)
                yield from self._run(SegmentRange(block, start, at, position, size))
                position += size
            located, unparsed = (
                LocatedSegment(plain[at + 1 : end], block, position),
                self._open.unparsed,
            )
            if unparsed and located.text == unparsed.usual_trailer():
                unparsed.end(located)
                self._open.unparsed = None
                yield unparsed
            else:
                run = SegmentRange(block, at, end, position, 1)
                yield from self._service(located.text[:3], located, run)
            start, position = end, position + 1
        if size := plain.count(SEGMENT, start) - 1:
            yield from self._run(
                SegmentRange(block, start, len(plain) - 1, position, size)
            )

    def _unterminated(self, located: LocatedSegment) -> Iterator[EnvelopeEvent]:
        tag, unparsed = tag_of(located.text), self._open.unparsed
        if trailer := self._whole_trailer(located):
            if not trailer.block.cut_from:
                message = f"{tag} has no segment terminator at the end of the input"
                yield finding_at(located, Issue("missing-terminator", message))
            yield from self._service(tag, trailer, trailer.as_run())
            return
        self._open.truncated = True
        name = tag if TAG.fullmatch(tag) else quote(located.text, 12)
        issue = Issue("truncated", f"the input ends inside {name}; {TRUNCATED}")
        if unparsed:
            unparsed.cut = located
            unparsed.report(located, issue, unparsed.count + 1)
        else:
            yield finding_at(located, issue)
            yield SegmentOutsideMessage(located)

    def _whole_trailer(self, located: LocatedSegment) -> LocatedSegment | None:
        """The last trailer, if it lacks nothing but its terminator."""
        unparsed, interchange = self._open.unparsed, self._open.interchange
        outermost = interchange or unparsed
        if outermost is None or (unparsed and interchange):
            return None
        kind, block = trailer_of(outermost.header), located.block
        if block.runs_into or LOOK_ALIKE.search(located.text):
            text, issue = ended(located.text, block.runs_into, block.dialect)
            notes = [(0, issue_at(located.text, issue))]
            located = LocatedSegment(
                text,
                replace(
                    block, plain=SEGMENT + text + SEGMENT, notes=notes, cut_from=located
                ),
                0,
            )
        trailer = split_service(located)
        # Cut anywhere earlier, a trailer no longer ends with what it should.
        is_whole = value_at(trailer, kind.reference_at) == reference_of(
            outermost.header
        )
        is_it = tag_of(located.text) == kind.tag and value_at(trailer, kind.count_at)
        return located if is_it and is_whole else None

    def _run(self, run: SegmentRange) -> Iterator[EnvelopeEvent]:
        if unparsed := self._open.unparsed:
            unparsed.add(run)
            return
        located_segments = run.located_segments()
        if cut := service_run_on(located_segments[0]):
            yield from self._parts(cut)
            for rest in run.replacing({run.position: []}):
                yield from self._run(rest)
            return
        yield from _noticed(run)
        for located in located_segments:
            yield from self._loose(located)

    def _parts(self, cut: SplitPoint) -> Iterator[EnvelopeEvent]:
        for part in parts_of([cut]):
            yield from self._block(part.block)

    def _swallowed_trailer(self) -> Iterator[UnparsedMessage]:
        """Where a message's trailer seems to be missing, look in its last segment."""
        unparsed = self._open.unparsed
        if unparsed is None or unparsed.last_run is None or unparsed.cut:
            return
        last, kind = unparsed.last_run.located_segments()[-1], trailer_of(
            unparsed.header
        )
        values = ["[0-9]+", re.escape(unparsed.reference)][
            :: 1 if kind.count_at == 1 else -1
        ]
        if match := re.search(
            ELEMENT.join([f"(?<=.){kind.tag}", *values]) + r"\Z", last.text
        ):
            cut = SplitPoint(last, match.start())
            first, trailer = parts_of([cut])
            unparsed.replace_last(first)
            unparsed.end(trailer)
            self._open.unparsed = None
            yield unparsed

    def _loose(self, located: LocatedSegment) -> Iterator[EnvelopeEvent]:
        tag = tag_of(located.text)
        expected = self._open.package or self._fragments or is_service_segment(tag)
        if tag in ("UNB", "UIB") and self._open.interchange:
            yield finding_at(located, repeated_header(tag))
        elif located.is_junk:
            pass
        elif not TAG.fullmatch(tag) and not self._in_loose_run:
            self._in_loose_run = True
            text = raw_segment(located.text, located.block.dialect).tag
            yield finding_at(
                located, bad_tag(text, "the previous segment", located.block.dialect)
            )
        elif not expected and not self._in_loose_run:
            self._in_loose_run = True
            header = {"UNE": "UNG", "UNZ": "UNB", "UIZ": "UIB", "UNP": "UNO"}.get(
                tag, "UNH"
            )
            message = f"{tag} stands outside every message; a {header} may be missing"
            yield finding_at(located, Issue("outside-message", message))
        if tag in ("UNT", "UIT") and (
            holder := self._open.group or self._open.interchange
        ):
            holder.messages += 1  # one lost UNH should not make the count wrong as well
        yield SegmentOutsideMessage(located)

    def _service(
        self, tag: str, located: LocatedSegment, run: SegmentRange
    ) -> Iterator[EnvelopeEvent]:
        nesting, unparsed = self._open, self._open.unparsed
        if (
            tag not in ("UNH", "UIH")
            and not located.block.cut_from
            and (cut := service_run_on(located))
        ):
            yield from self._parts(cut)
            return
        if unparsed and tag == trailer_of(unparsed.header).tag:
            unparsed.end(located)
            nesting.unparsed = None
            yield unparsed
            return
        if unparsed:
            yield from self._swallowed_trailer()
        elements = [] if tag in ("UNH", "UIH") else split_service(located)
        if tag in ("UNH", "UIH", "UNO"):
            self._in_loose_run = False
            if nesting.unparsed or nesting.package:
                yield from nesting.close_contents(located)
            yield from nesting.count_message(located, is_object=tag == "UNO")
            if tag == "UNO":
                nesting.open_package(elements)
                yield ServiceSegment(tag, located)
            else:
                nesting.unparsed = UnparsedMessage.opened_by(
                    located, self._new_tally(), self._charset
                )
                nesting.unparsed.add(run)
        elif (
            tag in ("UNB", "UIB")
            and not nesting.interchange
            and self._charset is not None
        ):
            nesting.open_interchange(elements)
            yield from _noticed(run)
            yield from _unknown_syntax(located, elements)
            yield ServiceSegment(tag, located)
        elif tag == "UNG":
            self._in_loose_run = False
            yield from nesting.close_group(located)
            yield from nesting.open_group(located, elements)
            yield ServiceSegment(tag, located)
            yield from _noticed(run)
        elif holder := nesting.closed_by(tag):
            self._in_loose_run &= tag == "UNP"
            yield from nesting.end(holder, located, elements)
        else:
            yield from self._run(run)


def _noticed(run: SegmentRange) -> Iterator[Finding]:
    return (finding_at(located, issue) for located, issue in notes_on(run))


def _unknown_syntax(located: LocatedSegment, header: Elements) -> Iterator[Finding]:
    charset, version = value_at(header, 1), value_at(header, 1, 2)
    if charset and charset not in CHARSETS:
        message = f"the character set {quote(charset)} is not known; ASCII is assumed"
        yield finding_at(located, Issue("unknown-syntax", message, 1, None, 1, "0001"))
    if version and version not in ("1", "2", "3", "4"):
        message = f"syntax version {quote(version)} is not known; {located.block.dialect.version} is assumed"
        yield finding_at(located, Issue("unknown-syntax", message, 1, None, 2, "0002"))


def _other_text(text: OtherText) -> Finding:
    wire, line, offset = text.source
    where = (
        "after the last interchange" if text.is_last else "where UNA or UNB should be"
    )
    # Text that ends a message is lost business data, not a mailbox's header line.
    code = "outside-message" if re.search(r"\bUN[TZ]\+", wire) else "surrounding-text"
    message = f"unexpected {quote(wire.strip(), 30)} at offset {offset}, {where}"
    return Finding(code, severity_of(code), message, line, offset)
