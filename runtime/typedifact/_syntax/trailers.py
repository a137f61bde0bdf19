"""Checks trailers on reading, and builds them on writing.

A trailer, such as UNT, counts what it closes and repeats the reference of its header.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .dialect import Dialect, Separators
from .findings import Issue, counted, quote
from .plain import (
    COMPONENT,
    ELEMENT,
    REPEAT,
    RESERVED,
    Elements,
    as_one_occurrence,
    put_value,
    split_segment,
    value_at,
)

_COUNT = re.compile(r"[0-9]{1,18}")
_VALUE = f"[^{RESERVED}]+"
TRAILER_WITH_COLON = re.compile(
    f"U(?:N[TEZP]|IT)(?:{ELEMENT}{_VALUE}{COMPONENT}|{COMPONENT}{_VALUE}[{ELEMENT}{COMPONENT}]){_VALUE}"
)
"""Matches a trailer with a component separator, such as `UNT+5:1`. UIZ may have one."""


@dataclass(frozen=True, slots=True)
class Trailer:
    """Describes a kind of trailer. Each `_at` is an element's position, and `_id` its number."""

    tag: str
    holder: str
    """What the trailer closes, as findings call it."""
    count_at: int
    count_id: str
    reference_at: int
    reference_id: str
    header_reference_at: int
    optional: bool = False
    """Whether the count and the reference may be left out."""


TRAILER_OF = {
    "UNH": Trailer("UNT", "message", 1, "0074", 2, "0062", 1),
    "UNG": Trailer("UNE", "group", 1, "0060", 2, "0048", 5),
    "UNB": Trailer("UNZ", "interchange", 1, "0036", 2, "0020", 5),
    "UNO": Trailer("UNP", "object", 1, "0810", 2, "0800", 1),
    "UIH": Trailer("UIT", "message", 2, "0074", 1, "0340", 2, optional=True),
    "UIB": Trailer("UIZ", "interchange", 2, "0036", 1, "S302", 2, optional=True),
}

MIXED_ENVELOPE = Issue(
    "mixed-envelope", "groups and messages outside groups share one interchange"
)


def split_service(plain: str, dialect: Dialect) -> Elements:
    """Splits a header or trailer as it was meant, so that `UNT+5:1` reads as `UNT+5+1`."""
    if COMPONENT in plain and TRAILER_WITH_COLON.fullmatch(plain):
        return split_segment(plain.replace(COMPONENT, ELEMENT))
    elements = split_segment(plain)
    if REPEAT in plain:
        # Nothing that identifies or counts may repeat, so here the separator is data.
        separator = dialect.repetition or "*"
        return [[as_one_occurrence(e, separator)] if e else e for e in elements]
    return elements


def trailer_of(header: Elements) -> Trailer:
    return TRAILER_OF[header[0][0][0]]


def reference_of(header: Elements) -> str:
    """Returns the reference in a header, which its trailer must repeat."""
    return value_at(header, trailer_of(header).header_reference_at)


def reference_in(plain: str, dialect: Dialect) -> str:
    """Returns the `reference_of` a header in plain form, without splitting all of it."""
    position = TRAILER_OF[plain[:3]].header_reference_at
    elements = plain.split(ELEMENT, position + 1)
    if position < len(elements) and elements[position].isprintable():
        return elements[position]
    return reference_of(split_service(plain, dialect))


def identifier_of(header: Elements) -> str:
    """Returns a message header's type, version, release, agency and association code."""
    tag = value_at(header, 0)
    position = 1 if tag == "UIH" else 2
    is_there = position < len(header) and header[position]
    return identifier_from(tag, header[position][0] if is_there else [])


def identifier_from(tag: str, components: list[str]) -> str:
    """Returns the message identifier, given the components of UNH's S009 or UIH's S306."""
    parts = components[:3] + components[4:6] if tag == "UIH" else components[:5]
    return ":".join(parts).rstrip(":")


def check_trailer(
    header: Elements, trailer: Elements, count: int, unit: str, objects: int = 0
) -> Iterator[Issue]:
    """Checks a trailer against its header and a count, of which some may be `objects`."""
    kind = trailer_of(header)
    stated = value_at(trailer, kind.count_at)
    stated_count = int(stated) if _COUNT.fullmatch(stated) else None
    if (stated or not kind.optional) and stated_count != count:
        said = quote(stated) if stated_count is None else counted(stated_count, unit)
        held = str(count)
        if objects:
            said = said.partition(f" {unit}")[0]
            held = f"{counted(count - objects, unit)} and {counted(objects, 'object')}"
        message = f"{kind.tag} says {said}; the {kind.holder} has {held}"
        yield Issue("wrong-count", message, kind.count_at, element_id=kind.count_id)
    position = kind.reference_at
    stated = value_at(trailer, position)
    reference = reference_of(header)
    if (stated or not kind.optional) and stated != reference:
        message = f"{kind.tag} has the reference {quote(stated)}; {header[0][0][0]} has {quote(reference)}"
        yield Issue("wrong-reference", message, position, element_id=kind.reference_id)
    yield from check_trailer_shape(kind, trailer)


def check_trailer_separators(plain: str, separators: Separators) -> Iterator[Issue]:
    """Reports a trailer in which a component separator stands for an element separator."""
    if TRAILER_WITH_COLON.fullmatch(plain):
        meant = separators.element.join(re.split(f"[{ELEMENT}{COMPONENT}]", plain))
        message = (
            f"{plain[:3]} has no components; {separators.component!r} probably stands for "
            f"{separators.element!r}: {quote(meant)}"
        )
        yield Issue("too-many-components", message, 1)


def check_trailer_shape(kind: Trailer, trailer: Elements) -> Iterator[Issue]:
    """Reports a trailer that has more than its two values. UIZ may have more."""
    if kind.tag == "UIZ":
        return
    if len(trailer) > 3:
        message = f"{kind.tag} has {len(trailer) - 1} elements; expected 2"
        yield Issue("too-many-elements", message, 3)
    for position, occurrences in enumerate(trailer[1:3], 1):
        if sum(map(len, occurrences)) > 1:
            message = f"element {position} of {kind.tag} has several values; expected 1"
            yield Issue("too-many-components", message, position, component=2)


def expected_trailer(kind: Trailer, count: int, reference: str) -> str | None:
    """Returns the right trailer in plain form. One that equals it needs no further check.

    The result is None where that does not hold: for UIT and UIZ, for a count of 0, and
    for a reference that is empty or has a control character.
    """
    if kind.optional or not (count and reference and reference.isprintable()):
        return None
    return f"{kind.tag}{ELEMENT}{count}{ELEMENT}{reference}"


def split_expected_trailer(trailer: str) -> Elements:
    """Splits the result of `expected_trailer`, faster than `split_segment` would."""
    tag, count, reference = trailer.split(ELEMENT)
    return [[[tag]], [[count]], [[reference]]]


def has_own_spelling(as_read: Elements | None) -> bool:
    """Says whether a trailer that was read may have leading zeros or extra values to keep."""
    match as_read:
        case None:
            return False
        case [[[_]], [[count]], [[_]]]:
            return count.startswith("0")
    return True


def make_trailer(header: Elements, count: int, as_read: Elements | None) -> Elements:
    """Builds the right trailer for a header and a count.

    If a trailer was read, its leading zeros, its omissions and its extra values are
    kept.
    """
    kind = trailer_of(header)
    trailer = [[*map(list, element)] for element in as_read or []]
    put_value(trailer, 0, 1, 1, kind.tag)
    keep_omissions = kind.optional and as_read is not None
    stated = value_at(trailer, kind.count_at)
    if stated or not keep_omissions:
        width = len(stated) if stated[:1] == "0" and _COUNT.fullmatch(stated) else 1
        put_value(trailer, kind.count_at, 1, 1, str(count).zfill(width))
    if value_at(trailer, kind.reference_at) or not keep_omissions:
        reference = value_at(header, kind.header_reference_at)
        put_value(trailer, kind.reference_at, 1, 1, reference)
    return trailer
