"""Makes a message that follows a guide, with plausible values."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from typedifact import Group, GuideMessage, Message, UsageError, ValidationError
from typedifact.guide_support import (
    CheckDigit,
    Codes,
    DateTime,
    Format,
    Hole,
    Integer,
    Number,
    SegmentLine,
    Table,
    Total,
)
from typedifact.tooling import (
    DATE_FORMATS,
    Layout,
    MessageIdentifier,
    Slot,
    Value,
    generated_for,
    write_date,
)

from ..model.errors import RequestError, suggestion
from .messages import Filler

_MOMENT = datetime(2026, 1, 15, 9, 30)
_FORMATS = {"date": "102", "datetime": "203", "time": "401", "moment": "102"}
_IDENTIFIERS = {
    "gln": ["2000000000015", "2000000000022", "2000000000053"],
    "gtin": ["2000000000039", "2000000000046"],
    "sscc": ["020000000000000015", "020000000000000022"],
    "iban": ["NO1300000000000"],
    "container": ["XXXU0000002"],
}


class _GuideFiller(Filler):
    """Makes up the text of the segments that a guide's lines describe."""

    def __init__(self, cls: type[Message], release: str, full: bool) -> None:
        super().__init__(cls, every_value=False)
        self._release = release
        self._full = full

    def segments(self, lines: Sequence[SegmentLine], group: Layout) -> Iterator[str]:
        """Yields the segments of a message or a group after its first, in table order."""
        for part in group.parts[1:]:
            inner = part.cls._layout
            is_group = issubclass(part.cls, Group)
            segment = inner.parts[0].cls._layout if is_group else inner
            own = [line for line in lines if line.rows[self._release] == part.attr]
            chosen = [
                line for line in own for _ in range(max(line.min_occurs, self._full))
            ]
            if part.required and not chosen:  # an open guide need not name the row
                chosen = own[:1] or [SegmentLine("", rows={})]
            for line in chosen:
                yield self._text(line, segment, group)
                if is_group:
                    yield from self.segments(line.children, inner)

    def header(
        self, lines: Sequence[SegmentLine], message: Layout, identifier: str
    ) -> str:
        """Returns the UNH, with the values of the guide's line for it if there is one."""
        part = message.parts[0]
        own = [line for line in lines if line.rows[self._release] == part.attr]
        later = self._filled(own[0], part.cls._layout, message)[2:] if own else []
        return "+".join(["UNH", "1", identifier, *later]) + "'"

    def _text(self, line: SegmentLine, segment: Layout, group: Layout) -> str:
        return "+".join([segment.id, *self._filled(line, segment, group)]) + "'"

    def _filled(self, line: SegmentLine, segment: Layout, group: Layout) -> list[str]:
        """Returns each element with the line's values, and whatever else its layout requires."""
        elements = self._elements(line, segment, group)
        for member, texts in zip(segment.members, elements, strict=True):
            if member.required or any(texts):
                for n, value in enumerate(member.values):
                    if not texts[n] and (value.required or not any(texts)):
                        texts[n] = str(self.value(value, segment, group))
        return [":".join(map(_released, texts)) for texts in elements]

    def _elements(
        self, line: SegmentLine, segment: Layout, group: Layout
    ) -> list[list[str]]:
        """Returns the components of each element, filled only where the line names them."""
        elements = [[""] * len(member.values) for member in segment.members]
        # Dates come last, since the format code (2379) beside one says how to write it.
        for slot in sorted(line.slots, key=_is_date):
            element, component = slot.at
            values = segment.members[element - 1].values
            texts = elements[element - 1]
            if isinstance(slot, Hole):
                kind = slot.kind
                code = next((t for v, t in zip(values, texts) if v.id == "2379"), "")
                if isinstance(kind, DateTime) and code and not _suits(kind, code):
                    position = texts.index(code, component)
                    code = kind.format or _FORMATS[kind.type]
                    texts[position] = code
                value = values[component - 1]
                texts[component - 1] = self._field(slot, value, code, segment, group)
            elif isinstance(slot, Total):
                texts[component - 1] = "0"  # a total, which writing computes
            elif (
                isinstance(slot, Codes)
                and slot.codes
                and slot.release in (None, self._release)
            ):
                texts[component - 1] = slot.codes[0]
        return elements

    def _field(
        self, hole: Hole, value: Value, code: str, segment: Layout, group: Layout
    ) -> str:
        """Returns text that suits the type of a field. `code` is the format of a date."""
        kind = hole.kind
        if kind.codes or kind.names:
            return next(iter(kind.codes or kind.names))
        if isinstance(kind, CheckDigit):
            return self.next_of(kind.scheme, _IDENTIFIERS[kind.scheme])
        if isinstance(kind, DateTime):
            return _date_text(kind, code or kind.format)
        if isinstance(kind, Format):
            value = Value(value.id, "M", kind.value.format, "")
        elif isinstance(kind, Number | Integer):
            value = Value(value.id, "M", f"n..{value.length}", "")
        text = str(self.value(value, segment, group))
        return text.partition(".")[0] if isinstance(kind, Integer) else text


def _is_date(slot: Slot) -> bool:
    return isinstance(slot, Hole) and isinstance(slot.kind, DateTime)


def _date_text(kind: DateTime, code: str) -> str:
    """Writes the sample's date or time in the format `code`."""
    midnight = _MOMENT.replace(hour=0, minute=0)
    moment = midnight if kind.type == "date" else _MOMENT
    if set(DATE_FORMATS[code]) & set("zZ"):
        moment = moment.replace(tzinfo=UTC)
    elif "H" not in DATE_FORMATS[code]:
        moment = midnight
    return write_date(moment.timetz() if kind.type == "time" else moment, code)


def _suits(kind: DateTime, code: str) -> bool:
    """Says whether the format and the field agree on being a time without a date."""
    return DATE_FORMATS.get(code, "H").startswith("H") == (kind.type == "time")


def _released(text: str) -> str:
    """Puts the release character before each separator in a value."""
    return "".join(f"?{c}" if c in "?'+:" else c for c in text)


def _class_and_table(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None
) -> tuple[type[GuideMessage], Table]:
    """Returns the first class of this name or message type that has the release, and its table."""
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
    """Returns a message with the mandatory lines of a guide, or with `full` every line.

    Its text is read through the guide, which checks it, and writing then computes the totals.
    """
    cls, table = _class_and_table(guides, name, release)
    guide = generated_for(cls).guide
    typed = guide.class_of(table)
    filler = _GuideFiller(typed, table.release, full)
    body = list(filler.segments(guide.lines, typed._layout))
    if typed._layout.parts[0].id == "UIH":
        components = MessageIdentifier.parse(table.identifier).components
        components.insert(3, "")  # UIH has a sub-function before the agency
        text = f"UIH+{':'.join(components)}+1'{''.join(body)}UIT+1+{len(body) + 2}'"
    else:
        header = filler.header(guide.lines, typed._layout, table.identifier)
        text = f"{header}{''.join(body)}UNT+{len(body) + 2}+1'"
    try:
        item = cls.parse(text, strict=guide.is_open)
        # Only the UN message that was read has the rows that an open guide leaves out.
        return (guide.is_open and item.source) or item.to_message(table.identifier)
    except ValidationError as refusal:
        raise RequestError(
            f"there is no sample of {cls.__name__}: the made-up values break its guide\n{refusal.findings[0]}"
        ) from None
