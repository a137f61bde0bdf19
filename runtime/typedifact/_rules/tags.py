"""Explains what is wrong with a segment that has no valid tag, or no place in the table."""

from collections.abc import Collection

from .._syntax.dialect import Dialect
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Issue, quote
from .._syntax.plain import TAG

_SECURITY_TAGS = frozenset({"USH", "USA", "USC", "USR", "UST", "USD", "USU"})


def junk_before(junk: str, tag: str) -> Issue:
    """Returns the issue for stray characters in front of a tag."""
    message = f"stray characters, {quote(junk)}, stand before {tag}; remove them"
    return Issue("bad-tag", message)


def is_junk_and_tag(text: str, tags: Collection[str] = ()) -> bool:
    """Says whether the text in a tag's place is stray characters followed by a real tag.

    Otherwise it is probably the rest of a value with an unreleased apostrophe. That
    starts like a word, and seldom ends in one of the table's `tags`.
    """
    junk = text[:-3]
    tag = text[-3:]
    if not junk or not TAG.fullmatch(tag):
        return False
    starts_like_text = junk[0].isalnum() or junk[0] in " .,"
    return (tag in tags and " " not in junk) or not starts_like_text


def bad_tag(
    text: str, previous: str, dialect: Dialect, tags: Collection[str] = ()
) -> Issue:
    """Returns the issue for text that stands in a tag's place, with its likeliest cause."""
    if is_junk_and_tag(text, tags):
        return junk_before(text[:-3], text[-3:])
    what = f"{quote(text)} after {previous} is not a segment tag"
    if not text:
        what = f"an empty segment follows {previous}"
    if TAG.fullmatch(text.upper()) and text != text.upper():
        return Issue("bad-tag", f"{what}; tags are in capitals")
    s = dialect.separators
    name = "an apostrophe" if s.terminator == "'" else repr(s.terminator)
    message = f"{what}; {name} in a value probably lacks its release character"
    if s.release and s.terminator.isprintable():
        message += f": write {s.release}{s.terminator}"
    return Issue("bad-tag", message)


def stray_issue(
    tag: str, previous: str, dialect: Dialect, tags: Collection[str], name: str
) -> Issue:
    """Returns the issue for a segment that has no place in the message called `name`."""
    if not TAG.fullmatch(tag):
        return bad_tag(tag, previous, dialect, tags)
    if tag in _SECURITY_TAGS:
        return Issue("security-segment", f"{tag} is kept, but not checked")
    if tag in tags:
        message = f"{tag} cannot stand here, after {previous}"
        return Issue("segment-out-of-place", message)
    return Issue("segment-out-of-place", f"{name} has no segment {tag}")


def as_late(
    issue: Issue, path: str, missing_at: str, findings: FindingCollector
) -> Issue:
    """Makes one finding of a mandatory segment that was missing and now comes too late.

    `issue` is that of the stray segment at `path`, and `missing_at` is the path of its row.
    """
    if findings.policy.severity(issue.code, path) != "error":
        return issue
    for earlier in reversed(findings.kept):
        if (earlier.code, earlier.path) == ("missing-segment", missing_at):
            findings.discard(earlier)
            place = lacking_before(earlier.segment_number)
            return issue._replace(message=f"{issue.message}; {place}")
    return issue


def lacking_before(number: int | None) -> str:
    """Returns the words that end the finding on a late segment."""
    return f"it is mandatory before segment {number}"


def may_stand_between_messages(tag: str) -> bool:
    """Says whether a segment with this tag may stand between messages."""
    return tag in _SECURITY_TAGS or tag == "UIR"
