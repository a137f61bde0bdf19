"""Gives each finding the syntax error code (0085) with which a CONTRL reports it."""

import re

from .._syntax.findings import Finding

UNSPECIFIED = "18"
_INVALID = "12"
_MISSING = "13"

_FINDINGS_OF = {
    "2": ["unknown-syntax"],
    "12": ["bad-date", "bad-value", "broken-rule", "lost-precision", "other-syntax-version",
           "unknown-code", "wrong-code", "wrong-group-number", "wrong-total"],
    "13": ["missing-segment", "missing-value", "truncated"],
    "14": ["other-release", "unknown-message", "wrong-message"],
    "15": ["bad-tag", "not-in-guide", "segment-out-of-place"],
    "16": ["too-many-components", "too-many-elements"],
    "19": ["number-form"],
    "21": ["bad-encoding", "encoding-mismatch", "outside-character-set"],
    "22": ["lost-terminator", "missing-terminator", "needless-release", "run-on-line",
           "unreleased-repetition"],
    "26": ["duplicate-interchange", "duplicate-reference"],
    "27": ["security-segment"],
    "28": ["wrong-reference"],
    "29": ["wrong-count"],
    "30": ["mixed-envelope"],
    "32": ["empty-envelope"],
    "33": ["outside-message", "repeated-header", "surrounding-text"],
    "34": ["explicit-nesting"],
    "35": ["too-many-repeats"],
    "37": ["non-numeric-quantity", "not-a-number", "not-alphabetic"],
    "39": ["too-long"],
    "40": ["too-short"],
}  # fmt: skip
_CODE_OF = {name: code for code, names in _FINDINGS_OF.items() for name in names}

# Syntax 4 withdrew these codes. Each has the nearest one that is left.
_IN_SYNTAX_4 = {"19": _INVALID, "27": "15", "34": "16", "38": _INVALID}
_ABOUT_A_GROUP = re.compile("^SG[0-9]+ |^the group of ")
_STARTS_WITH_MARK = re.compile("-?[.,]")


def error_code(finding: Finding, *, is_syntax_4: bool) -> str:
    """Returns the most specific code for a finding that this version of CONTRL has."""
    if is_syntax_4 and (finding.code, finding.element_id) == ("unknown-syntax", "0001"):
        return "46"  # the character set is not supported
    code = _special_code(finding) or _CODE_OF.get(finding.code, UNSPECIFIED)
    return _IN_SYNTAX_4.get(code, code) if is_syntax_4 else code


def _special_code(finding: Finding) -> str | None:
    """Returns the code where the standard tells apart what has one name here."""
    start, end = finding.span or (0, 0)
    value = (finding.segment_text or "")[start:end]
    match finding.code:
        case "too-many-repeats" if _ABOUT_A_GROUP.search(finding.message):
            return "36"  # too many repetitions of a group, where 35 is of a segment
        case "number-form" if _STARTS_WITH_MARK.match(value):
            return "38"  # no digit before the decimal mark
        case "wrong-message" if finding.tag == "UNB":
            return "23"  # unknown sender
        case "broken-rule" if not value:
            return _MISSING
        case "broken-rule" if is_about_whole_message(finding):
            return UNSPECIFIED
    return None


def is_missing_segment(finding: Finding) -> bool:
    """Says whether a finding stands where a segment is lacking, and so at the one after it."""
    is_breach = finding.code == "broken-rule" and finding.segment_text is None
    return is_breach or finding.code == "missing-segment"


def is_about_whole_message(finding: Finding) -> bool:
    """Says whether a finding stands at UNH only because a rule named no field."""
    return (finding.code, finding.tag, finding.element) == ("broken-rule", "UNH", None)
