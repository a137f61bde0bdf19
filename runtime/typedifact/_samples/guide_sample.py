"""Makes one message that follows a guide, and checks it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

from .._guides.data import generated_for
from .._guides.lines import SegmentLine, Table
from .._messages.message import Message
from .._public.guide_message import GuideMessage
from .._syntax.errors import ValidationError
from .._syntax.findings import Finding, errors_in
from .._syntax.identifiers import MessageIdentifier
from .choices import Choices
from .guide_filler import TOTAL, GuideFiller, MadeSegment
from .guide_limits import GuideLimits, limits_of

_SEGMENT = re.compile(r"(?:\?.|[^?'])+'", re.DOTALL)
_LEFT_OUT = {"missing-segment", "missing-value"}


class GuideSample:
    """Holds one made-up message of a guide, in the first of `tables`, and its object.

    The text is read through the guide, which checks it, and writing computes the totals.
    The `wanted` lines are sent even if they are optional.
    """

    def __init__(
        self,
        cls: type[GuideMessage],
        tables: Sequence[Table],
        choices: Choices,
        wanted: Collection[SegmentLine] = (),
    ) -> None:
        self._cls = cls
        self._guide = generated_for(cls).guide
        self._table = tables[0]
        self._made = self._made_up(
            limits_of(self._guide, tuple(tables)), choices, wanted
        )
        self.item: GuideMessage | None = None
        """The object; None if the text cannot be read at all."""
        try:
            self._compute_totals()
            self.item = self._read = cls.parse(self._text(), strict=False)
            self.findings = self._read.findings
            if not errors_in(self.findings):
                self._check_writing(tables)
        except ValidationError as refusal:
            self.findings = refusal.findings

    @cached_property
    def message(self) -> Message:
        """The UN message. Only the one that was read has the rows that an open guide leaves out."""
        source = self._guide.is_open and self._read.source
        return source or self._read.to_message(self._table.identifier)

    def _check_writing(self, tables: Sequence[Table]) -> None:
        """Makes `item` an object of its own, and checks that it comes back from each table."""
        # Without its source, it gets the next free reference in an interchange.
        item = replace(self._read)  # type: ignore[type-var]
        findings = item.validate()
        errors = {finding.code for finding in errors_in(findings)}
        if self._guide.is_open and errors & _LEFT_OUT:
            return  # the guide is only for reading, so the object needs its source
        self.item = item
        if self._table == self._guide.tables[0]:  # `validate` knows no other
            self.findings = findings
        for table in tables:
            if self._cls.from_message(item.to_message(table.identifier)) != item:
                text = f"the object is read back from {table.identifier} as another"
                self.findings = [Finding("lost-precision", "error", text)]

    def segments(self) -> list[str]:
        """Returns the text of each segment of the message."""
        return _SEGMENT.findall(self.message.serialize())

    def by_line(self) -> dict[SegmentLine, str]:
        """Returns the first segment for each line, even one that the message has no room for."""
        return {m.line: m.text.replace(TOTAL, "0") for m in reversed(self._made)}

    def _made_up(
        self, limits: GuideLimits, choices: Choices, wanted: Collection[SegmentLine]
    ) -> list[MadeSegment]:
        """Returns the segments up to the trailer."""
        guide = self._guide
        typed = guide.class_of(self._table)
        filler = GuideFiller(typed, self._table.release, limits, choices, wanted)
        body = list(filler.segments(guide.lines, typed._layout, {}))
        identifier = self._table.identifier
        if typed._layout.parts[0].id == "UNH":
            return [filler.header(guide.lines, typed._layout, identifier), *body]
        components = MessageIdentifier.parse(identifier).components
        components.insert(3, "")  # UIH has a sub-function before the agency
        header = f"UIH+{':'.join(components)}+1'"
        return [MadeSegment(SegmentLine("", rows={}), header), *body]

    def _text(self) -> str:
        """Returns the whole message, with 0 for a total that is not computed yet."""
        texts = [made.text for made in self._made if made.is_sent]
        count = len(texts) + 1
        trailer = f"UIT+1+{count}'" if texts[0][:3] == "UIH" else f"UNT+{count}+1'"
        return "".join(texts).replace(TOTAL, "0") + trailer

    def _compute_totals(self) -> None:
        """Takes the value of each total from the segment that the guide's class writes for it."""
        if not any(TOTAL in made.text for made in self._made):
            return
        item = self._cls.parse(self._text(), strict=False)
        message = item.to_message(self._table.identifier, strict=False)
        written = iter(_SEGMENT.findall(message.serialize(strict=False)))
        for n, made in enumerate(self._made):
            if made.is_sent and TOTAL in made.text:
                pattern = re.compile(re.escape(made.text).replace(TOTAL, "[-.0-9]+"))
                text = next(filter(pattern.fullmatch, written), made.text)
                self._made[n] = made._replace(text=text)
