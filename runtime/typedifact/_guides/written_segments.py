"""Collects the segments that an object is written as, and reports what is wrong with them."""

from collections import defaultdict
from functools import lru_cache

from .._model.layout import Segment
from .._model.leftovers import Leftovers
from .._reading.careful_segment import read_carefully
from .._reading.generated_support import matches_layout
from .._rules.group_numbers import check_group_number
from .._rules.locating import finding_in
from .._rules.table import TableRow
from .._syntax.dialect import BARE, Dialect
from .._syntax.errors import refusal
from .._syntax.findings import Finding, Issue, Severity, severity_of
from .._syntax.plain import ELEMENT, MARK, join_segment, split_segment
from .._syntax.policy import Policy
from .._writing.segment_buffer import SegmentBuffer, Target
from .binding import BoundLine
from .findings import covers, is_excused
from .segment_faults import check_on_request, read_segment
from .segment_values import unpadded


class WrittenSegments(SegmentBuffer):
    """Is a buffer that takes a guide's findings beside the table's, and says no fault twice."""

    def __init__(self, target: Target, policy: Policy, reference: str) -> None:
        super().__init__(target, policy)
        self.reference = reference
        self.unwritable: list[Finding] = []
        """The values that no text can stand for."""
        self.is_readable = True
        """Whether a reader could make an object of what is written."""
        self._is_header_valid = False
        self._table_errors: dict[int, list[Finding]] = defaultdict(list)

    def text(self, strict: bool) -> str:
        if self.unwritable:
            advice = "It cannot be written, not even with strict=False."
            raise refusal(self.unwritable, advice)
        return super().text(strict)

    def add_header(self, plain: str, row: TableRow) -> None:
        """Adds a header that the guide has no line for."""
        if self.accepts_header(plain, row):
            self.texts.append(plain)
        else:
            self._add_by_table(plain, row)

    def accepts_header(self, plain: str, row: TableRow) -> bool:
        """Says whether a header surely suits the target and its syntax version."""
        layout = row.part.cls._layout
        fits = matches_layout(layout, plain, self.target.dialect.version)
        self._is_header_valid = fits and self.accepts(plain)
        return self._is_header_valid

    def end(self) -> None:
        """Adds the trailer."""
        header = self.texts[0]
        if self._is_header_valid and header.startswith("UNH"):
            count = str(len(self.texts) + 1)
            self.texts.append(ELEMENT.join(["UNT", count, header.split(ELEMENT)[1]]))
        else:
            self.add_trailer(None)

    def add_suspect(self, plain: str, line: BoundLine, row: TableRow) -> None:
        """Adds a segment, and reports all that the table and its line find in it."""
        segment = self._add_by_table(plain, row)
        if MARK in plain:  # a guide spells its numbers with a point
            segment, _ = _typed(row, plain.replace(MARK, "."), BARE)
        sent = line.row.values.as_sent(segment)
        values = unpadded(sent)
        mismatches = line.mismatches(values)
        number = len(self.texts)
        for fault in read_segment(line, segment, values, sent, mismatches, {}):
            severity: Severity | None = "warning" if fault.warns_on_writing else None
            self.report_at(number, fault.issue, row.path, severity, plain)
            if fault.is_fatal:
                self.is_readable = False
        if self.findings.policy.checks_codes_and_dates:
            for issue in check_on_request(line, segment, values):
                self.report_at(number, issue, row.path, None, plain)

    def _add_by_table(self, plain: str, row: TableRow) -> Segment:
        """Adds a segment with the findings of the UN's rules, and returns it typed."""
        dialect = self.target.dialect
        layout = row.part.cls._layout
        elements = split_segment(plain.replace(MARK, dialect.separators.decimal))
        issues = self.fit(elements, layout)
        segment, found = _typed(row, join_segment(elements), dialect)
        issues += [issue for issue in found if not is_excused(issue, segment, dialect)]
        issues += check_group_number(row, segment)
        known = len(self.findings.kept)
        self.add(elements, issues, layout, row.path)
        self._table_errors[len(self.texts)] += [
            f for f in self.findings.kept[known:] if severity_of(f.code) == "error"
        ]
        return segment

    def report_of_table(self, number: int, issue: Issue, row: TableRow) -> None:
        """Reports that a row of the table has too few or too many segments."""
        finding = self.finding(number, issue, row.first_segment.path, None)
        self.findings.add(finding)
        if issue.code != "missing-segment":
            self._table_errors[number].append(finding)

    def report_at(
        self,
        number: int,
        issue: Issue,
        path: str,
        severity: Severity | None = None,
        plain: str | None = None,
    ) -> None:
        """Reports an issue in the segment `plain`, unless the table has found a fault there."""
        said = self._table_errors.get(number, ()) if plain else ()
        if not any(covers(finding, issue) for finding in said):
            self.findings.report(
                issue, path, lambda: self.finding(number, issue, path, plain), severity
            )

    def report_unwritten(self, issue: Issue, path: str, plain: str | None) -> None:
        """Reports a value that the next segment cannot hold as it was given."""
        finding = self.finding(len(self.texts) + 1, issue, path, plain)
        if finding.severity == "error":
            self.unwritable.append(finding)
        else:
            self.findings.add(finding)

    def finding(
        self, number: int, issue: Issue, path: str, plain: str | None
    ) -> Finding:
        """Returns the finding for an issue in the segment with this number."""
        if plain:  # only a segment that has been checked has its decimal mark already
            plain = plain.replace(MARK, self.target.dialect.separators.decimal)
        return finding_in(plain, issue, BARE, self.reference, number, path)


def _typed(row: TableRow, plain: str, dialect: Dialect) -> tuple[Segment, list[Issue]]:
    cls = row.part.cls
    assert issubclass(cls, Segment)
    return read_carefully(cls, plain, dialect, Leftovers())


@lru_cache(maxsize=256)
def has_its_group_number(plain: str, row: TableRow) -> bool:
    """Says whether a UGH or UGT carries the number of its group."""
    segment, _ = _typed(row, plain, BARE)
    return not any(check_group_number(row, segment))
