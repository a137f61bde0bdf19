"""Lists what a program will notice when a release has the names of another, and still differs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from typedifact.tooling import counted

from ..model.nodes import (
    Composite,
    CompositeUse,
    Element,
    Entry,
    Group,
    Release,
    Segment,
    members_of,
)
from ..naming import names

_MAX_LISTED = 4

# The kinds of change, as they read after "3 fields", in the order of a summary.
_GONE = "gone"
_REPEATS = "now a list"
_SINGLE = "no longer a list"
_OTHER_TYPE = "of another type"
_OPTIONAL = "now optional"
_MANDATORY = "now mandatory"
_NEW = "new and mandatory"
_KINDS = (_GONE, _REPEATS, _SINGLE, _OTHER_TYPE, _OPTIONAL, _MANDATORY, _NEW)


class Field(NamedTuple):
    """Describes a field of a generated class as mypy sees it."""

    type: str
    is_list: bool
    required: bool


class Change(NamedTuple):
    """Says what became of a field or of a member of a code list."""

    noun: str
    name: str
    kind: str

    def __str__(self) -> str:
        return f"{self.name} is {self.kind}"


def python_changes(old: Release, new: Release) -> list[Change]:
    """Returns the changes in the classes and the code lists that both releases have."""
    theirs = dict(classes_of(old))
    changes = [
        Change("field", f"{cls}.{name}", kind)
        for cls, fields in classes_of(new)
        if cls in theirs
        for name in theirs[cls] | fields
        if (kind := _kind_of_change(theirs[cls].get(name), fields.get(name)))
    ]
    for id, cls in names.code_list_classes(old).items():
        if id in new.code_lists:
            kept = set(names.code_members(new.code_lists[id]))
            members = names.code_members(old.code_lists[id])
            changes += [
                Change("code", f"{cls}.{m}", _GONE) for m in members if m not in kept
            ]
    return changes


def _kind_of_change(old: Field | None, new: Field | None) -> str | None:
    if new is None:
        return _GONE
    if old is None:
        return _NEW if new.required else None
    if old.is_list != new.is_list:
        return _REPEATS if new.is_list else _SINGLE
    if old.type != new.type:
        return _OTHER_TYPE
    if new.required and not old.required:
        return _MANDATORY
    return _OPTIONAL if old.required and not (new.required or new.is_list) else None


def classes_of(release: Release) -> Iterator[tuple[str, dict[str, Field]]]:
    """Yields the name and the fields of each class. A group's has its message's module before it."""
    for message in release.messages.values():
        module = names.package(message.id)
        yield from _levels(module, names.message_class(message), message.structure[:-1])
    for prefix, segments in (
        ("", release.segments),
        ("interactive_segments.", release.interactive_segments),
    ):
        for tag, segment in segments.items():
            own = names.segment_fields(release, segment)
            fields = dict(zip(own, map(_field, segment.elements)))
            for use in segment.elements:
                if isinstance(use, CompositeUse) and use.former_name:
                    first = _field(release.values_of(use)[0])
                    fields[use.former_name] = first._replace(
                        required=first.required and use.required
                    )
            yield prefix + tag, fields
    for id, composite in release.composites.items():
        yield id, dict(
            zip(names.composite_fields(composite), map(_field, composite.components))
        )


def _levels(
    module: str, cls: str, rows: Sequence[Entry]
) -> Iterator[tuple[str, dict[str, Field]]]:
    yield f"{module}.{cls}", dict(zip(names.entry_fields(rows), map(_field, rows)))
    for row in rows:
        if isinstance(row, Group):
            yield from _levels(module, names.group_class(row), row.children)


def _field(use: Entry | Element | CompositeUse) -> Field:
    if isinstance(use, Element):
        type = "Decimal" if use.is_decimal else "str"
    elif isinstance(use, CompositeUse):
        type = use.id
    else:
        type = names.group_class(use) if isinstance(use, Group) else use.tag
    return Field(type, use.max > 1, use.required)


def notes_on_names(release: Release) -> Iterator[str]:
    """Yields what `generate` says about a release with the names of another."""
    if (other := release.names_from) is None:
        return
    definitions: tuple[Segment | Composite, ...] = (
        *release.segments.values(),
        *release.interactive_segments.values(),
        *release.composites.values(),
    )
    members = (m for definition in definitions for m in members_of(definition))
    kept = {m.id: m for m in members if isinstance(m, Element) and m.type_from}
    if numbers := _listed(kept, is_decimal=True):
        yield f"{release.name}: {numbers} will be Decimal, as in {other.name}, so text there is the error not-a-number"
    if texts := _listed(kept, is_decimal=False):
        yield f"{release.name}: {texts} will be str, as in {other.name}, and must still be a number"
    changes = sorted(python_changes(other, release), key=_order)
    parts = []
    for _, same in groupby(changes, _order):
        first, *rest = same
        shown = [change.name for change in (first, *rest)][:_MAX_LISTED]
        more = ", ..." if rest[_MAX_LISTED - 1 :] else ""
        parts.append(
            f"{counted(len(rest) + 1, first.noun)} {first.kind} ({', '.join(shown)}{more})"
        )
    if parts:
        command = f"typedifact diff {other.name} {release.name} --messages {','.join(release.messages)} --names-from {other.name}"
        yield f"{release.name} differs from {other.name} in {'; '.join(parts)}; `{command}` lists all"


def _order(change: Change) -> tuple[bool, int]:
    return change.noun == "code", _KINDS.index(change.kind)


def _listed(elements: Mapping[str, Element], *, is_decimal: bool) -> str:
    own = (e for _, e in sorted(elements.items()) if e.is_decimal == is_decimal)
    return ", ".join(f"{element.id} {element.name}" for element in own)
