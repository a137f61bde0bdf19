"""Collects the findings of one message or one envelope."""

from collections.abc import Callable
from dataclasses import replace

from .findings import Finding, Issue, Severity, errors_in
from .limits import DEFAULT_LIMITS
from .policy import DEFAULT_POLICY, Policy


class FindingCollector:
    """Keeps findings up to a limit, errors before warnings, and counts the rest.

    With `folds`, a warning that repeats an earlier one is only counted, in `repeats`.
    """

    def __init__(
        self,
        limit: int = DEFAULT_LIMITS.findings,
        policy: Policy = DEFAULT_POLICY,
        folds: bool = False,
    ) -> None:
        self.kept: list[Finding] = []
        self.repeats: dict[tuple[str, str], int] = {}
        self.has_errors = False
        self.overflowing = False
        """Whether an error was dropped for lack of room."""
        self.policy = policy
        self.limit = limit
        self._folds = folds
        self._warnings = 0
        self._dropped = 0

    def report(
        self,
        issue: Issue,
        path: str | None,
        locate: Callable[[], Finding],
        default: Severity | None = None,
    ) -> None:
        """Grades an issue by the policy, and keeps it as a finding if there is room.

        Working out its line and offset is slow, so `locate` is called only if it is
        kept.
        """
        severity = self.policy.severity(issue.code, path, default)
        if severity and self._admits(issue, severity):
            finding = locate()
            if finding.severity != severity:
                finding = replace(finding, severity=severity)
            self.kept.append(finding)

    def add(self, finding: Finding) -> None:
        """Reports a finding that already has its location."""
        issue = Issue(finding.code, finding.message)
        self.report(issue, finding.path, lambda: finding, default=finding.severity)

    def retract(self, code: str, segment_number: int) -> None:
        """Takes back a warning that an error has since explained."""
        wrong = (code, segment_number, "warning")
        kept = [f for f in self.kept if (f.code, f.segment_number, f.severity) != wrong]
        self._warnings -= len(self.kept) - len(kept)
        self.kept = kept

    def discard(self, finding: Finding) -> None:
        """Takes back a finding, because another describes the same fault better."""
        self.kept = [other for other in self.kept if other is not finding]
        self._warnings = len(self.kept) - len(errors_in(self.kept))
        self.has_errors = self.overflowing or self._warnings < len(self.kept)

    def emptied(self) -> "FindingCollector":
        """Returns a new, empty collector with the same settings."""
        return FindingCollector(self.limit, self.policy, self._folds)

    def _admits(self, issue: Issue, severity: Severity) -> bool:
        """Counts an issue, and says whether to keep it. An error may push out a warning."""
        has_room = len(self.kept) < self.limit
        if severity == "warning":
            key = issue.code, issue.message
            if key in self.repeats:
                self.repeats[key] += 1
                return False
            if has_room:
                self._warnings += 1
                if self._folds:
                    self.repeats[key] = 0
        else:
            self.has_errors = True
            has_room = has_room or self._drop_a_warning()
            if not has_room:
                self.overflowing = True
        if not has_room:
            self._dropped += 1
        return has_room

    def _drop_a_warning(self) -> bool:
        """Drops the latest warning, and says whether there was one."""
        if not self._warnings:
            return False
        for index in reversed(range(len(self.kept))):
            if self.kept[index].severity == "warning":
                del self.kept[index]
                self._warnings -= 1
                self._dropped += 1
                return True
        return False

    def result(self) -> list[Finding]:
        """Returns the findings that were kept, and one more that counts any others."""
        if not self._dropped:
            return list(self.kept)
        summary = Finding(
            "too-many-findings",
            "error" if self.overflowing else "warning",
            f"at least {self._dropped} more findings were not kept; "
            f"the limit is {self.limit} (Limits.findings)",
        )
        return [*self.kept, summary]
