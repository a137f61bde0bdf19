"""Runs the rules that a program has registered on a guide's class, and places their breaches."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from .._model.garbage_collection import gc_as_it_was
from .._syntax.errors import UsageError
from .._syntax.findings import Issue, quote
from .._writing.values import type_name
from .binding import BoundLine
from .data import Breach, GuideData, Rule
from .segment_faults import issue_at

Visit = tuple[BoundLine, Any, bool]
"""A line, where the reader or the writer met it, and whether its segment was there."""
Places = dict[int, list[list[Visit]]]
"""The visits that each object's fields come from, by its id, for each time that it occurs."""


class Place(NamedTuple):
    """Says where a breach is reported. Without a line, that is the message's header."""

    issue: Issue
    line: BoundLine | None = None
    where: Any = None
    is_there: bool = True


def breaches_in(
    rules: list[Rule], item: GuideData, places: Places, reference: str
) -> Iterator[tuple[Breach, Place]]:
    """Runs the rules on a message, and yields each breach with the place of its field."""
    with gc_as_it_was():
        found = [(rule, one) for rule in rules for one in _run(rule, item, reference)]
    seen: Counter[object] = Counter()
    for rule, breach in found:
        name = _name_of(rule)
        if not isinstance(breach, Breach) or id(breach.item) not in places:
            raise UsageError(
                f"the rule {name} must yield a Breach about the message or a part of it, not {breach!r}"
            )
        if breach.field and not hasattr(breach.item, breach.field):
            raise UsageError(
                f"the rule {name} yields a Breach, but {type_name(breach.item)} has no field {breach.field!r}"
            )
        # A list may hold one object several times, and a rule then finds it as often.
        occurrences = places[id(breach.item)]
        key = id(rule), id(breach.item), breach.field, breach.message
        visits = occurrences[seen[key] % len(occurrences)]
        seen[key] += 1
        yield breach, _place(breach, visits, is_message=breach.item is item)


def _place(breach: Breach, visits: list[Visit], is_message: bool) -> Place:
    """Finds the segment of a breach's field, or where it is lacking; or else the object's own."""
    issue = Issue("broken-rule", breach.message)
    name = breach.field
    for n, (line, where, is_there) in enumerate(visits):
        is_own = n == 0 and not is_message
        if not (
            name in line.line.inner_fields if is_own else name in line.line.outer_fields
        ):
            continue
        field = next((field for field in line.fields if field.name == name), None)
        if field and is_there:
            return Place(issue_at(line, field.at, *issue[:2]), line, where)
        if not is_there or (name == line.line.field and not is_own):
            return Place(issue, line, where, is_there)
    return Place(issue) if is_message else Place(issue, *visits[0])


def _name_of(rule: Rule) -> str:
    return getattr(rule, "__name__", repr(rule))


def _run(rule: Rule, item: GuideData, reference: str) -> Iterator[Breach]:
    """Yields a rule's breaches. If it cannot calculate with the message's values, that is one.

    Any other exception is passed on, since its cause need not be in the message.
    """
    try:
        yield from rule(item) or ()
    except ArithmeticError as error:
        why = f"the rule {_name_of(rule)} cannot calculate with the values of this message"
        yield Breach(item, None, f"{why} ({type(error).__name__})")
    except Exception as error:
        place = f"message {quote(str(reference))}"
        if envelope := item.envelope:
            sender = quote(envelope.sender.identification)
            place += f" of interchange {quote(envelope.reference)} from {sender}"
        error.add_note(f"The rule {_name_of(rule)} raised this at {place}.")
        raise
