"""Converts one segment on its own from and to text, in the default separators."""

from typing import TypeVar

from .._model.layout import Segment
from .._model.leftovers import Leftovers
from .._reading.careful_segment import read_carefully
from .._rules.locating import finding_in
from .._syntax.dialect import BARE
from .._syntax.errors import UsageError, refusal
from .._syntax.findings import Finding, Issue, errors_in, quote
from .._syntax.plain import ELEMENT, SEGMENT, tag_of

S = TypeVar("S", bound=Segment)


class LoneSegmentConverter:
    """Implements `Segment.parse` and `Segment.serialize`."""

    def parse(self, cls: type[S], text: str) -> S:
        if not isinstance(text, str):
            raise UsageError(f"a segment is parsed from str, not {type(text).__name__}")
        wire = text.lstrip().rstrip("\r\n")
        plain, _, rest = BARE.to_plain(wire)[1:].partition(SEGMENT)
        if issue := _check_text(cls._layout.id, wire, plain, rest):
            shown = wire[:400]
            findings = [Finding(issue.code, "error", issue.message, segment_text=shown)]
        else:
            segment, issues = read_carefully(cls, plain, BARE, Leftovers())
            findings = [finding_in(plain, issue, BARE) for issue in issues]
            if not errors_in(findings):
                return segment
        raise refusal(errors_in(findings), f"It cannot be read as {cls.__name__}.")

    def serialize(self, segment: Segment, strict: bool) -> str:
        # A program that only reads should not wait for these.
        from .._writing.careful_segment import CarefulSegmentWriter
        from .._writing.segment_buffer import SegmentBuffer, Target

        buffer = SegmentBuffer(Target())
        CarefulSegmentWriter(buffer, None).add(segment, segment._layout.id)
        return buffer.text(strict)


def _check_text(tag: str, wire: str, plain: str, rest: str) -> Issue | None:
    """Returns an issue unless the text is exactly one segment with this tag.

    A segment has nowhere to keep findings. So whatever a message's reader would drop
    with a warning is an error here.
    """
    if rest.strip():
        text = "the text goes on after a terminator; a ' in a value is written ?'"
        return Issue("bad-tag", text)
    if tag_of(plain) != tag:
        sent = quote(plain.partition(ELEMENT)[0], 12)
        return Issue("bad-tag", f"the tag is {sent}; expected {tag}")
    if "\n" in wire.rstrip() or "\r" in wire.rstrip():
        return Issue("line-break", "a value has a line break, which readers drop")
    if BARE.needless_release[1].match(wire + " "):
        text = "a ? releases nothing; a ? in a value is written ??"
        return Issue("needless-release", text)
    return None
