"""Collects the findings of one message or one envelope."""

from .findings import WARNINGS, Finding
from .limits import DEFAULT_LIMITS


class Tally:
    """Keeps findings up to a limit, and counts the rest."""

    def __init__(self, limit: int = DEFAULT_LIMITS.findings) -> None:
        self.kept: list[Finding] = []
        self.has_errors = False
        self._limit = limit
        self._dropped = 0
        self._dropped_errors = False

    def admits(self, code: str) -> bool:
        """Count a finding, and say whether it is worth locating and keeping."""
        is_error = code not in WARNINGS
        self.has_errors |= is_error
        if len(self.kept) < self._limit:
            return True
        self._dropped += 1
        self._dropped_errors |= is_error
        return False

    def add(self, finding: Finding) -> None:
        if self.admits(finding.code):
            self.kept.append(finding)

    @property
    def overflowing(self) -> bool:
        return self._dropped_errors

    def result(self) -> list[Finding]:
        if not self._dropped:
            return list(self.kept)
        summary = Finding(
            "too-many-findings",
            "error" if self._dropped_errors else "warning",
            f"at least {self._dropped} more findings were not kept; "
            f"the limit is {self._limit} (Limits.findings)",
        )
        return [*self.kept, summary]
