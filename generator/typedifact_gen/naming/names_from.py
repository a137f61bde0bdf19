"""Gives a release the Python names and types of another, as `--names-from` asks.

The UN rewords its names, but keeps its numbers. So an element, a composite and a code list
are matched by their id, a code by its value, and a group by what it holds. What has no
match keeps its own name, with an addition if the other release uses that name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, cast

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
)
from . import names
from .matching import matching_rows

M = TypeVar("M", bound=Element | CompositeUse)


def with_names_from(release: Release, other: Release) -> Release:
    """Returns the release with the names and the types that `other` has for the same things."""
    return Release(
        release.name,
        {
            id: _message(message, other.messages.get(id), release.name)
            for id, message in release.messages.items()
        },
        _segments(release, release.segments, other, other.segments),
        _segments(
            release, release.interactive_segments, other, other.interactive_segments
        ),
        {id: _composite(own, other) for id, own in release.composites.items()},
        _code_lists(release, other),
        other,
    )


def _message(message: Message, old: Message | None, release: str) -> Message:
    if old is None:
        return message
    taken = {
        names.entry_name(e) for e in entries(old.structure) if isinstance(e, Group)
    }

    def rows(own: Sequence[Entry], theirs: Sequence[Entry]) -> tuple[Entry, ...]:
        fields = names.entry_fields(theirs)
        matches = {j: i for i, j in matching_rows(theirs, own) if i is not None}
        kept = {j: fields[i] for j, i in matches.items() if j is not None}
        wanted = [names.entry_name(entry) for entry in own]
        for j, name in enumerate(wanted):
            if name in taken:
                wanted[j] = f"{name}_{names.snake_case(release, 'new')}"
        renamed: list[Entry] = []
        for j, (entry, name) in enumerate(zip(own, _filled_in(kept, wanted))):
            if isinstance(entry, Group):
                match = theirs[matches[j]] if j in matches else None
                children = match.children if isinstance(match, Group) else ()
                entry = replace(entry, children=rows(entry.children, children))
            renamed.append(replace(entry, python_name=name))
        return tuple(renamed)

    return replace(message, structure=rows(message.structure, old.structure))


def _filled_in(kept: Mapping[int, str], wanted: Sequence[str]) -> list[str]:
    """Returns a name for each index: the kept one, or else the wanted one made distinct."""
    others = [n for n in range(len(wanted)) if n not in kept]
    distinct = names.numbered([*kept.values(), *(wanted[n] for n in others)])
    by_index = dict(zip([*kept, *others], distinct))
    return [by_index[n] for n in range(len(wanted))]


def _segments(
    release: Release,
    own: Mapping[str, Segment],
    other: Release,
    theirs: Mapping[str, Segment],
) -> dict[str, Segment]:
    return {
        tag: (
            _segment(release, segment, other, theirs[tag]) if tag in theirs else segment
        )
        for tag, segment in own.items()
    }


def _segment(
    release: Release, segment: Segment, other: Release, old: Segment
) -> Segment:
    old_fields = names.segment_fields(other, old)
    own_ids = {member.id for member in segment.elements}
    old_ids = {member.id for member in old.elements}
    # An element that is gone may have become the first component of a new composite.
    gone = {
        member.id: name
        for member, name in reversed(list(zip(old.elements, old_fields)))
        if member.id not in own_ids and member.max == 1
    }
    members = list(segment.elements)
    for n, member in enumerate(members):
        if (
            isinstance(member, CompositeUse)
            and member.id not in old_ids
            and member.max == 1
        ):
            former_name = gone.pop(release.values_of(member)[0].id, "")
            members[n] = replace(member, former_name=former_name)
    wanted = [names.snake_case(release.name_of(m), m.id) for m in members]
    return replace(
        segment,
        elements=_members(members, wanted, old.elements, old_fields, other.name),
    )


def _composite(composite: Composite, other: Release) -> Composite:
    if (old := other.composites.get(composite.id)) is None:
        return composite
    own = composite.components
    wanted = [names.snake_case(c.name, c.id) for c in own]
    old_fields = names.composite_fields(old)
    return replace(
        composite,
        components=_members(own, wanted, old.components, old_fields, other.name),
    )


def _members(
    own: Sequence[M],
    wanted: list[str],
    theirs: Sequence[Element | CompositeUse],
    their_names: list[str],
    release: str,
) -> tuple[M, ...]:
    """Names and types the elements of a segment or composite. `wanted` are their own names."""
    kept = {j: their_names[i] for j, i in _matching_ids(own, theirs).items()}
    taken = {
        *kept.values(),
        *(m.former_name for m in own if isinstance(m, CompositeUse)),
    }
    first_names = {m.id: name for m, name in reversed(list(zip(theirs, their_names)))}
    for j, member in enumerate(own):
        if member.id in first_names:  # one more line of an address, say
            wanted[j] = first_names[member.id].removesuffix("_")
        elif wanted[j] in taken:
            wanted[j] += f"_{member.id.lower()}"
    by_name = dict(zip(their_names, theirs))
    members = []
    for member, name in zip(own, _filled_in(kept, wanted)):
        named: Element | CompositeUse = member
        old = by_name.get(first_names.get(member.id, name))
        if (
            isinstance(named, Element)
            and isinstance(old, Element)
            and named.is_decimal != old.is_decimal
        ):
            named = replace(named, type_from=release)
        members.append(cast("M", replace(named, python_name=name)))
    return tuple(members)


def _matching_ids(
    own: Sequence[Element | CompositeUse], theirs: Sequence[Element | CompositeUse]
) -> dict[int, int]:
    """Maps our indexes to theirs with the same id: at the same position, or else in order."""
    matches = {n: n for n, (a, b) in enumerate(zip(own, theirs)) if a.id == b.id}
    free = [i for i in range(len(theirs)) if i not in matches]
    for j, member in enumerate(own):
        same = [i for i in free if theirs[i].id == member.id]
        if same and j not in matches:
            matches[j] = same[0]
            free.remove(same[0])
    return matches


def _code_lists(release: Release, other: Release) -> dict[str, CodeList]:
    their_classes = names.code_list_classes(other)
    taken = set(their_classes.values())
    lists = {}
    for id, own_name in names.code_list_classes(release).items():
        own = release.code_lists[id]
        if id in their_classes:
            own = _with_members_of(own, other.code_lists[id])
        name = their_classes.get(id) or (
            own_name + id if own_name in taken else own_name
        )
        lists[id] = replace(own, python_name=name)
    return lists


def _with_members_of(own: CodeList, old: CodeList) -> CodeList:
    """Names the codes as `old` does. A name of that list never passes to another code."""
    theirs = {
        code.value: name for code, name in zip(old.codes, names.code_members(old))
    }
    taken = set(theirs.values())
    codes = []
    for code, name in zip(own.codes, names.code_members(own)):
        if code.value in theirs:
            name = theirs[code.value]
        else:
            while name in taken:
                name += f"_{names.snake_case(code.value, 'code').removeprefix('n_')}".upper()
            taken.add(name)
        codes.append(replace(code, python_name=name))
    return replace(own, codes=tuple(codes))
