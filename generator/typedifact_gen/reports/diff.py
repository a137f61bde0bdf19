"""Compares two releases, and the Python names that change between them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import TypeVar

from ..assemble.assembly import is_borrowed_service
from ..model.nodes import (
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Entry,
    Group,
    Message,
    Release,
    Segment,
    entries,
    label,
    status,
)
from ..python import names

T = TypeVar("T")
D = TypeVar("D", Message, Segment, Composite, CodeList)
_Member = Element | CompositeUse
_Pairs = list[tuple[int | None, int | None]]


def differences(old: Release, new: Release) -> Iterator[str]:
    """Lines: a heading for each thing that differs, then `+`, `-` and `~` rows."""
    compare = _Comparison(old, new)
    yield from _section("message", old.messages, new.messages, compare.messages)
    yield from _section(
        "segment", _own(old, old.segments), _own(new, new.segments), compare.segments
    )
    yield from _section(
        "interactive segment",
        _own(old, old.interactive_segments),
        _own(new, new.interactive_segments),
        compare.segments,
    )
    yield from _section("composite", old.composites, new.composites, compare.composites)
    if old.code_lists and new.code_lists:
        yield from _section(
            "code list", old.code_lists, new.code_lists, compare.code_lists
        )
    elif old.code_lists or new.code_lists:
        yield f"code lists are not compared: {new.name if old.code_lists else old.name} has none"


def _own(release: Release, segments: Mapping[str, Segment]) -> dict[str, Segment]:
    return {
        tag: s for tag, s in segments.items() if not is_borrowed_service(s, release)
    }


def _section(
    kind: str,
    old: Mapping[str, D],
    new: Mapping[str, D],
    compare: Callable[[D, D], Iterator[str]],
) -> Iterator[str]:
    for id in sorted({*old, *new}):
        if id not in old or id not in new:
            yield f"{'+' if id in new else '-'} {kind} {id} {(new.get(id) or old[id]).name}"
        elif changes := list(compare(old[id], new[id])):
            yield f"{kind} {id} {new[id].name}"
            yield from (f"  {change}" for change in changes)


def _align(
    old: Sequence[T], new: Sequence[T], likeness: Callable[[T, T], float]
) -> _Pairs:
    """The order-keeping pairing with the most likeness; None stands for no partner."""
    scores = [[likeness(a, b) for b in new] for a in old]
    best = [[0.0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            best[i][j] = max(
                best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + scores[i][j]
            )
    pairs: _Pairs = []
    i = j = 0
    while i < len(old) or j < len(new):
        if (
            i < len(old)
            and j < len(new)
            and scores[i][j]
            and best[i][j] == best[i + 1][j + 1] + scores[i][j]
        ):
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif i < len(old) and best[i][j] == best[i + 1][j]:
            pairs.append((i, None))
            i += 1
        else:
            pairs.append((None, j))
            j += 1
    return pairs


@cache
def _contents(group: Group) -> Counter[str]:
    return Counter(entry.tag for entry in entries(group.children))


def _entry_likeness(a: Entry, b: Entry) -> float:
    """Groups are matched by their trigger and what they hold, never by their number."""
    if a.tag != b.tag or type(a) is not type(b):
        return 0
    if isinstance(a, Group) and isinstance(b, Group):
        return 1 + (_contents(a) & _contents(b)).total()
    return 1


def _use(item: Entry | _Member) -> str:
    format = f" {item.format}" if isinstance(item, Element) else ""
    return f"{status(item.required)} {item.max}{format}"


def _changes(*pairs: tuple[str, str]) -> str:
    return ", ".join(f"{old} becomes {new}" for old, new in pairs if old != new)


class _Comparison:
    def __init__(self, old: Release, new: Release) -> None:
        self._old, self._new = old, new
        self._old_classes, self._new_classes = names.code_list_classes(
            old
        ), names.code_list_classes(new)

    def messages(self, old: Message, new: Message) -> Iterator[str]:
        rows: list[str] = []
        renamed: list[str] = []
        self._rows(old.structure, new.structure, "", "", rows, renamed)
        yield from rows
        if renamed:
            yield "Python names:"
            yield from (f"  {line}" for line in renamed)

    def _rows(
        self,
        old: Sequence[Entry],
        new: Sequence[Entry],
        old_path: str,
        path: str,
        rows: list[str],
        renamed: list[str],
    ) -> None:
        old_fields, new_fields = names.entry_fields(old), names.entry_fields(new)
        for i, j in _align(old, new, _entry_likeness):
            if i is not None and j is not None:
                a, b = old[i], new[j]
                if change := _changes((_use(a), _use(b))):
                    rows.append(f"~ {path}{label(b)}: {change}")
                classes = (
                    [(names.group_class(a), names.group_class(b))]
                    if isinstance(a, Group) and isinstance(b, Group)
                    else []
                )
                if change := _changes((old_fields[i], new_fields[j]), *classes):
                    renamed.append(change)
                if isinstance(a, Group) and isinstance(b, Group):
                    self._rows(
                        a.children,
                        b.children,
                        f"{old_path}{label(a)}/",
                        f"{path}{label(b)}/",
                        rows,
                        renamed,
                    )
            elif i is not None:
                rows.append(f"- {old_path}{_row(old[i])} ({old_fields[i]})")
            elif j is not None:
                rows.append(f"+ {path}{_row(new[j])} ({new_fields[j]})")

    def segments(self, old: Segment, new: Segment) -> Iterator[str]:
        fields = names.segment_fields(self._old, old), names.segment_fields(
            self._new, new
        )
        return self._members(old.elements, new.elements, *fields)

    def composites(self, old: Composite, new: Composite) -> Iterator[str]:
        return self._members(
            old.components,
            new.components,
            names.composite_fields(old),
            names.composite_fields(new),
        )

    def _members(
        self,
        old: Sequence[_Member],
        new: Sequence[_Member],
        old_fields: list[str],
        new_fields: list[str],
    ) -> Iterator[str]:
        for i, j in _align(old, new, lambda a, b: a.id == b.id):
            if i is not None and j is not None:
                changes = (
                    (_use(old[i]), _use(new[j])),
                    (_type(old[i]), _type(new[j])),
                    (old_fields[i], new_fields[j]),
                )
                if change := _changes(
                    *changes, (f"position {i + 1}", f"position {j + 1}")
                ):
                    yield f"~ {new[j].id}: {change}"
            elif i is not None:
                yield f"- {old[i].id} {_use(old[i])} at position {i + 1} ({old_fields[i]})"
            elif j is not None:
                yield f"+ {new[j].id} {_use(new[j])} at position {j + 1} ({new_fields[j]})"

    def code_lists(self, old: CodeList, new: CodeList) -> Iterator[str]:
        if change := _changes((self._old_classes[old.id], self._new_classes[new.id])):
            yield f"~ {change}"
        before = {
            code.value: (code.name, member)
            for code, member in zip(old.codes, names.code_members(old), strict=True)
        }
        after = {
            code.value: (code.name, member)
            for code, member in zip(new.codes, names.code_members(new), strict=True)
        }
        for value in before | after:
            if value not in before or value not in after:
                name, member = after.get(value) or before[value]
                yield f"{'+' if value in after else '-'} {value} {name} ({member})"
            elif change := _changes((before[value][1], after[value][1])):
                yield f"~ {value}: {change}"


def _row(entry: Entry) -> str:
    members = (
        f": {' '.join(map(label, entry.children))}" if isinstance(entry, Group) else ""
    )
    return f"{label(entry)} {_use(entry)}{members}"


def _type(member: _Member) -> str:
    return (
        "Decimal"
        if isinstance(member, Element) and member.format.startswith("n..")
        else "str"
    )
