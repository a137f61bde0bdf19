"""Cuts a document's rows into segment tables, and finds each row's place in its segment.

Every layout prints the ids of a segment in the directory's order, but may leave some out
or misprint them. So this searches for the reading of all rows that has the best score.
A tag above a table helps, but is not needed.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from typedifact import headers
from typedifact.tooling import Part
from typedifact.tooling.guides import Position

from ..guides.checked import MessageTable
from ..model.nodes import CompositeUse, segment_uses

_FITS = 2.0
_MISPRINTED = -0.2
_NO_PLACE = -1.0
_IN_UNKNOWN_SEGMENT = 0.3
_SKIPPED = -0.03
_ENTERS_COMPOSITE = -0.8
"""A component comes without the row of its composite."""
_ENTERS_MIDWAY = -2.0
_SKIPS_MANDATORY = -1.0
_UNHEADED = -5.0
_BEAM = 12.0
_TRAILERS = {"UNT": ("0074", "0062"), "UNE": ("0060", "0048"), "UNZ": ("0036", "0020")}

Headings = Mapping[str, float]
"""The tags that stand above a row, each with the score for starting a table of it there."""


class Place(NamedTuple):
    """Holds one id of a segment's definition. A composite has the component 0."""

    id: str
    at: Position
    required: bool


class Aligned(NamedTuple):
    """Holds the reading of one row."""

    tag: str
    starts_table: bool
    place: Place | None


class _Reading(NamedTuple):
    score: float
    last: Aligned
    before: "_Reading | None"


def places_of(table: MessageTable) -> dict[str, list[Place]]:
    """Lists the ids of each segment of a message, in the order in which guides print them."""
    found = _envelope_places()
    for tag in {use.tag: None for use in segment_uses(table.table)}:
        if not table.element_at(tag, (1, 1)):
            continue
        places = found.setdefault(tag, [])
        for n, member in enumerate(table.segment(tag).elements, 1):
            if isinstance(member, CompositeUse):
                places.append(Place(member.id, (n, 0), member.required))
            for c, component in enumerate(table.components(tag, n), 1):
                places.append(Place(component.id, (n, c), component.required))
    return found


def _envelope_places() -> dict[str, list[Place]]:
    """Lists the ids of each segment around a message, which no release defines."""
    found = {
        tag: [Place(id, (n, 1), True) for n, id in enumerate(ids, 1)]
        for tag, ids in _TRAILERS.items()
    }
    for layout in (headers.UNB._layout, headers.UNG._layout):
        places = found.setdefault(layout.id, [])
        for n, member in enumerate(layout.members, 1):
            if isinstance(member, Part):
                places.append(Place(member.id, (n, 0), member.required))
            for c, value in enumerate(member.values, 1):
                places.append(Place(value.id, (n, c), value.required))
    return found


def align(
    rows: Sequence[tuple[Sequence[str], Headings]],
    places: Mapping[str, list[Place]],
    one_table: bool = False,
) -> list[Aligned]:
    """Returns the reading of each row, given its ids and the tags that stand above it."""
    readings = {("", -1): _Reading(-9 * one_table, Aligned("", False, None), None)}
    users: dict[str, set[str]] = {}
    for tag, defined in places.items():
        for id, _, _ in defined:
            users.setdefault(id, set()).add(tag)
    for ids, headings in rows:
        best = max(readings.values(), key=lambda reading: reading.score)
        starts = [
            (key, own, 0.0, False)
            for key, own in readings.items()
            if own.score > best.score - _BEAM
        ]
        for tag in sorted({*headings, *(() if one_table else users.get(ids[-1], ()))}):
            starts.append(((tag, -1), best, headings.get(tag, _UNHEADED), True))
        readings = {}
        for (tag, index), before, start_score, is_new in starts:
            for end, score, place in _steps(ids, places.get(tag), index):
                total = before.score + start_score + score
                if (tag, end) not in readings or total > readings[tag, end].score:
                    readings[tag, end] = _Reading(
                        total, Aligned(tag, is_new, place), before
                    )
    result = []
    reading = max(readings.values(), key=lambda reading: reading.score)
    while reading.before:
        result.append(reading.last)
        reading = reading.before
    return result[::-1]


def _steps(
    ids: Sequence[str], places: list[Place] | None, last: int
) -> Iterator[tuple[int, float, Place | None]]:
    """Yields each place after `last` that a row may take, with its index and its score."""
    if places is None:
        yield last, _IN_UNKNOWN_SEGMENT, None
        return
    yield last, _NO_PLACE, None
    composites = {place.at[0]: place.id for place in places if not place.at[1]}
    current = places[last].at[0] if last >= 0 else 0
    skipped = 0.0
    for index, place in enumerate(places[last + 1 :], last + 1):
        element, component = place.at
        score = _FITS if place.id == ids[-1] else _MISPRINTED
        if ids[1:]:
            score -= 0 if composites.get(element) == ids[0] else 1
        elif element != current and element in composites and component:
            score += _ENTERS_COMPOSITE if component == 1 else _ENTERS_MIDWAY
        if place.id == ids[-1] or is_misprint(ids[-1], place.id):
            # Of a component's repeats, the first is meant if nothing else tells.
            yield index, score + skipped - component / 1000, place
        skipped += _SKIPPED
        if place.required and element not in composites:
            skipped += _SKIPS_MANDATORY


def is_misprint(printed: str, id: str) -> bool:
    """Says whether two ids differ in one digit, or in the order of their digits."""
    if printed[0].isalpha() != id[0].isalpha():
        return False
    differences = sum(one != other for one, other in zip(printed, id))
    return differences == 1 or (differences == 2 and sorted(printed) == sorted(id))
