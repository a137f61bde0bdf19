"""What `validate` looks for in a segment whose syntax is sound: codes, dates, quantities."""

from collections.abc import Iterator
from functools import cache

from .._model.amounts import numerals_in
from .._model.dates import DateSegment
from .._model.layout import Layout, Segment
from .._syntax.date_formats import mismatch, plainly_fits
from .._syntax.findings import Issue, quote
from .._syntax.numbers import NUMBER
from ..headers import S004, UNB, UNG
from .code_lists import check_codes, has_known_codes
from .elements import label


def is_doubtful(segment: Segment) -> bool:
    """Whether `check_codes_and_dates` may find something in a sound segment."""
    if not has_known_codes(segment):
        return True
    if isinstance(segment, DateSegment):
        return not plainly_fits(*segment._stated())
    return _has_quantity(segment._layout) and any(_check_quantity(segment))


@cache
def _has_quantity(layout: Layout) -> bool:
    return any(
        v.is_numeral and v.id == "6060" for m in layout.members for v in m.values
    )


def check_codes_and_dates(segment: Segment) -> Iterator[Issue]:
    yield from check_codes(segment)
    if isinstance(segment, DateSegment):
        yield from _check_date(segment)
    elif isinstance(segment, UNB | UNG):
        yield from _check_preparation(segment.date_and_time_of_preparation)
    else:
        yield from _check_quantity(segment)


def _check_date(segment: DateSegment) -> Iterator[Issue]:
    text, code = segment._stated()
    if text and (why := mismatch(text, code)):
        pattern = segment._layout.code_lists["2379"].get(code)
        format = f"{code} ({pattern})" if pattern else code
        message = f"{quote(text)} is not a value in format {format}: {why}"
        yield Issue("bad-date", message, 1, None, 2, "2380")


def _check_quantity(segment: Segment) -> Iterator[Issue]:
    for holder, value, text in numerals_in(segment):
        if value.id == "6060" and text and not NUMBER.fullmatch(text):
            message = f"{label(value)} is {quote(text)}; {value.format} allows that, but it is no number"
            element = next(
                n for n, m in enumerate(segment._layout.members, 1) if value in m.values
            )
            component = (
                None if holder is segment else holder._layout.members.index(value) + 1
            )
            yield Issue(
                "non-numeric-quantity", message, element, None, component, value.id
            )


def _check_preparation(stamp: S004 | None) -> Iterator[Issue]:
    """A value of the wrong length or type has its error already."""
    if not isinstance(stamp, S004):
        return
    faults = [
        (component, id, f"the {name} {quote(text)} is impossible: {why}")
        for component, id, name, text, codes in (
            (1, "0017", "date", stamp.date, {6: "101", 8: "102"}),
            (2, "0019", "time", stamp.time, {4: "401"}),
        )
        if isinstance(text, str) and text.isascii() and text.isdigit()
        if (why := mismatch(text, codes.get(len(text), "")))
    ]
    if faults:
        component, id, _ = faults[0]
        yield Issue(
            "bad-date", "; ".join(text for _, _, text in faults), 4, None, component, id
        )
