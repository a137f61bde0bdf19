"""Makes a message that follows a guide, with plausible values."""

import re

from .._guides.data import generated_for
from .._guides.lines import SegmentLine, Table
from .._guides.message import GuideMessage
from .._syntax.errors import UsageError, ValidationError
from .._syntax.identifiers import MessageIdentifier
from .guide_filler import TOTAL, GuideFiller, MadeSegment

_SEGMENT = re.compile(r"(?:\?.|[^?'])+'", re.DOTALL)


class GuideSample:
    """Holds a message with the mandatory lines of a guide, or with `full` every line.

    Its text is read through the guide, which checks it, and writing computes the totals.
    """

    def __init__(self, cls: type[GuideMessage], table: Table, full: bool) -> None:
        self._cls = cls
        self._table = table
        self._made = self._made_up(full)
        try:
            self._compute_totals()
            item = cls.parse(self._text())
            # Only the UN message that was read has the rows that an open guide leaves out.
            source = generated_for(cls).guide.is_open and item.source
            self.message = source or item.to_message(table.identifier)
        except ValidationError as refusal:
            raise UsageError(
                f"there is no sample of {cls.__name__}: the made-up values break its guide\n{refusal.findings[0]}"
            ) from None

    def segments(self) -> list[str]:
        """Returns the text of each segment of the message."""
        return _SEGMENT.findall(self.message.serialize())

    def by_line(self) -> dict[SegmentLine, str]:
        """Returns the first segment for each line, even one that the message has no room for."""
        return {m.line: m.text.replace(TOTAL, "0") for m in reversed(self._made)}

    def _made_up(self, full: bool) -> list[MadeSegment]:
        """Returns the segments up to the trailer."""
        guide = generated_for(self._cls).guide
        typed = guide.class_of(self._table)
        filler = GuideFiller(typed, self._table.release, full)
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
