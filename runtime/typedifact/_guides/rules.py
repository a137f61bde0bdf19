"""Runs the rules that a program has registered on a guide's class."""

from collections.abc import Callable, Iterator

from .._model.garbage_collection import gc_as_it_was
from .._syntax.errors import UsageError
from .._syntax.findings import Issue, quote
from .._writing.values import type_name
from .careful_reading import FieldValues
from .data import Breach, GuideData, Rule
from .findings import GuideFindings
from .variants import issue_at


def apply_rules(
    rules: list[Rule],
    item: GuideData,
    fields: Callable[[], FieldValues],
    findings: GuideFindings,
) -> None:
    """Reports each breach at the segment of its field. `fields` is called only if there is one."""
    with gc_as_it_was():
        breaches = [
            (rule, breach) for rule in rules for breach in _run(rule, item, findings)
        ]
    if not breaches:
        return
    origins = dict(_origins(item, fields()))
    for rule, breach in breaches:
        name = _name_of(rule)
        if not isinstance(breach, Breach) or id(breach.item) not in origins:
            raise UsageError(
                f"the rule {name} must yield a Breach about the message or a part of it, not {breach!r}"
            )
        if breach.field and not hasattr(breach.item, breach.field):
            raise UsageError(
                f"the rule {name} yields a Breach, but {type_name(breach.item)} has no field {breach.field!r}"
            )
        _report(breach, origins[id(breach.item)], findings)


def _name_of(rule: Rule) -> str:
    return getattr(rule, "__name__", repr(rule))


def _run(rule: Rule, item: GuideData, findings: GuideFindings) -> Iterator[Breach]:
    """Yields a rule's breaches. If it cannot calculate with the message's values, that is one.

    Any other exception is passed on, since its cause need not be in the message.
    """
    try:
        yield from rule(item) or ()
    except ArithmeticError as error:
        why = f"the rule {_name_of(rule)} cannot calculate with the values of this message"
        yield Breach(item, None, f"{why} ({type(error).__name__})")
    except Exception as error:
        message = findings.message
        place = f"message {quote(str(message.reference))}"
        if envelope := message.envelope:
            sender = quote(envelope.sender.identification)
            place += f" of interchange {quote(envelope.reference)} from {sender}"
        error.add_note(f"The rule {_name_of(rule)} raised this at {place}.")
        raise


def _report(breach: Breach, origin: FieldValues, findings: GuideFindings) -> None:
    """Reports a breach at its field, or where the segment of that field is lacking."""
    issue = Issue("broken-rule", breach.message)
    name = breach.field or ""
    if name not in origin.places and name in origin.gaps:
        findings.add_at_gap(*origin.gaps[name], issue, breach.severity)
        return
    segment = findings.message._header()
    path = segment._layout.id
    if place := origin.places.get(name) or origin.places.get(""):
        segment, line, field = place
        path = line.row.path
        if field:
            issue = issue_at(line, field.at, issue.code, issue.message)
    findings.add(segment, issue, path, severity=breach.severity)


def _origins(item: object, fields: object) -> Iterator[tuple[int, FieldValues]]:
    """Pairs the id of each object in a message with the values that it was made from."""
    if isinstance(fields, FieldValues) and item is not None:
        yield id(item), fields
        for name, inner in fields.items():
            yield from _origins(getattr(item, name), inner)
    elif isinstance(fields, list) and isinstance(item, list):
        for pair in zip(item, fields):
            yield from _origins(*pair)
