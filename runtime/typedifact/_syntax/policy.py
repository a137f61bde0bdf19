"""Decides the severity of each finding, by its default and the caller's `severity=`."""

import re
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace

from .errors import UsageError
from .findings import ERRORS, FATAL, WARNINGS, Finding, Severity, quote, severity_of

Severities = Mapping[str, str]
"""Maps `code` or `code@PATH` to `"ignore"`, `"warning"` or `"error"`."""

_LEVELS: dict[str, Severity | None] = {
    "ignore": None,
    "warning": "warning",
    "error": "error",
}
_ON_REQUEST = frozenset(
    {"bad-date", "duplicate-reference", "non-numeric-quantity", "unknown-code"}
)
"""`validate` looks for these; reading and writing do so only if `severity=` names them."""
_PATH = re.compile(r"(?:SG[0-9]+/)*(?:SG[0-9]+|[A-Z][A-Z0-9]{2})")
_GROUP = re.compile(r"SG[0-9]+")


class Policy:
    """Holds the caller's rules for severities. With `thorough`, every optional check is on."""

    checks_errors = True
    """Whether a writer must look for the errors that it could write all the same."""

    def __init__(
        self, severity: Severities | None = None, thorough: bool = False
    ) -> None:
        if not isinstance(severity, Mapping | None):
            example = '{"unknown-code": "ignore"}'
            raise UsageError(f"severity is a dict such as {example}, not {severity!r}")
        rules = [_parse_rule(key, level) for key, level in (severity or {}).items()]
        self._rules: dict[str, list[tuple[str, Severity | None]]] = {}
        for code, path, level in sorted(rules, key=lambda rule: _breadth(rule[1])):
            self._rules.setdefault(code, []).append((path, level))
        self._unasked = frozenset() if thorough else _ON_REQUEST
        named = {code for code, _, level in rules if level}
        self.checks_codes_and_dates = thorough or bool(named & _ON_REQUEST)
        """Whether codes, dates and duplicate references must be checked."""
        self.checks_warnings = thorough or bool(named & WARNINGS)
        """Whether a writer, which has no use for warnings, must look for them."""

    def severity(
        self, code: str, path: str | None, default: Severity | None = None
    ) -> Severity | None:
        """Returns the severity of a code at a path, or None if it is to be ignored."""
        for stated, level in self._rules.get(code, ()):
            if _covers(stated, path or ""):
                return level
        return None if code in self._unasked else default or severity_of(code)

    def graded(self, finding: Finding) -> Finding | None:
        """Returns a new finding with the severity that applies, or None to ignore it."""
        severity = self.severity(finding.code, finding.path)
        if severity is None or severity == finding.severity:
            return finding if severity else None
        return replace(finding, severity=severity)

    def regraded(self, finding: Finding) -> Severity | None:
        """Returns the severity of a finding that was made earlier; None to ignore it."""
        if finding.code in self._rules:
            return self.severity(finding.code, finding.path, finding.severity)
        return finding.severity

    def without_codes_and_dates(self) -> "Policy":
        """Returns a copy without the optional checks, for a message that a guide will judge."""
        policy = copy(self)
        policy._unasked = _ON_REQUEST
        policy.checks_codes_and_dates = False
        other_codes = self._rules.keys() - _ON_REQUEST
        policy._rules = {code: self._rules[code] for code in other_codes}
        return policy


def _parse_rule(key: object, level: object) -> tuple[str, str, Severity | None]:
    """Checks one entry of `severity=`, and returns its code, path and severity."""
    code, at, path = str(key).partition("@")
    code = code.strip()
    path = path.strip().upper()
    if code not in ERRORS | WARNINGS | FATAL:
        hint = _suggestion(code, ERRORS | WARNINGS)
        raise UsageError(f"there is no finding {quote(code)}{hint}")
    if not isinstance(level, str) or level not in _LEVELS:
        raise UsageError(
            f'the severity of {code} is "ignore", "warning" or "error", '
            f"not {level!r}{_suggestion(str(level), _LEVELS)}"
        )
    if code in FATAL and level != "error":
        raise UsageError(f"{code} cannot be waived: there is no way to go on after it")
    if at and not _PATH.fullmatch(path):
        examples = "SG2/DTM, SG2 or BGM"
        raise UsageError(f"{quote(path)} is not a path; one looks like {examples}")
    return code, path, _LEVELS[level]


def _suggestion(word: str, known: Iterable[str]) -> str:
    """Returns a "did you mean" for a misspelt word, or "" if no known word is close."""
    from difflib import get_close_matches

    close = get_close_matches(word.lower(), sorted(known), 1)
    return f"; did you mean {close[0]}?" if close else ""


def _breadth(path: str) -> tuple[bool, bool, int]:
    """Returns a key that sorts narrow paths first: segment, inner group, outer group, none."""
    last = path.rpartition("/")[2]
    group = _GROUP.fullmatch(last)
    return not path, bool(group), -int(last[2:]) if group else 0


def _covers(stated: str, path: str) -> bool:
    """Says whether a rule's path applies to a finding's path.

    Group numbers are unique in a message, so a rule need not state the outer groups.
    """
    if _GROUP.match(stated):
        return f"/{stated}/" in f"/{path}/"
    return stated in ("", path)


class _Indifferent(Policy):
    """Ignores every finding."""

    checks_errors = False

    def severity(
        self, code: str, path: str | None, default: Severity | None = None
    ) -> Severity | None:
        return None


DEFAULT_POLICY = Policy()
_THOROUGH_POLICY = Policy(thorough=True)
NO_FINDINGS: Policy = _Indifferent()
"""The policy of lenient writing, whose findings nobody gets to see."""


def policy_of(severity: Severities | None, thorough: bool = False) -> Policy:
    """Returns the policy for a caller's `severity=`, shared if that is None."""
    if severity is None:
        return _THOROUGH_POLICY if thorough else DEFAULT_POLICY
    return Policy(severity, thorough)
