"""Makes up an object of any generated class, and tries again until it is valid."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import TypeVar, get_args, get_type_hints

from .._guides.data import GuidePart, generated_for, rules_of
from .._guides.lines import SegmentLine, Table, items_at
from .._messages.message import Message
from .._model.layout import Node
from .._public.guide_message import GuideMessage
from .._syntax.errors import UsageError
from .._syntax.findings import Finding
from .choices import Choices, Draw
from .filler import Filler
from .guide_sample import GuideSample

T = TypeVar("T")
Attempt = tuple[T, list[Finding]]
"""What was made up, and what is wrong with it."""

_ATTEMPTS = 100
_PLAIN_ATTEMPTS = 5
"""These differ only in their values. Later ones also have other rows and codes."""
_SEED_STEP = 1_000_003
_DRAWN_ATTEMPTS = 3


def sample_of(cls: type, seed: int, full: bool) -> object:
    """Returns a valid and plausible object."""
    return _first_valid(cls, _maker(cls), seed, full)


def drawn_object(cls: type, draw: Draw) -> object | None:
    """Returns a valid object with awkward values, or None if the numbers lead to none."""
    make = _maker(cls)
    for _ in range(_DRAWN_ATTEMPTS):
        item, findings = make(Choices(draw=draw, is_awkward=True))
        if not any(map(_disqualifies, findings)):
            return item
    # A strict rule refuses most awkward objects, and would starve Hypothesis.
    with suppress(UsageError):
        return _first_valid(cls, make, draw(_SEED_STEP), full=False)
    return None


def guide_sample(cls: type[GuideMessage], table: Table, full: bool) -> GuideSample:
    """Returns the sample of a guide's class in one of its tables, with its text."""

    def make(choices: Choices) -> Attempt[GuideSample]:
        made = GuideSample(cls, [table], choices)
        return made, made.findings

    return _first_valid(cls, make, 0, full)


def _first_valid(
    cls: type, make: Callable[[Choices], Attempt[T]], seed: int, full: bool
) -> T:
    """Returns the first attempt without findings, or else the first that only has warnings."""
    with_warnings: list[T] = []
    faults: list[Finding] = []
    for number, choices in enumerate(_choices(seed, full), 1):
        item, findings = make(choices)
        if not findings:
            return item
        if own := list(filter(_disqualifies, findings)):
            if not faults:
                faults, refused = own, item
        else:
            with_warnings.append(item)
        if with_warnings and number >= _PLAIN_ATTEMPTS:
            return with_warnings[0]
    raise _refusal(cls, refused, faults)


def _choices(seed: int, full: bool) -> Iterator[Choices]:
    """Yields the choices for each attempt, from the most plausible to the least."""
    random = Random(seed)
    for number in range(_ATTEMPTS):
        draw = random.randrange if number >= _PLAIN_ATTEMPTS else None
        yield Choices(seed + number * _SEED_STEP, full, draw, number >= _ATTEMPTS / 2)


def _disqualifies(finding: Finding) -> bool:
    """Says whether an object with this finding is invalid, or would be read back as another."""
    return finding.severity == "error" or finding.code == "ambiguous-position"


def _refusal(cls: type, item: object, faults: list[Finding]) -> UsageError:
    """Returns the error for a class of which every attempt failed, with the cure."""
    start = f"there is no sample of {cls.__name__}: none of {_ATTEMPTS} made-up objects was valid"
    fault = next((f for f in faults if f.code != "broken-rule"), faults[0])
    if fault.code == "broken-rule" and isinstance(item, GuideMessage):
        cure = (
            f"Register {_broken_rules(item)} on a subclass, and sample the generated class; "
            "then set the fields that the rule is about"
        )
    else:
        cure = "If a valid message exists, read it with `parse`; otherwise correct the guide or the table there"
    return UsageError(f"{start}. The first had this fault:\n{fault}\n{cure}.", faults)


def _broken_rules(item: GuideMessage) -> str:
    """Names the rules that refuse an object."""
    names = []
    for rule in rules_of(type(item)):
        with suppress(ArithmeticError):  # that counts as a breach
            if all(breach.severity != "error" for breach in rule(item) or ()):
                continue
        names.append(f"the rule {getattr(rule, '__name__', rule)}")
    return " and ".join(names) or "the rule"


def _maker(cls: type) -> Callable[[Choices], Attempt[object]]:
    """Returns the function that makes one attempt at a class."""
    if isinstance(cls, type) and issubclass(cls, Node) and hasattr(cls, "_layout"):

        def make_node(choices: Choices) -> Attempt[object]:
            node = Filler(cls, choices).node(cls)
            return node, node.validate() if isinstance(node, Message) else []

        return make_node
    message, route = _message_and_route(cls)
    path = ".".join(line.field for line in route if line.field)

    def make_with_guide(choices: Choices) -> Attempt[object]:
        made = GuideSample(message, generated_for(message).guide.tables, choices, route)
        if path and not any(map(_disqualifies, made.findings)):
            return items_at(made.item, path)[0], made.findings
        return made.item, made.findings

    return make_with_guide


def _message_and_route(cls: type) -> tuple[type[GuideMessage], list[SegmentLine]]:
    """Returns the message of a guide that is or holds a class, and the lines that lead to it."""
    if isinstance(cls, type) and issubclass(cls, GuidePart):
        if issubclass(cls, GuideMessage) and hasattr(cls, "_key"):
            return cls, []
        for other in vars(sys.modules[cls.__module__]).values():
            if (
                isinstance(other, type)
                and issubclass(other, GuideMessage)
                and hasattr(other, "_key")
            ):
                lines = generated_for(other).guide.lines
                if route := _route(other, lines, cls):
                    return other, route
    what = (
        cls.__name__
        if isinstance(cls, type)
        else f"an object of type {type(cls).__name__}"
    )
    raise UsageError(
        f"there is no sample of {what}; pass a class that typedifact generated, such as "
        "unedifact.d96a.orders.Orders or the class of a guide"
    )


def _route(owner: type, lines: Sequence[SegmentLine], cls: type) -> list[SegmentLine]:
    """Returns the nested lines that lead to the first line of a class; empty if there is none."""
    for line in lines:
        inner = owner
        if line.shape == "class":
            hint = get_type_hints(owner)[line.field]
            inner = (get_args(hint) or [hint])[0]  # of `list[Line]` or `Line | None`
        if inner is cls:
            return [line]
        if rest := _route(inner, line.children, cls):
            return [line, *rest]
    return []
