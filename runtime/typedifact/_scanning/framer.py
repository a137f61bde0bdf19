"""Follows the envelope: where messages, groups and objects start and end.

This needs no directory. It checks nesting, counts and references, and leaves the
inside of each message alone.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .._rules.elements import TAG, Issue, bad_tag, is_service_segment
from .._rules.locating import Run, Spot, finding_at, tag_of
from .._syntax.dialect import (
    COMPONENT,
    ELEMENT,
    REPEAT,
    SEGMENT,
    Dialect,
    Elements,
    as_one_occurrence,
    split_segment,
    value_at,
)
from .._syntax.findings import Finding, Limits, Tally, quote, severity_of, unreadable
from .._syntax.raw import raw_segment
from .._syntax.trailers import check_trailer, identifier_of, reference_of, trailer_of
from .decoding import CODECS, OUTSIDE, outside_issue
from .scanner import Block, Closing, Octets, Opening, OtherText, Scanned, Stretch

_SERVICE = re.compile(
    f"{SEGMENT}U(?:N[BZGEHTOP]|I[BZHT])(?:{ELEMENT}[^{SEGMENT}]*)?(?={SEGMENT})"
)
_NOT_A_TAG = re.compile(f"{SEGMENT}(?!{TAG.pattern}[{SEGMENT}{ELEMENT}{COMPONENT}])")
_TRUNCATED = "the file is probably truncated"


@dataclass(slots=True)
class Frame:
    """One message. It is announced each time it grows, and once more when it is done."""

    header: Elements
    identifier: str
    start: Spot
    findings: Tally
    runs: list[Run] = field(default_factory=list)
    """From the header up to the trailer, less those that were taken."""
    size: int = 0
    count: int = 0
    fragments_taken: int = 0
    trailer: Spot | None = None
    cut: Spot | None = None
    """The piece of a segment in which the input ended."""
    done: bool = False
    warned_of_characters: bool = False

    @property
    def dialect(self) -> Dialect:
        return self.start.block.dialect

    @property
    def reference(self) -> str:
        return reference_of(self.header)

    def report(
        self, spot: Spot, issue: Issue, number: int, path: str | None = None
    ) -> None:
        if self.findings.admits(issue.code):
            self.findings.kept.append(
                finding_at(spot, issue, self.reference, number, path)
            )

    def fragments(self) -> int:
        """How many pieces have no tag: the sender will not have counted them as segments."""
        found = (
            _NOT_A_TAG.findall(r.block.plain, r.start, r.end + 1) for r in self.runs
        )
        return self.fragments_taken + sum(len(matches) - 1 for matches in found)

    def take_runs(self) -> list[Run]:
        """For a consumer that streams, and wants the frame to hold nothing."""
        self.fragments_taken = self.fragments()
        runs, self.runs = self.runs, []
        return runs

    def enforce(self, limits: Limits) -> None:
        """Refuse a message that is too large to hold whole."""
        if self.size > limits.message_size:
            excess = (
                f"is larger than {limits.message_size} characters (Limits.message_size)"
            )
        elif self.count > limits.message_segments:
            excess = f"has more than {limits.message_segments} segments (Limits.message_segments)"
        else:
            return
        _, line, offset = self.start.block.locate(self.start.position)
        message = f"message {quote(self.reference)} {excess}; raise the limit, or use stream_groups"
        raise unreadable("limit-exceeded", message, line, offset)


class Service(NamedTuple):
    """UNB, UIB, UNG, UNO or a trailer of one; `spot` is None for a missing trailer."""

    tag: str
    spot: Spot | None


class Loose(NamedTuple):
    """A segment outside every message."""

    spot: Spot


Event = Opening | Service | Frame | Loose | Octets | OtherText | Finding | Closing


@dataclass(slots=True)
class _Open:
    header: Elements
    messages: int = 0
    groups: int = 0


def split_service(spot: Spot) -> Elements:
    elements = split_segment(spot.text)
    if REPEAT in spot.text:
        # Nothing that identifies or counts may repeat, so here the separator is data.
        separator = spot.block.dialect.repetition or "*"
        return [[as_one_occurrence(e, separator)] if e else e for e in elements]
    return elements


class Framer:
    def __init__(self, limits: Limits, fragments: bool = False) -> None:
        self._limits, self._fragments = limits, fragments
        self._charset: str | None = None
        self._interchange: _Open | None = None
        self._group: _Open | None = None
        self._object: _Open | None = None
        self._frame: Frame | None = None
        self._in_loose_run = self._truncated = False

    def events(self, scanned: Iterable[Scanned]) -> Iterator[Event]:
        for item in scanned:
            if isinstance(item, Block):
                yield from self._block(item)
                continue
            if isinstance(item, Opening):
                self._charset = item.decoder.identifier
                self._in_loose_run = self._truncated = False
                self._fragments &= self._charset is None
            elif isinstance(item, Octets) and self._object:
                self._object.messages = len(item.data)
            elif isinstance(item, OtherText):
                yield item
                yield _other_text(item)
                continue
            elif isinstance(item, Closing):
                yield from self._close_all(item.end)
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
        tag, frame = tag_of(spot.text), self._frame
        header = (
            frame.header
            if frame
            else self._interchange.header if self._interchange else None
        )
        if (
            header
            and tag == trailer_of(header).tag
            and (not frame or not self._interchange)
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
        self._truncated = True
        name = tag if TAG.fullmatch(tag) else quote(spot.text, 12)
        issue = Issue("truncated", f"the input ends inside {name}; {_TRUNCATED}")
        if frame:
            frame.cut = spot
            frame.report(spot, issue, frame.count + 1)
        else:
            yield finding_at(spot, issue)
            yield Loose(spot)

    def _run(self, run: Run) -> Iterator[Event]:
        frame = self._frame
        if frame is None:
            yield from self._noticed(run)
            for spot in run.spots():
                yield from self._loose(spot)
            return
        block = run.block
        if block.notes or (self._charset in OUTSIDE and not frame.warned_of_characters):
            for spot, issue in self._notes(run, not frame.warned_of_characters):
                frame.warned_of_characters |= issue.code == "outside-character-set"
                frame.report(
                    spot, issue, frame.count + spot.position - run.position + 1
                )
        frame.runs.append(run)
        frame.count += run.size
        frame.size += run.end - run.start
        yield frame

    def _notes(self, run: Run, repertoire: bool) -> Iterator[tuple[Spot, Issue]]:
        block, stop = run.block, run.position + run.size
        notes = [note for note in block.notes if run.position <= note[0] < stop]
        outside = OUTSIDE.get(self._charset or "") if repertoire else None
        if outside and (match := outside.search(block.plain, run.start, run.end)):
            position = run.position + block.plain.count(
                SEGMENT, run.start + 1, match.start()
            )
            before = block.plain[
                block.plain.rindex(SEGMENT, 0, match.start()) : match.start()
            ]
            issue = outside_issue(match[0], self._charset or "")
            notes.append(
                (position, issue._replace(element=before.count(ELEMENT) or None))
            )
        texts = run.texts() if notes else []
        for position, issue in sorted(notes, key=lambda note: note[0]):
            yield Spot(texts[position - run.position], block, position), issue

    def _noticed(self, run: Run) -> Iterator[Finding]:
        return (finding_at(spot, issue) for spot, issue in self._notes(run, False))

    def _loose(self, spot: Spot) -> Iterator[Event]:
        tag = tag_of(spot.text)
        expected = self._object or self._fragments or is_service_segment(tag)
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
        if tag in ("UNT", "UIT") and (holder := self._group or self._interchange):
            holder.messages += 1  # one lost UNH should not make the count wrong as well
        yield Loose(spot)

    def _service(self, tag: str, spot: Spot, run: Run) -> Iterator[Event]:
        frame, elements = self._frame, split_service(spot)
        if frame and tag == trailer_of(frame.header).tag:
            frame.trailer, frame.done, self._frame = spot, True, None
            count = frame.count + 1
            if value_at(elements, trailer_of(frame.header).count_at).lstrip("0") != str(
                count
            ):
                count -= frame.fragments()
            for issue in check_trailer(frame.header, elements, count, "segments"):
                frame.report(spot, issue, frame.count + 1)
            yield frame
        elif tag in ("UNH", "UIH", "UNO"):
            yield from self._close_contents(spot)
            yield from self._count_message(spot)
            if tag == "UNO":
                self._object = _Open(elements)
                yield Service(tag, spot)
            else:
                self._frame = Frame(
                    elements,
                    identifier_of(elements),
                    spot,
                    Tally(self._limits.findings),
                )
                yield from self._run(run)
        elif (
            tag in ("UNB", "UIB")
            and self._interchange is None
            and self._charset is not None
        ):
            self._interchange = _Open(elements)
            yield from self._noticed(run)
            yield from _unknown_syntax(spot, elements)
            yield Service(tag, spot)
        elif tag == "UNG":
            yield from self._close_contents(spot)
            yield from self._close_group(spot)
            yield from self._noticed(run)
            yield from self._count_group(spot)
            self._group = _Open(elements)
            yield Service(tag, spot)
        elif tag == "UNP" and self._object:
            yield from self._trailer(self._object, spot, elements)
            self._object = None
        elif tag == "UNE" and self._group:
            yield from self._close_contents(spot)
            yield from self._trailer(self._group, spot, elements)
            self._group = None
        elif self._interchange and tag == trailer_of(self._interchange.header).tag:
            yield from self._close_contents(spot)
            yield from self._close_group(spot)
            yield from self._trailer(self._interchange, spot, elements)
            self._interchange = None
        else:
            yield from self._run(run)

    def _count_message(self, spot: Spot) -> Iterator[Finding]:
        if holder := self._group or self._interchange:
            if holder.groups and not holder.messages:
                yield finding_at(spot, _MIXED)
            holder.messages += 1

    def _count_group(self, spot: Spot) -> Iterator[Finding]:
        if holder := self._interchange:
            if holder.messages and not holder.groups:
                yield finding_at(spot, _MIXED)
            holder.groups += 1

    def _trailer(
        self, holder: _Open, spot: Spot, elements: Elements
    ) -> Iterator[Event]:
        kind = trailer_of(holder.header)
        unit = (
            "bytes" if kind.tag == "UNP" else "groups" if holder.groups else "messages"
        )
        count = holder.groups or holder.messages
        issues = list(check_trailer(holder.header, elements, count, unit))
        if not count and kind.tag in ("UNE", "UNZ"):
            issues.insert(
                0, Issue("empty-envelope", f"the {kind.holder} has no messages")
            )
        yield from (finding_at(spot, issue) for issue in issues)
        yield Service(kind.tag, spot)

    def _close_contents(self, at: Spot | Stretch) -> Iterator[Event]:
        self._in_loose_run = False
        if frame := self._frame:
            for finding in self._missing_trailer(frame.header, at, frame):
                frame.findings.add(finding)
            frame.done, self._frame = True, None
            yield frame
        if holder := self._object:
            self._object = None
            yield from self._missing_trailer(holder.header, at)
            yield Service("UNP", None)

    def _close_group(self, at: Spot | Stretch) -> Iterator[Event]:
        if holder := self._group:
            self._group = None
            yield from self._missing_trailer(holder.header, at)
            yield Service("UNE", None)

    def _close_all(self, at: Stretch) -> Iterator[Event]:
        yield from self._close_contents(at)
        yield from self._close_group(at)
        if holder := self._interchange:
            self._interchange = None
            yield from self._missing_trailer(holder.header, at)
            yield Service(trailer_of(holder.header).tag, None)

    def _missing_trailer(
        self, header: Elements, at: Spot | Stretch, frame: Frame | None = None
    ) -> Iterator[Finding]:
        if self._truncated:
            return
        kind, reference = trailer_of(header), reference_of(header)
        message = f"{kind.tag} is missing for {kind.holder} {quote(reference)}"
        if isinstance(at, Spot):
            at = at.block.locate(at.position)
        else:
            self._truncated = True
            message += f"; {_TRUNCATED}"
        yield Finding(
            "truncated" if self._truncated else "missing-segment",
            "error",
            message,
            at.line,
            at.offset,
            reference if frame else None,
            frame.count + 1 if frame else None,
            kind.tag,
            kind.tag,
        )


_MIXED = Issue(
    "mixed-envelope", "groups and messages outside groups share one interchange"
)


def _unknown_syntax(spot: Spot, header: Elements) -> Iterator[Finding]:
    charset, version = value_at(header, 1), value_at(header, 1, 2)
    if charset and charset not in CODECS:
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
