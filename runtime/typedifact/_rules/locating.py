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
from .converting import to_wire

_SHOWN = 400  # the most characters shown of a value, and on each side of it


def _as_written(plain: str, dialect: Dialect) -> str:
    """Returns plain form in the interchange's own separators, as far as they can hold it."""
    try:
        return to_wire(plain, dialect)
    except Irregular:
        return unescape(plain)


def _span(plain: str, issue: Issue) -> tuple[int, int]:
    """Returns the start and end of the value that an issue is about, in plain form."""
    start = 0
    end = len(plain)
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
    """Returns the finding for an issue in the segment `plain`, whose text it shows.

    If the issue is about a missing segment, `path` names that one instead.
    """
    text = None
    span = None
    if plain is not None:
        start, end = _span(plain, issue)
        before = _as_written(plain[max(0, start - _SHOWN) : start], dialect)
        value = _as_written(plain[start:end][:_SHOWN], dialect)
        after = _as_written((plain[end:] + SEGMENT)[:_SHOWN], dialect).rstrip("\r\n")
        text = before + value + ("..." if end - start > _SHOWN else after)
        span = len(before), len(before) + len(value)
        if path is None and TAG.fullmatch(tag_of(plain)):
            path = plain[:3]
    return Finding(
        code=issue.code,
        severity=severity_of(issue.code),
        message=issue.message,
        line=line,
        offset=offset,
        message_reference=reference,
        segment_number=number,
        tag=path.rpartition("/")[2] if path else None,
        path=path,
        element=issue.element,
        component=issue.component,
        repetition=issue.repetition,
        element_id=issue.element_id,
        segment_text=text,
        span=span,
    )
