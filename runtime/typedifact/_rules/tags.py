"""What is wrong with a segment that has no tag, or no place."""

from collections.abc import Collection

from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, quote
from .._syntax.plain import TAG

_SECURITY_TAGS = frozenset({"USH", "USA", "USC", "USR", "UST", "USD", "USU"})


def junk_before(junk: str, tag: str) -> Issue:
    return Issue(
        "bad-tag", f"stray characters, {quote(junk)}, stand before {tag}; remove them"
    )


def is_junk_and_tag(text: str, tags: Collection[str] = ()) -> bool:
    """What follows an unreleased apostrophe is a word, and seldom ends in a tag of the table."""
    junk, tag = text[:-3], text[-3:]
    if not junk or not TAG.fullmatch(tag):
        return False
    return (tag in tags and " " not in junk) or not (
        junk[0].isalnum() or junk[0] in " .,"
    )


def bad_tag(
    text: str, previous: str, dialect: Dialect, tags: Collection[str] = ()
) -> Issue:
    if is_junk_and_tag(text, tags):
        return junk_before(text[:-3], text[-3:])
    what = f"{quote(text)} after {previous} is not a segment tag"
    if not text:
        what = f"an empty segment follows {previous}"
    if TAG.fullmatch(text.upper()) and text != text.upper():
        return Issue("bad-tag", f"{what}; tags are in capitals")
    s = dialect.separators
    name = "an apostrophe" if s.terminator == "'" else repr(s.terminator)
    cure = (
        f": write {s.release}{s.terminator}"
        if s.release and s.terminator.isprintable()
        else ""
    )
    return Issue(
        "bad-tag",
        f"{what}; {name} in a value probably lacks its release character{cure}",
    )


def stray_issue(
    tag: str, previous: str, dialect: Dialect, tags: Collection[str], name: str
) -> Issue:
    """What is wrong with a segment that has no place in the message called `name`."""
    if not TAG.fullmatch(tag):
        return bad_tag(tag, previous, dialect, tags)
    if tag in _SECURITY_TAGS:
        return Issue("security-segment", f"{tag} is kept, but not checked")
    if tag in tags:
        return Issue(
            "segment-out-of-place", f"{tag} cannot stand here, after {previous}"
        )
    return Issue("segment-out-of-place", f"{name} has no segment {tag}")


def is_service_segment(tag: str) -> bool:
    """Whether a segment may stand between messages."""
    return tag in _SECURITY_TAGS or tag == "UIR"
