"""Compares two releases, and the Python names that change between them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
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
    label,
    status,
)
from ..naming import names
from ..naming.matching import align, matching_rows
from ..python.segment_views import is_decimal
from .python_changes import python_changes

D = TypeVar("D", Message, Segment, Composite, CodeList)
_DataElement = Element | CompositeUse


def differences(old: Release, new: Release) -> Iterator[str]:
    """Yields a heading for each thing that differs, and then its `+`, `-` and `~` lines."""
    compare = _Comparison(old, new)
    yield from _section("message", old.messages, new.messages, compare.messages)
    for kind, before, after in (
        ("segment", old.segments, new.segments),
        ("interactive segment", old.interactive_segments, new.interactive_segments),
    ):
        own = _own_segments(old, before), _own_segments(new, after)
        yield from _section(kind, *own, compare.segments)
    yield from _section("composite", old.composites, new.composites, compare.composites)
    if old.code_lists and new.code_lists:
        yield from _section(
            "code list", old.code_lists, new.code_lists, compare.code_lists
        )
    elif old.code_lists or new.code_lists:
        yield f"code lists are not compared: {new.name if old.code_lists else old.name} has none"
    if (old.names_from or new.names_from) and (changes := python_changes(old, new)):
        yield "What a program will notice"
        yield from (f"  ~ {change}" for change in changes)


def _own_segments(
    release: Release, segments: Mapping[str, Segment]
) -> dict[str, Segment]:
    """Returns the segments without the service segments that every release is given."""
    return {
        tag: s for tag, s in segments.items() if not is_borrowed_service(s, release)
    }


def _section(
    kind: str,
    old: Mapping[str, D],
    new: Mapping[str, D],
    compare: Callable[[D, D], Iterator[str]],
) -> Iterator[str]:
    """Yields the differences among the definitions of one kind, which are matched by id."""
    for id in sorted({*old, *new}):
        if id not in old or id not in new:
            yield f"{'+' if id in new else '-'} {kind} {id} {(new.get(id) or old[id]).name}"
        elif changes := list(compare(old[id], new[id])):
            yield f"{kind} {id} {new[id].name}"
            yield from (f"  {change}" for change in changes)


def _usage(item: Entry | _DataElement) -> str:
    """Returns the status, the maximum and any format, such as `M 1 an..35`."""
    format = f" {item.format}" if isinstance(item, Element) else ""
    return f"{status(item.required)} {item.max}{format}"


def _changes(*pairs: tuple[str, str]) -> str:
    """Returns "x becomes y" for each pair that differs, or "" if none does."""
    return ", ".join(f"{old} becomes {new}" for old, new in pairs if old != new)


class _Comparison:
    """Yields the changes between two definitions with the same id, with a method for each kind."""

    def __init__(self, old: Release, new: Release) -> None:
        self._old = old
        self._new = new
        self._old_classes = names.code_list_classes(old)
        self._new_classes = names.code_list_classes(new)

    def messages(self, old: Message, new: Message) -> Iterator[str]:
        renamed: list[str] = []
        yield from _row_changes(old.structure, new.structure, renamed)
        if renamed:
            yield "Python names:"
            yield from (f"  {line}" for line in renamed)

    def segments(self, old: Segment, new: Segment) -> Iterator[str]:
        old_fields = names.segment_fields(self._old, old)
        new_fields = names.segment_fields(self._new, new)
        return _element_changes(old.elements, new.elements, old_fields, new_fields)

    def composites(self, old: Composite, new: Composite) -> Iterator[str]:
        old_fields = names.composite_fields(old)
        new_fields = names.composite_fields(new)
        return _element_changes(old.components, new.components, old_fields, new_fields)

    def code_lists(self, old: CodeList, new: CodeList) -> Iterator[str]:
        if change := _changes((self._old_classes[old.id], self._new_classes[new.id])):
            yield f"~ {change}"
        before = _code_names(old)
        after = _code_names(new)
        for value in before | after:
            if value not in before or value not in after:
                name, member = after.get(value) or before[value]
                yield f"{'+' if value in after else '-'} {value} {name} ({member})"
            elif change := _changes((before[value][1], after[value][1])):
                yield f"~ {value}: {change}"


def _row_changes(
    old: Sequence[Entry],
    new: Sequence[Entry],
    renamed: list[str],
    old_path: str = "",
    new_path: str = "",
) -> Iterator[str]:
    """Yields the changes in the rows of a message or a group, and in the groups within.

    The Python names that change are added to `renamed`.
    """
    old_fields = names.entry_fields(old)
    new_fields = names.entry_fields(new)
    for i, j in matching_rows(old, new):
        if i is not None and j is not None:
            a = old[i]
            b = new[j]
            if change := _changes((_usage(a), _usage(b))):
                yield f"~ {new_path}{label(b)}: {change}"
            if change := _changes(
                (old_fields[i], new_fields[j]), (_class(a), _class(b))
            ):
                renamed.append(change)
            if isinstance(a, Group) and isinstance(b, Group):
                paths = f"{old_path}{label(a)}/", f"{new_path}{label(b)}/"
                yield from _row_changes(a.children, b.children, renamed, *paths)
        elif i is not None:
            yield f"- {old_path}{_row(old[i])} ({old_fields[i]})"
        elif j is not None:
            yield f"+ {new_path}{_row(new[j])} ({new_fields[j]})"


def _element_changes(
    old: Sequence[_DataElement],
    new: Sequence[_DataElement],
    old_fields: list[str],
    new_fields: list[str],
) -> Iterator[str]:
    """Yields the changes in the data elements of a segment, or the components of a composite."""
    for i, j in align(old, new, lambda a, b: a.id == b.id):
        if i is not None and j is not None:
            if change := _changes(
                (_usage(old[i]), _usage(new[j])),
                (_type(old[i]), _type(new[j])),
                (old_fields[i], new_fields[j]),
                (f"position {i + 1}", f"position {j + 1}"),
            ):
                yield f"~ {new[j].id}: {change}"
        elif i is not None:
            yield f"- {old[i].id} {_usage(old[i])} at position {i + 1} ({old_fields[i]})"
        elif j is not None:
            yield f"+ {new[j].id} {_usage(new[j])} at position {j + 1} ({new_fields[j]})"


def _code_names(code_list: CodeList) -> dict[str, tuple[str, str]]:
    """Returns the UN's name and the enum member of each code, by its value."""
    pairs = zip(code_list.codes, names.code_members(code_list), strict=True)
    return {code.value: (code.name, member) for code, member in pairs}


def _row(entry: Entry) -> str:
    """Returns a row as text: `DTM C 9`, or `SG1 C 9: RFF DTM`."""
    if isinstance(entry, Group):
        return f"{label(entry)} {_usage(entry)}: {' '.join(map(label, entry.children))}"
    return f"{label(entry)} {_usage(entry)}"


def _class(entry: Entry) -> str:
    return names.group_class(entry) if isinstance(entry, Group) else entry.tag


def _type(member: _DataElement) -> str:
    return "Decimal" if is_decimal(member) else "str"
