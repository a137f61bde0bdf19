"""Finds what is allowed in a guide, but will not do what its author expects."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time

from typedifact.guide_support import DateTime
from typedifact.tooling import DATE_FORMATS
from typedifact.tooling.guides import InvalidValue

from .checked import CheckedGuide, PlacedMessage
from .tree import GuideLine, HoleSlot, all_lines

# A Monday at midnight that starts its month and its year, so every format holds it whole.
_START = datetime(2024, 1, 1)
_SAMPLES: dict[str, list[date | time]] = {
    "date": [_START.date()],
    "datetime": [_START, _START.replace(tzinfo=UTC)],
    "moment": [_START.date(), _START, _START.replace(tzinfo=UTC)],
    "time": [time(), time(tzinfo=UTC)],
}


def notes_on_dates(guide: CheckedGuide) -> list[str]:
    """Returns a note for each date that cannot be written back as it was sent."""
    notes = (
        f"{line.origin}:{hole.column}: {note}"
        for checked in guide.messages
        for placed in checked.tables
        for line in all_lines(checked.message.lines)
        for hole in line.holes
        for note in _notes(placed, line, hole)
    )
    return list(dict.fromkeys(notes))


def notes_on_presence(guide: CheckedGuide) -> list[str]:
    """Returns a note for each optional line that is not written back if it comes without values."""
    return [
        f"{line.origin}:{line.field_column}: a {line.tag} that comes without values is not written back, since no field would show that it was sent; to keep it, give the line a class, as in `{line.tag.lower()}: {line.tag.title()}`"
        for checked in guide.messages
        for line in all_lines(checked.message.lines)
        if (line.min_occurs, line.max_occurs, line.class_name) == (0, 1, "")
        and checked.own_fields[line]
        and any(_is_valid_without_values(placed, line) for placed in checked.tables)
    ]


def _is_valid_without_values(placed: PlacedMessage, line: GuideLine) -> bool:
    """Says whether a line's segment still says something if all its fields are empty."""
    pattern = placed.pattern(line)
    has_literal = any(at[0] not in pattern.optional for at in pattern.literals)
    return has_literal and _needs_no_value(placed, line)


def _needs_no_value(placed: PlacedMessage, line: GuideLine) -> bool:
    """Says whether a line and the mandatory lines under it can do without any field."""
    pattern = placed.pattern(line)
    return all(pattern.may_lack(hole.at) for hole in line.holes) and all(
        not child.class_name and _needs_no_value(placed, child)
        for child in line.children
        if child.min_occurs
    )


def _notes(placed: PlacedMessage, line: GuideLine, hole: HoleSlot) -> Iterator[str]:
    pattern = placed.pattern(line)
    field = pattern.field_at(hole.at)
    if field is None or not isinstance(kind := field.kind, DateTime):
        return
    codes = pattern.formats_of(field)
    probes = {code: _probe(kind, code) for code in codes}
    for code in (code for code, probe in probes.items() if probe is None):
        has_zone = kind.type == "date" and set(DATE_FORMATS[code]) & set("zZ")
        cure = (
            "make it a datetime" if has_zone else "leave the type out to get the text"
        )
        yield f"{hole.name} can be read in format {code}, but never written: a {hole.type} has no {'time zone' if has_zone else 'shift or period'}; {cure}"
    if pattern.format_beside(field) not in pattern.literals:
        return
    for code, probe in probes.items():
        written = code if probe is None else kind.format_for(probe, codes)
        if _period(written) != _period(code):
            listed = "|".join(codes)
            mark = "?" if hole.optional else ""
            cure = f"{{{hole.name}{mark}: {hole.type}}}:{{{hole.name}_format{mark}: {listed}}}"
            yield f"{listed} cannot tell a {_period(code)} from a {_period(written)}, so a value sent in {code} may be written back in {written}; to keep the format, write {cure}"
            return


def _probe(kind: DateTime, code: str) -> date | time | None:
    """Returns a value that a format can hold; None if the type has no such value."""
    for value in _SAMPLES[kind.type]:
        with suppress(InvalidValue):
            kind.write(value, code)
            return value
    return None


def _period(code: str) -> str:
    """Names the stretch of time that a value in a format stands for."""
    names = {
        "H": "time",
        "dju": "day",
        "Ww": "week",
        "ab": "part of a month",
        "m": "month",
        "psq": "part of a year",
    }
    letters = set(DATE_FORMATS[code])
    return next((name for own, name in names.items() if letters & set(own)), "year")
