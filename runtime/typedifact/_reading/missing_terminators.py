"""Finds the lost terminator behind a message's errors, by trying where one might belong.

A segment that lost its terminator runs on into the next, whose tag then stands inside it.
It is split there only if the message has errors, and only if that leaves fewer. So a
message that reads strictly is never changed.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from copy import copy
from functools import cache, partial
from itertools import islice

from .._model.layout import Layout
from .._model.message_data import TypedMessage
from .._rules.message_header import check_identifier
from .._rules.table import table_of
from .._scanning.blocks import LocatedSegment
from .._scanning.unparsed import UnparsedMessage
from .._scanning.unterminated import SplitPoint
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import errors_in, severity_of
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT, TAG
from .careful_message import MessageBuilder
from .dispatch import parse_if_valid
from .generated_support import ValueFaults

ClassFinder = Callable[[str], type[TypedMessage] | None]

_MAX_TRIALS = 12
_MAX_SEGMENTS_IN_TRIALS = 300_000  # each trial reads the whole message again
_MAX_SPLIT_POINTS = 1000
SMALL_MESSAGE = 1 << 17
"""Even a streaming reader holds a message of so many characters whole, to repair it."""
# No split may leave one of these inside a message: written back, it would end the message.
_ENVELOPE_TAG = re.compile("U[NI][BGHOEPTZ]")


def repair_terminators(
    unparsed: UnparsedMessage, class_for: ClassFinder = lambda _: None
) -> bool:
    """Splits the segments of a whole message that ran on, and says whether any did.

    `class_for` gives the class for an identifier, which a split in the header may change.
    """
    candidates = _split_points(unparsed, class_for(unparsed.identifier))
    points = list(islice(candidates, _MAX_SPLIT_POINTS))
    if not points:
        return False
    errors_as_sent = cache(partial(_count_errors, unparsed, [], class_for))
    # If the trailer counts more segments than there are, there is surely an error.
    if unparsed.surplus() >= 0 and not errors_as_sent():
        return False
    # The likeliest points are tried first: all together, and then one by one.
    marked = [point for point in points if point.is_marked]
    others = [point for point in points if point not in marked]
    trials = [marked] if len(marked) > 1 else []
    trials += [[point] for point in marked + others]
    affordable = min(_MAX_TRIALS, _MAX_SEGMENTS_IN_TRIALS // unparsed.count)
    chosen: list[SplitPoint] = []
    fewest = None
    for trial in trials[: max(1, affordable)]:
        if trial[0] in chosen:
            continue
        errors = _count_errors(unparsed, chosen + trial, class_for)
        if not errors or errors < (fewest or errors_as_sent()):
            fewest = errors
            chosen += trial
        if not errors:
            break
    if chosen:
        unparsed.repair(chosen)
    return bool(chosen)


def _split_points(
    unparsed: UnparsedMessage, cls: type[TypedMessage] | None
) -> Iterator[SplitPoint]:
    """Yields each place inside a segment where a tag stands, followed by an element."""
    pattern = _tag_inside(cls._layout if cls else None)
    run_ons = {(id(located.block), located.position) for located, _ in unparsed.run_ons}
    header = unparsed.start
    for segments in unparsed.ranges:
        block = segments.block
        plain = block.plain
        position = segments.position
        tag_start = segments.start + 1
        for match in pattern.finditer(plain, segments.start, segments.end):
            position += plain.count(SEGMENT, tag_start, match.start(1))
            tag_start = match.start(1)
            start = plain.rindex(SEGMENT, 0, tag_start) + 1
            text = plain[start : plain.index(SEGMENT, start)]
            point = SplitPoint(LocatedSegment(text, block, position), tag_start - start)
            is_header = block is header.block and position == header.position
            # A value such as PAC may only look like a tag, and so may any word if there is
            # no table. So we need more evidence before we split there.
            if plain[tag_start - 1] in ELEMENT + COMPONENT:
                is_likely = (id(block), position) in run_ons
            else:
                is_first = is_header and match[1] == "BGM"
                is_likely = cls is not None or is_first or point.is_marked
            if is_likely and (is_header or not _ENVELOPE_TAG.match(text)):
                yield point


@cache
def _tag_inside(layout: Layout | None) -> re.Pattern[str]:
    """Returns the pattern of a tag of the table, or else any tag, inside a segment.

    It starts at the separator after the tag, since a search for a literal is fast.
    """
    tags = "|".join(sorted(table_of(layout).tags)) if layout else "[A-Z]{3}"
    inside = f"(?!{_ENVELOPE_TAG.pattern})({tags})"
    return re.compile(f"{ELEMENT}(?<=[^{SEGMENT}]{TAG.pattern}.)(?<={inside}.)")


def _count_errors(
    unparsed: UnparsedMessage, points: list[SplitPoint], class_for: ClassFinder
) -> int:
    """Counts the errors that these splits would leave, and each miscounted segment as one."""
    trial = copy(unparsed)
    trial.split_at(points, FindingCollector())
    rejoined = 0
    cls = class_for(trial.identifier)
    faults = ValueFaults()
    if cls and parse_if_valid(cls, trial, faults) is None:
        faults.issues.clear()
        builder = MessageBuilder(cls, trial)
        deque(builder.steps(trial.ranges), maxlen=0)
        rejoined = builder.rejoined
    errors = errors_in(trial.findings.kept)
    codes = [error.code for error in errors if error.code != "lost-terminator"]
    for issues in faults.issues.values():
        codes += [issue.code for issue in issues if severity_of(issue.code) == "error"]
    count = len(codes)
    if cls and check_identifier(trial.identifier, cls):
        count += 1
    return count + abs(trial.miscount(rejoined))
