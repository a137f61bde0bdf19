"""Finds the lost terminator behind a message's errors, by trying where one might belong.

A cut is made only in a message that has errors, and only if it leaves fewer. So what
reads strictly is never changed.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import TypeVar

from .._model.layout import Layout
from .._model.message import TypedMessage
from .._rules.message_header import check_identifier
from .._rules.table import table_of
from .._scanning.blocks import LocatedSegment
from .._scanning.unparsed import UnparsedMessage
from .._scanning.unterminated import SplitPoint
from .._syntax.errors import UnreadableError
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import errors_in
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT, TAG
from .careful_message import Builder
from .dispatch import parse_if_valid

E = TypeVar("E")
ClassFinder = Callable[[str], type[TypedMessage] | None]

_TRIALS, _SEGMENTS_IN_TRIALS, _MOST_CUTS = 12, 300_000, 1000
_SMALL = 1 << 17  # characters
# No cut may leave one of these inside a message: written back, it would end the message.
_ENVELOPE_TAG = re.compile("U[NI][BGHOEPTZ]")
_FROM_THE_ENVELOPE = ("duplicate-reference", "missing-segment", "truncated")


def repair_terminators(
    unparsed: UnparsedMessage, class_for: ClassFinder = lambda _: None
) -> bool:
    """Cut the segments of a whole frame that ran on into others; say whether any did."""
    cuts = list(islice(_suspects(unparsed, class_for(unparsed.identifier)), _MOST_CUTS))
    best = _faults(unparsed, [], class_for) if cuts else 0
    if not best:
        return False
    marked = [cut for cut in cuts if cut.is_marked]
    trials = [marked] if len(marked) > 1 else []
    trials += [[cut] for cut in (*marked, *(cut for cut in cuts if cut not in marked))]
    chosen: list[SplitPoint] = []
    for trial in trials[: max(1, min(_TRIALS, _SEGMENTS_IN_TRIALS // unparsed.count))]:
        if best and trial[0] not in chosen:
            faults = _faults(unparsed, chosen + trial, class_for)
            if faults < best:
                best, chosen = faults, chosen + trial
    if chosen:
        _adopt(unparsed, chosen)
    return bool(chosen)


def _adopt(unparsed: UnparsedMessage, cuts: list[SplitPoint]) -> None:
    mended = unparsed.recut(cuts, unparsed.findings.emptied())
    for finding in unparsed.findings.kept:
        if finding.code in _FROM_THE_ENVELOPE:
            number = 1 if finding.segment_number == 1 else mended.count + 1
            mended.findings.add(replace(finding, segment_number=number))
    unparsed.become(mended)


def _suspects(
    unparsed: UnparsedMessage, cls: type[TypedMessage] | None
) -> Iterator[SplitPoint]:
    """Each tag, followed by an element, that stands inside a segment."""
    pattern = _tag_inside(cls._layout if cls else None)
    noted = {(id(located.block), located.position) for located, _ in unparsed.run_ons}
    for run in unparsed.runs:
        block, plain, position, seen = (
            run.block,
            run.block.plain,
            run.position,
            run.start + 1,
        )
        for match in pattern.finditer(plain, run.start, run.end):
            position += plain.count(SEGMENT, seen, match.start(1))
            seen, start = match.start(1), plain.rindex(SEGMENT, 0, match.start(1)) + 1
            cut = SplitPoint(
                LocatedSegment(
                    plain[start : plain.index(SEGMENT, start)], block, position
                ),
                seen - start,
            )
            # A whole value such as PAC, or without a table any word, takes more evidence.
            if plain[seen - 1] in ELEMENT + COMPONENT:
                is_likely = (id(block), position) in noted
            else:
                is_first = run is unparsed.runs[0] and match[1] == "BGM"
                is_likely = cls is not None or is_first or cut.is_marked
            is_header = (
                block is unparsed.start.block and position == unparsed.start.position
            )
            if is_likely and (is_header or not _ENVELOPE_TAG.match(cut.located.text)):
                yield cut


@cache
def _tag_inside(layout: Layout | None) -> re.Pattern[str]:
    """It starts at the separator after the tag, since a search for a literal is quick."""
    tags = "|".join(sorted(table_of(layout).tags)) if layout else "[A-Z]{3}"
    inside = f"(?!{_ENVELOPE_TAG.pattern})({tags})"
    return re.compile(f"{ELEMENT}(?<=[^{SEGMENT}]{TAG.pattern}.)(?<={inside}.)")


def _faults(
    unparsed: UnparsedMessage, cuts: list[SplitPoint], class_for: ClassFinder
) -> int:
    """What would still be wrong with the message, each miscounted segment included."""
    trial, rejoined = unparsed.recut(cuts, FindingCollector()), 0
    cls = class_for(trial.identifier)
    if cls and parse_if_valid(cls, trial) is None:
        builder = Builder(cls, trial)
        deque(builder.steps(trial.runs), maxlen=0)
        rejoined = builder.rejoined
    faults = sum(
        error.code != "lost-terminator" for error in errors_in(trial.findings.kept)
    )
    faults += bool(cls and check_identifier(trial.identifier, cls))
    return faults + abs(trial.miscount(rejoined))


def held_if_small(events: Iterator[E], is_live: bool) -> Iterator[E]:
    """For a consumer that streams: a small message comes whole, so that it can be mended."""
    held = None
    try:
        for event in events:
            if isinstance(event, UnparsedMessage) and not (
                event.done or is_live or event.size > _SMALL
            ):
                held = event
            else:
                held = None if isinstance(event, UnparsedMessage) else held
                yield event
    except UnreadableError:
        if held:
            yield held
        raise
