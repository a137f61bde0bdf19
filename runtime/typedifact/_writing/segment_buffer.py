"""Text on its way out, and the findings that decide whether it may go."""

from dataclasses import dataclass

from .._model.layout import Layout
from .._rules.locating import finding_in
from .._syntax.charsets import OUTSIDE, can_encode
from .._syntax.dialect import BARE, Dialect
from .._syntax.errors import refusal
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, errors_in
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
from .values import (
    UNWRITABLE,
    check_characters,
)


@dataclass(frozen=True, slots=True)
class Target:
    """Where text is going."""

    dialect: Dialect = BARE
    line_end: str = ""
    codec: str = "utf-8"
    charset: str | None = None

    def lacks_some_of(self, text: str) -> bool:
        """Whether the text has ASCII that levels A and B leave out."""
        outside = OUTSIDE.get(self.charset or "")
        return bool(outside and outside.search(text))


class SegmentBuffer:
    """Collects segments in plain form, with everything that is wrong with them."""

    def __init__(self, target: Target, policy: Policy = DEFAULT_POLICY) -> None:
        self.target, self.warnings = target, policy.checks_warnings
        self.findings = FindingCollector(policy=policy)
        self.texts: list[str] = []
        self.reference: str | None = None
        """That of the message being written, for its findings."""
        self._unwritable: list[Finding] = []
        self._fragments = 0
        self._warned_of_characters = False

    def text(self, strict: bool) -> str:
        if strict and self.findings.has_errors and not self._unwritable:
            advice = "Pass strict=False to write it as it stands."
            raise refusal(errors_in(self.findings.result()), advice)
        if self._unwritable:
            errors = errors_in(self.findings.result()) if strict else self._unwritable
            raise refusal(errors, "It cannot be written, not even with strict=False.")
        plain = SEGMENT.join([*self.texts, ""])
        return self.target.dialect.to_wire(plain, self.target.line_end)

    def report(
        self, issue: Issue, plain: str | None = None, path: str | None = None
    ) -> None:
        if issue.code == "outside-character-set":
            if self._warned_of_characters:
                return
            self._warned_of_characters = True

        def locate() -> Finding:
            number = None if self.reference is None else len(self.texts) + 1
            return finding_in(
                plain, issue, self.target.dialect, self.reference, number, path
            )

        self.findings.report(issue, path or tag_of(plain or ""), locate)
        if issue.code in UNWRITABLE and len(self._unwritable) < DEFAULT_LIMITS.findings:
            self._unwritable.append(locate())

    def add(
        self,
        elements: Elements,
        issues: list[Issue],
        layout: Layout | None = None,
        path: str | None = None,
    ) -> None:
        target = self.target
        plain = join_segment(elements, layout.repeatable if layout else frozenset())
        if "\n" in plain or "\r" in plain or not self.takes(plain):
            issues = [
                *issues,
                *check_characters(
                    elements, layout, target.dialect, target.codec, target.charset
                ),
            ]
        for issue in issues:
            self.report(issue, plain, path)
        self.texts.append(plain)

    def takes(self, plain: str) -> bool:
        """Whether the target has no objection to text in plain form that has no line break."""
        target = self.target
        try:
            if REPEAT in plain or not target.dialect.separators.release:
                target.dialect.to_wire(
                    plain
                )  # these are the two ways in which it can fail
        except Irregular:
            return False
        if (
            self.warnings
            and not self._warned_of_characters
            and target.lacks_some_of(plain)
        ):
            return False
        return plain.isascii() or can_encode(plain, target.codec)

    def add_raw(
        self, segment: RawSegment, issues: list[Issue], path: str | None = None
    ) -> None:
        self._fragments += not TAG.fullmatch(segment.tag)
        self.add(trimmed(elements_of(segment)), issues, path=path)

    def add_trailer(self, as_read: Elements | None) -> None:
        """Close the message, unless its header could not be written."""
        header = split_segment(self.texts[0]) if self.texts else []
        if value_at(header, 0) in ("UNH", "UIH"):
            trailer = make_trailer(
                header, len(self.texts) + 1 - self._fragments, as_read
            )
            self.add(trailer, list(check_trailer_shape(trailer_of(header), trailer)))
