"""Turns an Issue into a Finding that shows its segment, and the value's span in it."""

from .._syntax.dialect import Dialect
from .._syntax.findings import Finding, Issue, severity_of
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    REPEAT,
    SEGMENT,
    TAG,
    Irregular,
    tag_of,
    unescape,
)

_SHOWN = 400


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
