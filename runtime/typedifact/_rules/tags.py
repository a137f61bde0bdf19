"""What is wrong with a segment that has no tag, or no place."""

from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, quote
from .._syntax.plain import TAG

_SECURITY_TAGS = frozenset({"USH", "USA", "USC", "USR", "UST", "USD", "USU"})


def bad_tag(text: str, previous: str, dialect: Dialect) -> Issue:
    terminator = dialect.separators.terminator
    name = "an apostrophe" if terminator == "'" else repr(terminator)
    what = f"{quote(text)} after {previous} is not a segment tag"
    if not text:
        what = f"an empty segment follows {previous}"
    if TAG.fullmatch(text.upper()):
        return Issue("bad-tag", f"{what}; tags are in capitals")
    return Issue(
        "bad-tag", f"{what}; {name} in a value probably lacks its release character"
    )


def stray_issue(
    tag: str, previous: str, dialect: Dialect, known: bool, name: str
) -> Issue:
    """What is wrong with a segment that has no place in the message called `name`."""
    if not TAG.fullmatch(tag):
        return bad_tag(tag, previous, dialect)
    if tag in _SECURITY_TAGS:
        return Issue("security-segment", f"{tag} is kept, but not checked")
    if known:
        return Issue(
            "segment-out-of-place", f"{tag} cannot stand here, after {previous}"
        )
    return Issue("segment-out-of-place", f"{name} has no segment {tag}")


def is_service_segment(tag: str) -> bool:
    """Whether a segment may stand between messages."""
    return tag in _SECURITY_TAGS or tag == "UIR"
