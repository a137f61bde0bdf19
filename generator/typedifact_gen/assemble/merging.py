"""Gathers the definitions of one release. Where two differ, the later wins and is reported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TypeVar

from ..model.nodes import (
    CodeList,
    Composite,
    Element,
    ElementEntry,
    Message,
    Node,
    Segment,
    entries,
    label,
    status,
)
from ..scrape.cells import CutOff
from ..scrape.outline import Outline
from ..scrape.sources import Definition, LeftOut, Unread
from ..scrape.table_format import Base

Notify = Callable[[str], None]
D = TypeVar("D", Message, Segment, Composite, CodeList)


@dataclass
class ReleaseDefinitions:
    name: str
    notify: Notify
    base: Base | None = None
    is_borrowed: bool = False
    """Whether no source gave it, and its tables come from an included or fetched release."""
    messages: dict[str, Message] = field(default_factory=dict)
    segments: dict[str, Segment] = field(default_factory=dict)
    interactive_segments: dict[str, Segment] = field(default_factory=dict)
    composites: dict[str, Composite] = field(default_factory=dict)
    code_lists: dict[str, CodeList] = field(default_factory=dict)
    elements: dict[str, ElementEntry] = field(default_factory=dict)
    left_out: dict[str, LeftOut] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    incomplete: list[CutOff | Outline] = field(default_factory=list)
    differences: list[tuple[str, str]] = field(default_factory=list)
    """By the id of what two sources define differently, the note about it."""

    def add(self, definition: Definition) -> None:
        match definition:
            case Message():
                self.left_out.pop(definition.id, None)
                self._merge(self.messages, definition)
            case Segment():
                self._merge(
                    (
                        self.interactive_segments
                        if definition.interactive
                        else self.segments
                    ),
                    definition,
                )
            case Composite():
                self._merge(self.composites, definition)
            case CodeList():
                self._merge(self.code_lists, definition)
            case ElementEntry():
                self.elements.setdefault(definition.id, definition)
            case Base():
                self.base = definition
            case LeftOut() if definition.id not in self.messages:
                self.left_out[definition.id] = definition
            case Unread():
                self.unread.add(definition.id)
            case CutOff() | Outline():
                self.incomplete.append(definition)

    def _merge(self, known: dict[str, D], later: D) -> None:
        earlier = known.get(later.id)
        if earlier is not None and earlier != later:
            self.report(earlier, later)
        elif earlier is not None and _described(earlier) > _described(later):
            return  # the facts are the same, so keep the source that explains them
        known[later.id] = later

    def report(self, earlier: D, later: D) -> None:
        pairs = zip_longest(_facts(earlier), _facts(later), fillvalue="nothing")
        changes = [(old, new) for old, new in pairs if old != new] or [
            ("one nesting", "another")
        ]
        # The UN's own files disagree on the letter case of a few names.
        for old, new in [
            (old, new) for old, new in changes if old.lower() != new.lower()
        ][:1]:
            note = f"{later.origin}: {self.name} {later.id} differs from {earlier.origin}, and wins; the first difference is {new} in place of {old}"
            self.differences.append((later.id, note))


def _described(definition: Message | Segment | Composite | CodeList) -> bool:
    rows: Sequence[Node] = (
        definition.structure if isinstance(definition, Message) else ()
    )
    return any(node.description for node in (definition, *rows))


def _facts(definition: Message | Segment | Composite | CodeList) -> list[str]:
    if isinstance(definition, Message):
        rows = entries(definition.structure)
        return [
            definition.identifier,
            *(f"{label(e)} {status(e.required)} {e.max}" for e in rows),
        ]
    if isinstance(definition, CodeList):
        return [
            *(f"{code.value} {code.name!r}" for code in definition.codes),
            repr(definition.name),
        ]
    members = (
        definition.elements
        if isinstance(definition, Segment)
        else definition.components
    )
    facts = [
        f"{m.id} {status(m.required)} {m.max}"
        + (f" {m.format} {m.name!r}" if isinstance(m, Element) else "")
        for m in members
    ]
    return [*facts, repr(definition.name)]
