"""From sample messages to the lines of a guide, still without names."""

import re
from collections.abc import Iterator, Sequence

from typedifact import Message
from typedifact.tooling import Layout, Part

from .model import Count, Draft, Hole, Line
from .samples import Occurrence, RowKey, is_group, keyed_rows, observe, segment_layout
from .slots import LINE_COUNT, fill_slots, mandatory
from .variants import Variant, merged_order, qualifier_positions, split

# Groups that are lists by nature, even if no sample has a second.
_ITEMS = frozenset(
    {"LIN", "CPS", "PAC", "GID", "CNI", "SEQ", "IDE", "ERC", "UCM", "UCS"}
)
_ITEMS_IF_MANY = frozenset({"LOC", "EQD", "DOC"})
_MANY = 999


def shape(name: str, messages: Sequence[Message]) -> Draft:
    classes = dict.fromkeys(type(message) for message in messages)
    identifiers = {cls: _identifier(cls, messages) for cls in classes}
    draft = Draft(name, identifiers, [], len(messages), [])
    tops = [observe(message) for message in messages]
    draft.lines += _lines(draft, tops, {cls: cls._layout for cls in identifiers})
    _count_lines(draft.lines, tops)
    return draft


def _identifier(cls: type[Message], messages: Sequence[Message]) -> str:
    """With the association code, if all the samples have the same."""
    sent = {":".join(m.identifier.split(":")[:5]) for m in messages if type(m) is cls}
    with_code = re.escape(cls._identifier) + ":[A-Za-z0-9._-]{1,6}"
    first = min(sent)
    return (
        first if len(sent) == 1 and re.fullmatch(with_code, first) else cls._identifier
    )


def _lines(
    draft: Draft, parents: list[Occurrence], layouts: dict[type[Message], Layout]
) -> Iterator[Line]:
    tables = {
        cls: {key: (index, part) for key, index, part in keyed_rows(layout)}
        for cls, layout in layouts.items()
    }
    wanted = {key for parent in parents for key in parent.rows}
    wanted |= {k for t in tables.values() for k, (_, p) in t.items() if p.required}
    for key in merged_order([k for k in t if k in wanted] for t in tables.values()):
        rows = {cls: table[key] for cls, table in tables.items() if key in table}
        yield from _variants(draft, key, [p.rows.get(key, []) for p in parents], rows)


def _variants(
    draft: Draft,
    key: RowKey,
    runs: list[list[Occurrence]],
    rows: dict[type[Message], tuple[int, Part]],
) -> Iterator[Line]:
    parts = {cls: part for cls, (_, part) in rows.items()}
    layouts = [segment_layout(part) for part in parts.values()]
    groups = {cls: part.cls._layout for cls, part in parts.items() if is_group(part)}
    most = min(part.max for part in parts.values())
    is_item = key.tag in _ITEMS or (key.tag in _ITEMS_IF_MANY and most >= _MANY)
    variants = list(split(Variant(runs, {}), qualifier_positions(layouts[0]), layouts))
    if any(
        run != [o for variant in variants for o in variant.runs[n]]
        for n, run in enumerate(runs)
    ):
        draft.reordered.append(key.tag)
    for variant in variants:
        line = Line(
            key,
            layouts,
            {cls: index for cls, (index, _) in rows.items()},
            [o for run in variant.runs for o in run],
            {at: c[0] for at, c in variant.codes.items() if len(c) == 1 and c[0]},
            optional=not (variant.runs and all(variant.runs)),
            repeats=any(len(run) > 1 for run in variant.runs)
            or (most > 1 and (variant.is_numbered or (is_item and bool(groups)))),
        )
        line.children += _lines(draft, line.occurrences, groups)
        fill_slots(line, variant.codes)
        line.comment = _never_sent(line)
        yield line


def _never_sent(line: Line) -> str:
    """Explains why the guide has a line, or a field, that no sample has."""
    if not line.occurrences:
        return f"No sample has this {line.tag}, but the UN's table makes it mandatory."
    sent = {at for occurrence in line.occurrences for at in occurrence.cells}
    ids = [hole.value.id for at, hole in line.holes.items() if at not in sent]
    required = [at for at in mandatory(line, sent) if at not in sent]
    if ids and required:
        return f"No sample has {' or '.join(ids)} here, but the UN makes it mandatory."
    return ""


def _count_lines(lines: list[Line], tops: list[Occurrence]) -> None:
    """CNT+2 is computed if every sample has it, and has it right."""
    items = [line for line in lines if line.tag == "LIN" and line.repeats]
    for line in lines if len(items) == 1 else ():
        if (
            (line.tag, line.slots.get((1, 1))) == LINE_COUNT
            and isinstance(line.slots.get((1, 2)), Hole)
            and not (line.optional or line.repeats)
            and all(
                stated.cells.get((1, 2)) == str(len(top.rows.get(items[0].key, ())))
                for top, stated in zip(tops, line.occurrences, strict=True)
            )
        ):
            line.slots[1, 2] = Count(items[0])
