"""Follows the envelope: where messages, groups and objects start and end.

This needs no directory. It checks nesting, counts and references, and leaves the
inside of each message alone.
"""

import re
from collections.abc import Callable, Iterable, Iterator

from .._rules.tags import bad_tag, is_service_segment
from .._syntax.charsets import CHARSETS, OUTSIDE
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
from .._syntax.tally import Tally
from .._syntax.trailers import identifier_of, reference_of, trailer_of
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
from .frames import Event, Frame, Loose, Service, split_service
from .nesting import TRUNCATED, Nesting
from .notes import notes_on

_SERVICE = re.compile(
    f"{SEGMENT}U(?:N[BZGEHTOP]|I[BZHT])(?:{ELEMENT}[^{SEGMENT}]*)?(?={SEGMENT})"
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
                yield from self._block(item)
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
                yield from self._open.close_all(item.end)
            yield item

    def _block(self, block: Block) -> Iterator[Event]:
        plain, start, position = block.plain, 0, 0
        if block.unterminated:
            yield from self._unterminated(Spot(plain[1:-1], block, 0))
            return
        for match in _SERVICE.finditer(plain):
            if size := plain.count(SEGMENT, start, match.start()):
                yield from self._run(Run(block, start, match.start(), position, size))
            position += size
            run = Run(block, match.start(), match.end(), position, 1)
            yield from self._service(
                match[0][1:4], Spot(match[0][1:], block, position), run
            )
            start, position = match.end(), position + 1
        if size := plain.count(SEGMENT, start) - 1:
            yield from self._run(Run(block, start, len(plain) - 1, position, size))

    def _unterminated(self, spot: Spot) -> Iterator[Event]:
        tag, frame = tag_of(spot.text), self._open.frame
        header = (
            frame.header
            if frame
            else self._open.interchange.header if self._open.interchange else None
        )
        if (
            header
            and tag == trailer_of(header).tag
            and (not frame or not self._open.interchange)
        ):
            kind = trailer_of(header)
            trailer = split_service(spot)
            # Cut anywhere earlier, a trailer no longer ends with what it should.
            whole = value_at(trailer, kind.reference_at) == reference_of(header)
            if whole and value_at(trailer, kind.count_at):
                message = f"{tag} has no segment terminator at the end of the input"
                yield finding_at(spot, Issue("missing-terminator", message))
                yield from self._service(
                    tag, spot, Run(spot.block, 0, len(spot.text) + 1, 0, 1)
                )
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

    def _run(self, run: Run) -> Iterator[Event]:
        frame = self._open.frame
        if frame is None:
            yield from _noticed(run)
            for spot in run.spots():
                yield from self._loose(spot)
            return
        charset = None if frame.warned_of_characters else self._charset
        if run.block.notes or charset in OUTSIDE:
            for spot, issue in notes_on(run, charset):
                frame.warned_of_characters |= issue.code == "outside-character-set"
                frame.report(
                    spot, issue, frame.count + spot.position - run.position + 1
                )
        frame.runs.append(run)
        frame.count += run.size
        frame.size += run.end - run.start
        yield frame

    def _loose(self, spot: Spot) -> Iterator[Event]:
        tag = tag_of(spot.text)
        expected = self._open.package or self._fragments or is_service_segment(tag)
        if not TAG.fullmatch(tag) and not self._in_loose_run:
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
        nesting, frame, elements = self._open, self._open.frame, split_service(spot)
        if frame and tag == trailer_of(frame.header).tag:
            nesting.end_message(frame, spot, elements)
            yield frame
        elif tag in ("UNH", "UIH", "UNO"):
            self._in_loose_run = False
            yield from nesting.close_contents(spot)
            yield from nesting.count_message(spot)
            if tag == "UNO":
                nesting.open_package(elements)
                yield Service(tag, spot)
            else:
                findings = self._new_tally()
                nesting.frame = Frame(elements, identifier_of(elements), spot, findings)
                yield from self._run(run)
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
