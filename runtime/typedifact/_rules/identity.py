"""What a message's header must say, with or without a class."""

import re
from collections.abc import Iterator

from .._model.message import TypedMessage
from .._syntax.findings import Issue, quote
from .._syntax.plain import Elements, value_at


def suits_every_version(header: Elements) -> bool:
    """Whether a message header needs none of what only syntax 4 allows."""
    if header[0][0][0] != "UNH":
        return True
    identifier = header[2][0] if len(header) > 2 and header[2] else []
    return (
        len(header) <= 5 and len(identifier) <= 5 and len("".join(identifier[3:4])) <= 2
    )


def check_raw_header(header: Elements) -> Iterator[Issue]:
    """The least that a header without a class needs."""
    needed: list[tuple[int, int | None, str]] = [(1, 1, "0065 Message type")]
    if header[0][0][0] == "UNH":
        needed = [
            (1, None, "0062 Message reference number"),
            (2, 1, "0065 Message type"),
        ]
    for element, component, name in needed:
        if not value_at(header, element):
            message = f"{name} is mandatory, and has no value"
            yield Issue("missing-value", message, element, None, component, name[:4])


def agrees(identifier: str, known: str) -> bool:
    """Whether a header names the message `known`; syntax 1 may leave out the agency."""
    sent, own = identifier.split(":"), known.split(":")
    return sent[:3] == own[:3] and (sent[3:4] in ([], [""]) or sent[3:4] == own[3:4])


def unknown_message(identifier: str) -> Issue:
    advice = (
        "describe it in the table format and run `typedifact generate` on that file"
    )
    if match := re.match(r"([A-Z]{6}):([DS]):([0-9]{2}[A-Z])(:UN(:|$)|$)", identifier):
        name, release = match[1], match[2] + match[3]
        advice = (
            f"download release {release} from UNECE and run `typedifact generate "
            f"{release.lower()}.zip --messages {name} --out my_edi`"
        )
    message = f"there is no class for {quote(identifier)}, so its content is not checked; {advice}"
    return Issue(
        "unknown-message", message + ", then name that package when reading", 2
    )


def wrong_message(identifier: str, cls: type[TypedMessage]) -> Issue | None:
    if agrees(identifier, cls._identifier):
        return None
    message = (
        f"the header says {quote(identifier)}; {cls.__name__} is for {cls._identifier}"
    )
    return Issue("wrong-message", message, 1 if cls._layout.parts[0].id == "UIH" else 2)


def check_reference(reference: str, seen: set[str]) -> Iterator[Issue]:
    """`seen` has the references of the envelope's earlier messages, and gets this one."""
    if reference and reference in seen:
        yield Issue(
            "duplicate-reference", f"two messages have the reference {quote(reference)}"
        )
    seen.add(reference)
