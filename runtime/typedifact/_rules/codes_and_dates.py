"""Checks a segment's codes, dates and quantities.

These checks go beyond the syntax. `validate` runs them; reading and writing do on
request.
"""

from collections.abc import Iterator
from functools import cache

from .._model.amounts import numerals_in
from .._model.dates import DateSegment
from .._model.layout import Layout, Segment
from .._syntax.date_formats import format_mismatch, is_surely_valid
from .._syntax.findings import Issue, quote
from .._syntax.numbers import NUMBER
from ..headers import S004, UNB, UNG
from .code_lists import check_codes, has_known_codes
from .elements import label

_QUANTITY = "6060"


def needs_check(segment: Segment) -> bool:
    """Says quickly whether `check_codes_and_dates` may find something in a valid segment."""
    if not has_known_codes(segment):
        return True
    if isinstance(segment, DateSegment):
        return not is_surely_valid(*segment._stated())
    return _has_quantity(segment._layout) and any(_check_quantity(segment))


@cache
def _has_quantity(layout: Layout) -> bool:
    """Says whether a segment has a quantity that its release defines as text."""
    values = (value for member in layout.members for value in member.values)
    return any(value.is_numeral and value.id == _QUANTITY for value in values)


def check_codes_and_dates(segment: Segment) -> Iterator[Issue]:
    """Reports a segment's unknown codes, impossible dates and non-numeric quantities."""
    yield from check_codes(segment)
    if isinstance(segment, DateSegment):
        yield from _check_date(segment)
    elif isinstance(segment, UNB | UNG):
        yield from _check_preparation(segment.date_and_time_of_preparation)
    else:
        yield from _check_quantity(segment)


def _check_date(segment: DateSegment) -> Iterator[Issue]:
    """Reports a DTM whose value does not fit its format code."""
    text, code = segment._stated()
    if text and (why := format_mismatch(text, code)):
        pattern = segment._layout.code_lists["2379"].get(code)
        format = f"{code} ({pattern})" if pattern else code
        message = f"{quote(text)} is not a value in format {format}: {why}"
        yield Issue("bad-date", message, element=1, component=2, element_id="2380")


def _check_quantity(segment: Segment) -> Iterator[Issue]:
    """Reports a quantity that is no number, in a release that defines it as text."""
    for holder, value, text in numerals_in(segment):
        if (
            value.id == _QUANTITY
            and value.kind != "n"
            and text
            and not NUMBER.fullmatch(text)
        ):
            message = f"{label(value)} is {quote(text)}; {value.format} allows that, but it is no number"
            members = enumerate(segment._layout.members, 1)
            element = next(n for n, member in members if value in member.values)
            issue = Issue("non-numeric-quantity", message, element, element_id=value.id)
            component = holder._layout.members.index(value) + 1
            yield issue if holder is segment else issue._replace(component=component)


def _check_preparation(stamp: S004 | None) -> Iterator[Issue]:
    """Reports an impossible date or time of preparation in a UNB or UNG.

    A value of the wrong length or type is skipped, since it has its error already.
    """
    if not isinstance(stamp, S004):
        return
    faults = [
        (component, id, f"the {name} {quote(text)} is impossible: {why}")
        for component, id, name, text, codes in (
            (1, "0017", "date", stamp.date, {6: "101", 8: "102"}),
            (2, "0019", "time", stamp.time, {4: "401"}),
        )
        if isinstance(text, str) and text.isascii() and text.isdigit()
        if (why := format_mismatch(text, codes.get(len(text), "")))
    ]
    if faults:
        component, id, _ = faults[0]
        message = "; ".join(text for _, _, text in faults)
        yield Issue("bad-date", message, element=4, component=component, element_id=id)
