"""Makes a message that follows a guide, with plausible values."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from typedifact import Group, GuideMessage, Message, UsageError, ValidationError
from typedifact.guide_support import (
    Checked,
    Codes,
    Format,
    Hole,
    Line,
    Moment,
    Number,
    Table,
    Total,
    Whole,
)
from typedifact.tooling import DATE_FORMATS, Layout, Value, generated_for, write_date

from ..model.errors import RequestError, suggestion
from .messages import Filler

_MOMENT = datetime(2026, 1, 15, 9, 30)
_FORMATS = {"date": "102", "datetime": "203", "time": "401"}
_IDENTIFIERS = {
    "gln": ["2000000000015", "2000000000022", "2000000000053"],
    "gtin": ["2000000000039", "2000000000046"],
    "sscc": ["020000000000000015", "020000000000000022"],
    "iban": ["NO1300000000000"],
    "container": ["XXXU0000002"],
}


class _GuideFiller(Filler):
    def __init__(self, cls: type[Message], release: str, full: bool) -> None:
        super().__init__(cls, every_value=False)
        self._release, self._full = release, full

    def segments(self, lines: Sequence[Line], group: Layout) -> Iterator[str]:
        for part in group.parts[1:]:
            inner = part.cls._layout
            segment = (
                inner.parts[0].cls._layout if issubclass(part.cls, Group) else inner
            )
            own = [line for line in lines if line.rows[self._release] == part.attr]
            chosen = [line for line in own for _ in range(max(line.least, self._full))]
            if part.required and not chosen:  # an open guide need not name the row
                chosen = own[:1] or [Line("", rows={})]
            for line in chosen:
                yield self._text(line, segment, group)
                if segment is not inner:
                    yield from self.segments(line.children, inner)

    def _text(self, line: Line, segment: Layout, group: Layout) -> str:
        elements = [[""] * len(member.values) for member in segment.members]
        # Dates last, since one is written in the format that stands beside it.
        for slot in sorted(line.slots, key=_is_date):
            element, component = slot.at
            values, texts = segment.members[element - 1].values, elements[element - 1]
            if isinstance(slot, Hole):
                code = next((t for v, t in zip(values, texts) if v.id == "2379"), "")
                if (
                    isinstance(slot.kind, Moment)
                    and code
                    and not _suits(slot.kind, code)
                ):
                    texts[texts.index(code, component)] = code = (
                        slot.kind.format or _FORMATS[slot.kind.type]
                    )
                texts[component - 1] = self._hole(
                    slot, values[component - 1], code, segment, group
                )
            elif not isinstance(slot, Codes):
                texts[component - 1] = "0"  # a total, which writing computes
            elif slot.codes and slot.release in (None, self._release):
                texts[component - 1] = slot.codes[0]
        for member, texts in zip(segment.members, elements, strict=True):
            if member.required or any(texts):
                for n, value in enumerate(member.values):
                    if not texts[n] and (value.required or not any(texts)):
                        texts[n] = str(self.value(value, segment, group))
        joined = (":".join(map(_released, texts)) for texts in elements)
        return "+".join([segment.id, *joined]) + "'"

    def _hole(
        self, hole: Hole, value: Value, code: str, segment: Layout, group: Layout
    ) -> str:
        kind = hole.kind
        if kind.codes:
            return kind.codes[0]
        if isinstance(kind, Checked):
            return self.next_of(kind.scheme, _IDENTIFIERS[kind.scheme])
        if isinstance(kind, Moment):
            code = code or kind.format
            moment = (
                _MOMENT if kind.type != "date" else _MOMENT.replace(hour=0, minute=0)
            )
            if set(DATE_FORMATS[code]) & set("zZ"):
                moment = moment.replace(tzinfo=UTC)
            elif "H" not in DATE_FORMATS[code]:
                moment = moment.replace(hour=0, minute=0)
            return write_date(moment.timetz() if kind.type == "time" else moment, code)
        if isinstance(kind, Format):
            value = Value(value.id, "M", kind.value.format, "")
        elif isinstance(kind, Number | Whole):
            value = Value(value.id, "M", f"n..{value.length}", "")
        text = str(self.value(value, segment, group))
        return text.partition(".")[0] if isinstance(kind, Whole) else text


def _is_date(slot: Codes | Hole | Total) -> bool:
    return isinstance(slot, Hole) and isinstance(slot.kind, Moment)


def _suits(kind: Moment, code: str) -> bool:
    return DATE_FORMATS.get(code, "H").startswith("H") == (kind.type == "time")


def _released(text: str) -> str:
    return "".join(f"?{c}" if c in "?'+:" else c for c in text)


def _chosen(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None
) -> tuple[type[GuideMessage], Table]:
    refusal = None
    for cls in guides:
        guide = generated_for(cls).guide
        if name.upper() in (cls.__name__.upper(), guide.type):
            try:
                return cls, guide.table_named(release)
            except UsageError as error:
                refusal = str(error)
    types = sorted({generated_for(cls).guide.type for cls in guides})
    raise RequestError(
        refusal
        or f"the guide has no message {name}{suggestion(name.upper(), types) or '.'} It has {', '.join(types)}"
    )


def guided_sample(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None, full: bool
) -> Message:
    cls, table = _chosen(guides, name, release)
    guide = generated_for(cls).guide
    typed = guide.class_of(table)
    body = list(
        _GuideFiller(typed, table.release, full).segments(guide.lines, typed._layout)
    )
    kind, version, number, *rest = table.identifier.split(":")
    if typed._layout.parts[0].id == "UIH":
        text = f"UIH+{':'.join([kind, version, number, '', *rest])}+1'{''.join(body)}UIT+1+{len(body) + 2}'"
    else:
        text = f"UNH+1+{table.identifier}'{''.join(body)}UNT+{len(body) + 2}+1'"
    try:
        item = cls.parse(text, strict=guide.is_open)
        # Only the source has the rows that an open guide leaves out.
        return (guide.is_open and item.source) or item.to_message(table.identifier)
    except ValidationError as refusal:
        raise RequestError(
            f"there is no sample of {cls.__name__}: the made-up values break its guide\n{refusal.findings[0]}"
        ) from None
