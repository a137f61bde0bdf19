"""Keeps track of what is open, and checks each trailer against its header."""

from collections.abc import Iterator
from dataclasses import dataclass

from .._syntax.findings import Finding, Issue, quote
from .._syntax.plain import Elements, value_at
from .._syntax.trailers import (
    MIXED_ENVELOPE,
    TRAILER_OF,
    check_trailer,
    check_trailer_separators,
    reference_of,
    trailer_of,
)
from .blocks import InterchangeEnd, LocatedSegment, SourceText, finding_at
from .unparsed import EnvelopeEvent, ServiceSegment, UnparsedMessage

TRUNCATED = "the file is probably truncated"


@dataclass(slots=True)
class _Open:
    header: Elements
    messages: int = 0
    groups: int = 0
    objects: int = 0
    """How many of the messages are binary objects."""


class Nesting:
    """The open interchange, group, and message or object."""

    def __init__(self) -> None:
        self.interchange: _Open | None = None
        self.group: _Open | None = None
        self.package: _Open | None = None
        self.unparsed: UnparsedMessage | None = None
        self.truncated = False
        """Once the input is known to be cut off, missing trailers are no news."""
        self._carried = 0
        """Messages under earlier copies of the header, which the trailer may count too."""

    def open_interchange(self, header: Elements) -> None:
        self.interchange = _Open(header)

    def open_group(
        self, located: LocatedSegment, header: Elements
    ) -> Iterator[Finding]:
        if holder := self.interchange:
            if holder.messages and not holder.groups:
                yield finding_at(located, MIXED_ENVELOPE)
            holder.groups += 1
        self.group = _Open(header)

    def open_package(self, header: Elements) -> None:
        self.package = _Open(header)

    def count_message(
        self, located: LocatedSegment, is_object: bool
    ) -> Iterator[Finding]:
        if holder := self.group or self.interchange:
            if holder.groups and not holder.messages:
                yield finding_at(located, MIXED_ENVELOPE)
            holder.messages += 1
            holder.objects += is_object

    def closed_by(self, tag: str) -> _Open | None:
        """The object, group or interchange that a segment is the trailer of."""
        for holder in (self.package, self.group, self.interchange):
            if holder and tag == trailer_of(holder.header).tag:
                return holder
        return None

    def end(
        self, holder: _Open, located: LocatedSegment, trailer: Elements
    ) -> Iterator[EnvelopeEvent]:
        if holder is self.package:
            self.package = None
        elif holder is self.group:
            yield from self.close_contents(located)
            self.group = None
        else:
            yield from self.close_group(located)
            self.interchange = None
        stated = value_at(trailer, trailer_of(holder.header).count_at)
        if not self.interchange and self._carried:
            holder.messages += self._carried * (
                stated == str(holder.messages + self._carried)
            )
            self._carried = 0
        yield from _check_trailer(holder, located, trailer)

    def close_contents(
        self, at: LocatedSegment | SourceText
    ) -> Iterator[EnvelopeEvent]:
        if unparsed := self.unparsed:
            for finding in self._missing_trailer(unparsed.header, at, unparsed):
                unparsed.findings.add(finding)
            unparsed.done, self.unparsed = True, None
            yield unparsed
        if holder := self.package:
            self.package = None
            yield from self._missing_trailer(holder.header, at)
            yield ServiceSegment("UNP", None)

    def close_group(self, at: LocatedSegment | SourceText) -> Iterator[EnvelopeEvent]:
        yield from self.close_contents(at)
        if holder := self.group:
            self.group = None
            yield from self._missing_trailer(holder.header, at)
            yield ServiceSegment("UNE", None)

    def close_all(self, closing: InterchangeEnd) -> Iterator[EnvelopeEvent]:
        at, holder = closing.end, self.interchange
        is_between = not (self.unparsed or self.group or self.package)
        yield from self.close_group(at)
        if holder is None:
            return
        self.interchange, tag = None, value_at(holder.header, 0)
        is_empty = not (holder.messages or holder.groups)
        if (
            is_between
            and closing.next_header
            and (is_empty or closing.next_header == "same")
        ):
            self._carried += holder.messages
            issue = repeated_header(tag)
            yield Finding(
                issue.code,
                "error",
                issue.message,
                at.line,
                at.offset,
                tag=tag,
                path=tag,
            )
        else:
            yield from self._missing_trailer(holder.header, at)
        yield ServiceSegment(trailer_of(holder.header).tag, None)

    def _missing_trailer(
        self,
        header: Elements,
        at: LocatedSegment | SourceText,
        unparsed: UnparsedMessage | None = None,
    ) -> Iterator[Finding]:
        if self.truncated:
            return
        kind, reference = trailer_of(header), reference_of(header)
        message = f"{kind.tag} is missing for {kind.holder} {quote(reference)}"
        if isinstance(at, LocatedSegment):
            at = at.block.locate(at.position)
        else:
            self.truncated = True
            message += f"; {TRUNCATED}"
        yield Finding(
            "truncated" if self.truncated else "missing-segment",
            "error",
            message,
            at.line,
            at.offset,
            reference if unparsed else None,
            unparsed.count + 1 if unparsed else None,
            kind.tag,
            kind.tag,
        )


def _check_trailer(
    holder: _Open, located: LocatedSegment, elements: Elements
) -> Iterator[EnvelopeEvent]:
    kind = trailer_of(holder.header)
    unit = "byte" if kind.tag == "UNP" else "group" if holder.groups else "message"
    count = holder.groups or holder.messages
    objects = 0 if holder.groups else holder.objects
    issues = [
        *check_trailer_separators(located.text, located.block.dialect.separators),
        *check_trailer(holder.header, elements, count, unit, objects),
    ]
    if not count and kind.tag in ("UNE", "UNZ"):
        issues.insert(0, Issue("empty-envelope", f"the {kind.holder} has no messages"))
    issues[:0] = [issue for _, issue in located.block.notes if located.block.cut_from]
    yield from (finding_at(located, issue) for issue in issues)
    yield ServiceSegment(kind.tag, located)


def repeated_header(tag: str) -> Issue:
    trailer = TRAILER_OF[tag].tag
    return Issue(
        "repeated-header",
        f"{tag} is repeated before any {trailer}; an interchange has one {tag}",
    )
