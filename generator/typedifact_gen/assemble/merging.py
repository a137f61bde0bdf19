"""Gathers the definitions of one release. Where two differ, the later wins and is reported."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TypeVar

from ..model.nodes import (
    CodeList,
    Composite,
    Element,
    ElementEntry,
    Message,
    Segment,
    entries,
    label,
    members_of,
    status,
)
from ..scrape.cells import CutOff
from ..scrape.outline import Outline
from ..scrape.sources import Definition, LeftOut, Unread
from ..scrape.table_format import Base

Notify = Callable[[str], None]
"""Is called with each note for the user."""
D = TypeVar("D", Message, Segment, Composite, CodeList)


@dataclass
class ReleaseDefinitions:
    """Holds what the sources define for one release, before it is completed and selected from."""

    name: str
    notify: Notify
    base: Base | None = None
    """The release that a table file's `release NAME uses D96A` makes it fall back on."""
    is_from_un: bool = False
    """Whether it has the UN's own files, or only tables from an included or fetched release."""
    messages: dict[str, Message] = field(default_factory=dict)
    segments: dict[str, Segment] = field(default_factory=dict)
    interactive_segments: dict[str, Segment] = field(default_factory=dict)
    composites: dict[str, Composite] = field(default_factory=dict)
    code_lists: dict[str, CodeList] = field(default_factory=dict)
    elements: dict[str, ElementEntry] = field(default_factory=dict)
    left_out: dict[str, LeftOut] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    incomplete: list[CutOff | Outline] = field(default_factory=list)
    """The documents that become a message only with the help of another table."""
    differences: list[tuple[str, str]] = field(default_factory=list)
    """The id of each thing that two sources define differently, with the note about it."""

    def segments_for(self, *, interactive: bool) -> dict[str, Segment]:
        return self.interactive_segments if interactive else self.segments

    def is_unsettled(self, message_type: str) -> bool:
        """Says whether a source has this message in a form that is ambiguous or incomplete."""
        return message_type in {*self.left_out, *(part.id for part in self.incomplete)}

    def add(self, definition: Definition) -> None:
        match definition:
            case Message():
                self.left_out.pop(definition.id, None)
                self._merge(self.messages, definition)
            case Segment():
                known = self.segments_for(interactive=definition.interactive)
                self._merge(known, definition)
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
        """Stores a definition in `known`, where it replaces an earlier one with the same id."""
        earlier = known.get(later.id)
        if earlier is not None and earlier != later:
            self._note_difference(earlier, later)
        elif earlier is not None and _is_described(earlier) > _is_described(later):
            return  # they define the same, so keep the source that explains them
        known[later.id] = later

    def _note_difference(self, earlier: D, later: D) -> None:
        """Records the first difference between two definitions, unless it is only in case."""
        pairs = zip_longest(_summary(earlier), _summary(later), fillvalue="nothing")
        changes = [(old, new) for old, new in pairs if old != new]
        for old, new in changes or [("one nesting", "another")]:
            # The UN's own files disagree on the letter case of a few names.
            if old.lower() != new.lower():
                note = f"{later.origin}: {self.name} {later.id} differs from {earlier.origin}, and wins; the first difference is {new} in place of {old}"
                self.differences.append((later.id, note))
                return


def _is_described(definition: Message | Segment | Composite | CodeList) -> bool:
    """Says whether a definition, or a top-level row of a message, has a description."""
    rows = definition.structure if isinstance(definition, Message) else ()
    return any(node.description for node in (definition, *rows))


def _summary(definition: Message | Segment | Composite | CodeList) -> list[str]:
    """Returns what a definition states, as one short text for each row and one for its name."""
    if isinstance(definition, Message):
        rows = [
            f"{label(e)} {status(e.required)} {e.max}"
            for e in entries(definition.structure)
        ]
        return [definition.identifier, *rows]
    if isinstance(definition, CodeList):
        rows = [f"{code.value} {code.name!r}" for code in definition.codes]
    else:
        rows = [
            f"{m.id} {status(m.required)} {m.max}"
            + (f" {m.format} {m.name!r}" if isinstance(m, Element) else "")
            for m in members_of(definition)
        ]
    return [*rows, repr(definition.name)]
