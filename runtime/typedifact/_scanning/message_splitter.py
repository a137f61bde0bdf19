"""Follows the envelope: where messages, groups and objects start and end.

This needs no directory. It checks nesting, counts and references, and leaves the
inside of each message alone.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from .._rules.tags import bad_tag, is_service_segment
from .._syntax.charsets import CHARSETS
from .._syntax.finding_collector import Tally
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
    Block,
    Closing,
    Octets,
    Opening,
    OtherText,
    Run,
    Scanned,
    Spot,
    finding_at,
)
from .nesting import TRUNCATED, Nesting, repeated_header
from .sniffing import LOOK_ALIKE
from .text_warnings import issue_at, notes_on
from .unparsed import Event, Frame, Loose, Service, split_service
from .unterminated import Cut, ended, parts_of, service_run_on

_SERVICE = re.compile(
    f"{SEGMENT}U(?:(?:N[BZGEHTOP]|I[BZHT])(?:{ELEMENT}[^{SEGMENT}]*)?"
    f"|{TRAILER_WITH_COLON.pattern[1:]})(?={SEGMENT})"
)


class Framer:
    def __init__(self, new_tally: Callable[[], Tally], fragments: bool = False) -> None:
        self._new_tally, self._fragments = new_tally, fragments
        self._open = Nesting()
        self._charset: str | None = None
        self._in_loose_run = False

    def events(self, scanned: Iterable[Scanned]) -> Iterator[Event]:
        for item in scanned:
            if isinstance(item, Block):
                # All at once: taking turns with the consumer keeps the processor's caches cold.
                yield from list(self._block(item))
                if self._open.frame:
                    yield self._open.frame
                continue
            if isinstance(item, Opening):
                self._charset = item.decoder.identifier
                self._in_loose_run = self._open.truncated = False
                self._fragments &= self._charset is None
            elif isinstance(item, Octets) and self._open.package:
                self._open.package.messages = len(item.data)
            elif isinstance(item, OtherText):
                yield item
                yield _other_text(item)
                continue
            elif isinstance(item, Closing):
                yield from self._swallowed_trailer()
                yield from self._open.close_all(item)
            yield item

    def _block(self, block: Block) -> Iterator[Event]:
        plain, start, position = block.plain, 0, 0
        if block.unterminated:
            yield from self._unterminated(Spot(plain[1:-1], block, 0))
            return
        for match in _SERVICE.finditer(plain):
            at, end = match.span()
            if at > start:
                size = plain.count(SEGMENT, start, at)
                yield from self._run(Run(block, start, at, position, size))
                position += size
            spot, frame = Spot(plain[at + 1 : end], block, position), self._open.frame
            if frame and spot.text == frame.usual_trailer():
                frame.end(spot)
                self._open.frame = None
                yield frame
            else:
                run = Run(block, at, end, position, 1)
                yield from self._service(spot.text[:3], spot, run)
            start, position = end, position + 1
        if size := plain.count(SEGMENT, start) - 1:
            yield from self._run(Run(block, start, len(plain) - 1, position, size))

    def _unterminated(self, spot: Spot) -> Iterator[Event]:
        tag, frame = tag_of(spot.text), self._open.frame
        if trailer := self._whole_trailer(spot):
            if not trailer.block.cut_from:
                message = f"{tag} has no segment terminator at the end of the input"
                yield finding_at(spot, Issue("missing-terminator", message))
            yield from self._service(tag, trailer, trailer.as_run())
            return
        self._open.truncated = True
        name = tag if TAG.fullmatch(tag) else quote(spot.text, 12)
        issue = Issue("truncated", f"the input ends inside {name}; {TRUNCATED}")
        if frame:
            frame.cut = spot
            frame.report(spot, issue, frame.count + 1)
        else:
            yield finding_at(spot, issue)
            yield Loose(spot)

    def _whole_trailer(self, spot: Spot) -> Spot | None:
        """The last trailer, if it lacks nothing but its terminator."""
        frame, interchange = self._open.frame, self._open.interchange
        outermost = interchange or frame
        if outermost is None or (frame and interchange):
            return None
        kind, block = trailer_of(outermost.header), spot.block
        if block.runs_into or LOOK_ALIKE.search(spot.text):
            text, issue = ended(spot.text, block.runs_into, block.dialect)
            notes = [(0, issue_at(spot.text, issue))]
            spot = Spot(
                text,
                replace(
                    block, plain=SEGMENT + text + SEGMENT, notes=notes, cut_from=spot
                ),
                0,
            )
        trailer = split_service(spot)
        # Cut anywhere earlier, a trailer no longer ends with what it should.
        is_whole = value_at(trailer, kind.reference_at) == reference_of(
            outermost.header
        )
        is_it = tag_of(spot.text) == kind.tag and value_at(trailer, kind.count_at)
        return spot if is_it and is_whole else None

    def _run(self, run: Run) -> Iterator[Event]:
        if frame := self._open.frame:
            frame.add(run)
            return
        spots = run.spots()
        if cut := service_run_on(spots[0]):
            yield from self._parts(cut)
            for rest in run.replacing({run.position: []}):
                yield from self._run(rest)
            return
        yield from _noticed(run)
        for spot in spots:
            yield from self._loose(spot)

    def _parts(self, cut: Cut) -> Iterator[Event]:
        for part in parts_of([cut]):
            yield from self._block(part.block)

    def _swallowed_trailer(self) -> Iterator[Frame]:
        """Where a message's trailer seems to be missing, look in its last segment."""
        frame = self._open.frame
        if frame is None or frame.last_run is None or frame.cut:
            return
        last, kind = frame.last_run.spots()[-1], trailer_of(frame.header)
        values = ["[0-9]+", re.escape(frame.reference)][
            :: 1 if kind.count_at == 1 else -1
        ]
        if match := re.search(
            ELEMENT.join([f"(?<=.){kind.tag}", *values]) + r"\Z", last.text
        ):
            cut = Cut(last, match.start())
            first, trailer = parts_of([cut])
            frame.replace_last(first)
            frame.end(trailer)
            self._open.frame = None
            yield frame

    def _loose(self, spot: Spot) -> Iterator[Event]:
        tag = tag_of(spot.text)
        expected = self._open.package or self._fragments or is_service_segment(tag)
        if tag in ("UNB", "UIB") and self._open.interchange:
            yield finding_at(spot, repeated_header(tag))
        elif spot.is_junk:
            pass
        elif not TAG.fullmatch(tag) and not self._in_loose_run:
            self._in_loose_run = True
            text = raw_segment(spot.text, spot.block.dialect).tag
            yield finding_at(
                spot, bad_tag(text, "the previous segment", spot.block.dialect)
            )
        elif not expected and not self._in_loose_run:
            self._in_loose_run = True
            header = {"UNE": "UNG", "UNZ": "UNB", "UIZ": "UIB", "UNP": "UNO"}.get(
                tag, "UNH"
            )
            message = f"{tag} stands outside every message; a {header} may be missing"
            yield finding_at(spot, Issue("outside-message", message))
        if tag in ("UNT", "UIT") and (
            holder := self._open.group or self._open.interchange
        ):
            holder.messages += 1  # one lost UNH should not make the count wrong as well
        yield Loose(spot)

    def _service(self, tag: str, spot: Spot, run: Run) -> Iterator[Event]:
        nesting, frame = self._open, self._open.frame
        if (
            tag not in ("UNH", "UIH")
            and not spot.block.cut_from
            and (cut := service_run_on(spot))
        ):
            yield from self._parts(cut)
            return
        if frame and tag == trailer_of(frame.header).tag:
            frame.end(spot)
            nesting.frame = None
            yield frame
            return
        if frame:
            yield from self._swallowed_trailer()
        elements = [] if tag in ("UNH", "UIH") else split_service(spot)
        if tag in ("UNH", "UIH", "UNO"):
            self._in_loose_run = False
            if nesting.frame or nesting.package:
                yield from nesting.close_contents(spot)
            yield from nesting.count_message(spot, is_object=tag == "UNO")
            if tag == "UNO":
                nesting.open_package(elements)
                yield Service(tag, spot)
            else:
                nesting.frame = Frame.opened_by(spot, self._new_tally(), self._charset)
                nesting.frame.add(run)
        elif (
            tag in ("UNB", "UIB")
            and not nesting.interchange
            and self._charset is not None
        ):
            nesting.open_interchange(elements)
            yield from _noticed(run)
            yield from _unknown_syntax(spot, elements)
            yield Service(tag, spot)
        elif tag == "UNG":
            self._in_loose_run = False
            yield from nesting.close_group(spot)
            yield from nesting.open_group(spot, elements)
            yield Service(tag, spot)
            yield from _noticed(run)
        elif holder := nesting.closed_by(tag):
            self._in_loose_run &= tag == "UNP"
            yield from nesting.end(holder, spot, elements)
        else:
            yield from self._run(run)


def _noticed(run: Run) -> Iterator[Finding]:
    return (finding_at(spot, issue) for spot, issue in notes_on(run))


def _unknown_syntax(spot: Spot, header: Elements) -> Iterator[Finding]:
    charset, version = value_at(header, 1), value_at(header, 1, 2)
    if charset and charset not in CHARSETS:
        message = f"the character set {quote(charset)} is not known; ASCII is assumed"
        yield finding_at(spot, Issue("unknown-syntax", message, 1, None, 1, "0001"))
    if version and version not in ("1", "2", "3", "4"):
        message = f"syntax version {quote(version)} is not known; {spot.block.dialect.version} is assumed"
        yield finding_at(spot, Issue("unknown-syntax", message, 1, None, 2, "0002"))


def _other_text(text: OtherText) -> Finding:
    wire, line, offset = text.source
    where = (
        "after the last interchange" if text.is_last else "where UNA or UNB should be"
    )
    # Text that ends a message is lost business data, not a mailbox's header line.
    code = "outside-message" if re.search(r"\bUN[TZ]\+", wire) else "surrounding-text"
    message = f"unexpected {quote(wire.strip(), 30)} at offset {offset}, {where}"
    return Finding(code, severity_of(code), message, line, offset)
