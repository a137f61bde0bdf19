"""Types the headers of interchanges and groups, and checks them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._model.kept import Kept
from .._scanning.blocks import Spot, finding_at
from .._scanning.frames import Event, Service
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully

_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}


class Header(NamedTuple):
    segment: UNB | UIB | UNG
    kept: Kept
    spot: Spot


def with_headers(events: Iterable[Event]) -> Iterator[Event | Header]:
    """The events, with a Header and its findings for each UNB, UIB and UNG."""
    for event in events:
        if isinstance(event, Service) and event.spot and event.tag in _CLASSES:
            spot, kept = event.spot, Kept()
            segment, issues = read_carefully(
                _CLASSES[event.tag], spot.text, spot.block.dialect, kept
            )
            yield Header(segment, kept, spot)
            yield from (finding_at(spot, issue) for issue in issues)
        else:
            yield event
