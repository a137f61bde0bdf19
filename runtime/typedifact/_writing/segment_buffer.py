"""Holds text on its way out, and the findings that decide whether it may be written."""

from collections.abc import Iterator
from dataclasses import dataclass

from .._model.layout import Layout, Part, Value
from .._rules.converting import to_wire
from .._rules.elements import label
from .._rules.locating import finding_in
from .._syntax.charsets import OUTSIDE, can_encode, outside_issue
from .._syntax.dialect import BARE, Dialect
from .._syntax.errors import refusal
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, errors_in, quote
from .._syntax.limits import DEFAULT_LIMITS
from .._syntax.plain import (
    REPEAT,
    SEGMENT,
    TAG,
    Elements,
    Irregular,
    join_segment,
    split_segment,
    tag_of,
    trimmed,
    value_at,
)
from .._syntax.policy import DEFAULT_POLICY, Policy
from .._syntax.raw import RawSegment, elements_of
from .._syntax.trailers import check_trailer_shape, make_trailer, trailer_of
from .._syntax.transliteration import composed, transliterated

_UNWRITABLE = frozenset({"wrong-type", "bad-character", "no-repetition"})
"""The codes that stop lenient writing too, since no text would stand for the value."""


@dataclass(frozen=True, slots=True)
class Target:
    """Describes where text is going: its separators, line ends and encoding."""

    dialect: Dialect = BARE
    line_end: str = ""
    codec: str = "utf-8"
    charset: str | None = None
    """The syntax identifier of the interchange, such as `UNOA`."""
    transliterates: bool = False
    """Whether the characters that the character set lacks are replaced."""

    def text_of(self, plain: str) -> str | None:
        """Returns the text for valid segments, or None if it cannot carry them."""
        try:
            text = to_wire(plain, self.dialect, self.line_end)
        except Irregular:
            return None
        if self.transliterates and self.lacks_some_of(plain):
            return None
        return text if text.isascii() or can_encode(text, self.codec) else None

    def fitted(self, text: str, keeps_case: bool = False) -> str:
        """Returns a value as it is to be written: composed, and transliterated if that is asked."""
        if self.transliterates:
            charset = None if keeps_case else self.charset
            fitted = transliterated(text, self.codec, charset)
        else:
            fitted = composed(text, self.codec)
        return text if fitted == text else fitted  # it may be of a subclass of str

    def change(self, text: str, fitted: str) -> str | None:
        """Says how a value was transliterated; None if it was at most composed."""
        if fitted is text or fitted == composed(text, self.codec):
            return None
        return f"is {quote(text)}; {self.charset} lacks some of that, so it is written as {quote(fitted)}"

    def lacks_some_of(self, text: str) -> bool:
        """Says whether the text has ASCII characters that UNOA or UNOB leaves out."""
        outside = OUTSIDE.get(self.charset or "")
        return bool(outside and outside.search(text))

    def check_characters(self, text: str, name: str) -> Issue | None:
        """Returns an issue if the value called `name` has a character that cannot be carried."""
        if not can_encode(text, self.codec):
            c = next(c for c in text if not can_encode(c, self.codec))
            why = f"which {self.charset or 'EDIFACT'} ({self.codec}) cannot encode"
            if self.charset and not self.transliterates:
                why += "; transliterate=True replaces such characters"
            return Issue("bad-character", f"{name} has {c!r}, {why}")
        unreleasable = "" if self.dialect.separators.release else self.dialect.special
        if c := next((c for c in unreleasable if c in text), ""):
            why = "a separator, and there is no release character"
            return Issue("bad-character", f"{name} has {c!r}, {why}")
        if c := next((c for c in self.dialect.dropped if c in text), ""):
            why = "which readers drop; use a further component or segment"
            return Issue("line-break", f"{name} has {c!r}, {why}")
        outside = OUTSIDE.get(self.charset or "")
        match = outside and outside.search(text)
        return outside_issue(match[0], self.charset or "") if match else None


class SegmentBuffer:
    """Collects segments in plain form, with everything that is wrong with them."""

    def __init__(self, target: Target, policy: Policy = DEFAULT_POLICY) -> None:
        self.target = target
        self.warnings = policy.checks_warnings
        """Whether warnings are looked for too."""
        self.errors = policy.checks_errors
        """Whether to look for the errors that do not stop lenient writing."""
        self.findings = FindingCollector(policy=policy)
        self.texts: list[str] = []
        self.reference: str | None = None
        """The reference of the message being written, for its findings."""
        self._unwritable: list[Finding] = []
        self._fragments = 0
        """How many of the texts have no tag, and so do not count in the trailer."""
        self._warned_of_characters = False

    def text(self, strict: bool) -> str:
        """Returns the text for the target, or raises ValidationError if errors forbid it."""
        if strict and self.findings.has_errors and not self._unwritable:
            advice = "Pass strict=False to write it as it stands."
            raise refusal(errors_in(self.findings.result()), advice)
        if self._unwritable:
            errors = errors_in(self.findings.result()) if strict else self._unwritable
            raise refusal(errors, "It cannot be written, not even with strict=False.")
        plain = SEGMENT.join([*self.texts, ""])
        return to_wire(plain, self.target.dialect, self.target.line_end)

    def report(
        self, issue: Issue, plain: str | None = None, path: str | None = None
    ) -> None:
        """Reports an issue in the segment that is added next, whose plain form is `plain`."""
        if issue.code == "outside-character-set":
            if self._warned_of_characters:
                return
            self._warned_of_characters = True

        def locate() -> Finding:
            number = None if self.reference is None else len(self.texts) + 1
            dialect = self.target.dialect
            return finding_in(plain, issue, dialect, self.reference, number, path)

        self.findings.report(issue, path or tag_of(plain or ""), locate)
        if (
            issue.code in _UNWRITABLE
            and len(self._unwritable) < DEFAULT_LIMITS.findings
        ):
            self._unwritable.append(locate())

    def add(
        self,
        elements: Elements,
        issues: list[Issue],
        layout: Layout | None = None,
        path: str | None = None,
    ) -> None:
        """Adds a split segment, and reports its issues and what the target cannot carry."""
        plain = join_segment(elements, layout.repeatable if layout else frozenset())
        if not self.accepts(plain):
            issues = [*issues, *_check_carried(elements, layout, self.target)]
        for issue in issues:
            self.report(issue, plain, path)
        self.texts.append(plain)

    def accepts(self, plain: str) -> bool:
        """Says whether the target can surely carry this plain form without a finding."""
        target = self.target
        if "\n" in plain or "\r" in plain:
            return False
        # These are the two cases in which `to_wire` can fail.
        if REPEAT in plain or not target.dialect.separators.release:
            try:
                target.dialect.to_wire(plain)
            except Irregular:
                return False
        may_warn = self.warnings and not self._warned_of_characters
        if (may_warn or target.transliterates) and target.lacks_some_of(plain):
            return False
        return plain.isascii() or can_encode(plain, target.codec)

    def add_raw(
        self, segment: RawSegment, issues: list[Issue], path: str | None = None
    ) -> None:
        """Adds an untyped segment, and reports its issues."""
        if not TAG.fullmatch(segment.tag):
            self._fragments += 1
        elements = trimmed(elements_of(segment))
        self.add(elements, [*issues, *self.fit(elements)], path=path)

    def fit(self, elements: Elements, layout: Layout | None = None) -> list[Issue]:
        """Spells a segment's values as the target needs them, and warns of each that changes."""
        if not self.target.transliterates and join_segment(elements).isascii():
            return []
        # Lower case is no error, and in a header it may tell two partners or references apart.
        is_service = value_at(elements, 0).startswith("U")
        issues = []
        for components, index, name, place in _values(elements, layout):
            text = components[index]
            components[index] = self.target.fitted(text, keeps_case=is_service)
            if change := self.target.change(text, components[index]):
                issues.append(
                    place._replace(code="transliterated", message=f"{name} {change}")
                )
        return issues

    def add_trailer(self, as_read: Elements | None) -> None:
        """Adds the message's trailer, unless its header could not be written.

        `as_read` is the trailer that the message came with, if that was not the default.
        """
        header = split_segment(self.texts[0]) if self.texts else []
        if value_at(header, 0) in ("UNH", "UIH"):
            count = len(self.texts) + 1 - self._fragments
            trailer = make_trailer(header, count, as_read)
            self.add(trailer, list(check_trailer_shape(trailer_of(header), trailer)))


def _check_carried(
    elements: Elements, layout: Layout | None, target: Target
) -> Iterator[Issue]:
    """Yields an issue for each value that the separators or the character set cannot carry."""
    for position, occurrences in enumerate(elements):
        if len(occurrences) > 1 and not target.dialect.repetition:
            member = _member_at(layout, position)
            name = label(member) if member else f"element {position}"
            message = f"{name} occurs {len(occurrences)} times, which needs the repetition separator of syntax 4"
            element_id = member.id if member else None
            yield Issue("no-repetition", message, position, 2, element_id=element_id)
    for components, index, name, place in _values(elements, layout):
        if issue := target.check_characters(components[index], name):
            yield place._replace(code=issue.code, message=issue.message)


def _member_at(layout: Layout | None, position: int) -> Value | Part | None:
    members = layout.members if layout else ()
    return members[position - 1] if 0 < position <= len(members) else None


def _values(
    elements: Elements, layout: Layout | None
) -> Iterator[tuple[list[str], int, str, Issue]]:
    """Yields each value's list and index, its name, and an empty issue at its position."""
    for position, occurrences in enumerate(elements):
        member = _member_at(layout, position)
        values = dict(enumerate(member.values if member else ()))
        for count, components in enumerate(occurrences, 1):
            for index in range(len(components)):
                value = values.get(index)
                name = (
                    f"{label(value)} ({value.attr})" if value else f"element {position}"
                )
                place = Issue(
                    "",
                    "",
                    position,
                    repetition=count if len(occurrences) > 1 else None,
                    component=None if isinstance(member, Value) else index + 1,
                    element_id=value.id if value else None,
                )
                yield components, index, name, place
