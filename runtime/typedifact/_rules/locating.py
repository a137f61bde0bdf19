"""Gives an Issue its place: line, offset, and the span of the value in the segment."""

from typing import NamedTuple

from .._scanning.scanner import Block
from .._scanning.sniffing import LINE_START
from .._syntax.dialect import (
    COMPONENT,
    ELEMENT,
    REPEAT,
    SEGMENT,
    Dialect,
    Irregular,
    unescape,
)
from .._syntax.findings import Finding, severity_of
from .elements import TAG, Issue

_SHOWN = 400


class Spot(NamedTuple):
    """One segment in plain form, and its position in its block."""

    text: str
    block: Block
    position: int


class Run(NamedTuple):
    """Consecutive segments of a block, not yet split."""

    block: Block
    start: int
    end: int
    position: int
    size: int

    def texts(self) -> list[str]:
        return self.block.plain[self.start + 1 : self.end].split(SEGMENT)

    def spots(self) -> list[Spot]:
        block = self.block
        return [
            Spot(text, block, n) for n, text in enumerate(self.texts(), self.position)
        ]


def tag_of(plain: str) -> str:
    """The first three characters, if they are followed by a separator; otherwise ""."""
    return plain[:3] if plain[3:4] in ("", ELEMENT, COMPONENT) else ""


def as_written(plain: str, dialect: Dialect) -> str:
    try:
        return dialect.to_wire(plain)
    except Irregular:
        return unescape(plain)


def _span(plain: str, issue: Issue) -> tuple[int, int]:
    start, end = 0, len(plain)
    steps = [(ELEMENT, issue.element or 0)]
    if issue.repetition or issue.component:
        steps.append((REPEAT, (issue.repetition or 1) - 1))
    if issue.component:
        steps.append((COMPONENT, issue.component - 1))
    for separator, skip in steps:
        for _ in range(skip):
            found = plain.find(separator, start, end)
            if found < 0:
                return end, end
            start = found + 1
        found = plain.find(separator, start, end)
        end = end if found < 0 else found
    return start, end


def finding_in(
    plain: str | None,
    issue: Issue,
    dialect: Dialect,
    reference: str | None = None,
    number: int | None = None,
    path: str | None = None,
    line: int | None = None,
    offset: int | None = None,
) -> Finding:
    """A finding about the segment `plain`; `path` names another one that is missing."""
    text = span = None
    if plain is not None:
        start, end = _span(plain, issue)
        before = as_written(plain[max(0, start - _SHOWN) : start], dialect)
        value = as_written(plain[start:end][:_SHOWN], dialect)
        after = as_written((plain[end:] + SEGMENT)[:_SHOWN], dialect).rstrip("\r\n")
        text = before + value + ("..." if end - start > _SHOWN else after)
        span = len(before), len(before) + len(value)
        if path is None and TAG.fullmatch(tag_of(plain)):
            path = plain[:3]
    return Finding(
        issue.code,
        severity_of(issue.code),
        issue.message,
        line,
        offset,
        reference,
        number,
        path.rpartition("/")[2] if path else None,
        path,
        issue.element,
        issue.component,
        issue.repetition,
        issue.element_id,
        text,
        span,
    )


def finding_at(
    spot: Spot,
    issue: Issue,
    reference: str | None = None,
    number: int | None = None,
    path: str | None = None,
) -> Finding:
    wire, line, offset = spot.block.locate(spot.position)
    if (
        issue.element
        and severity_of(issue.code) == "error"
        and (run_on := LINE_START.search(wire))
    ):
        hint = f"; a segment terminator is probably missing before {run_on[1]}"
        issue = issue._replace(message=issue.message + hint)
    return finding_in(
        spot.text, issue, spot.block.dialect, reference, number, path, line, offset
    )
