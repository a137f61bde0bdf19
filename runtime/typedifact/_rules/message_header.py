"""What a message's header must say, with or without a class."""

from collections.abc import Iterator
from functools import lru_cache

from .._model.message import TypedMessage
from .._syntax.findings import Issue, quote
from .._syntax.plain import Elements, value_at
from .releases import likely_release, official_release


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


@lru_cache(maxsize=256)
def agrees(identifier: str, known: str) -> bool:
    """Whether a header names the message `known`; syntax 1 may leave out the agency."""
    sent, own = identifier.split(":"), known.split(":")
    return sent[:3] == own[:3] and (sent[3:4] in ([], [""]) or sent[3:4] == own[3:4])


def advice_for_programs(identifier: str, nearest: str | None) -> str:
    """What gets a program a class. Each package has its own name, so none replaces another."""
    kind, exact = identifier.partition(":")[0], official_release(identifier)
    ways = [f"any_release=True reads it with the class of {nearest}"] if nearest else []
    if release := exact or (None if nearest else likely_release(identifier)):
        package = f"{kind}_{release}".lower()
        ways.append(
            f"{'for its own, ' if nearest else ''}run `typedifact fetch {release}` and "
            f"`typedifact generate {release} --messages {kind} --out {package}`, then "
            f'read with packages=["{package}", "unedifact"]'
            + ("" if exact else " and any_release=True")
        )
    if not (ways or kind.isalnum()):
        return "ask the sender to name the message's type"
    return "; ".join(ways) or (
        "describe it in the table format, generate a package from that file, "
        "and name it in packages"
    )


def unknown_message(identifier: str, advice: str = "") -> Issue:
    message = (
        f"there is no class for {quote(identifier)}, so its content is not checked"
    )
    return Issue(
        "unknown-message",
        f"{message}; {advice or advice_for_programs(identifier, None)}",
        2,
    )


def check_identifier(
    identifier: str, cls: type[TypedMessage], any_release: bool = False
) -> Issue | None:
    if agrees(identifier, cls._identifier):
        return None
    element = 1 if cls._layout.parts[0].id == "UIH" else 2
    return other_identifier(
        identifier, cls.__name__, [cls._identifier], any_release
    )._replace(element=element)


def other_identifier(
    identifier: str, name: str, own: list[str], any_release: bool
) -> Issue:
    """For a header that is none of those which the class `name` is for."""
    text = f"the header says {quote(identifier)}; {name} is for {' and '.join(own)}"
    if identifier.partition(":")[0] != own[0].partition(":")[0]:
        return Issue("wrong-message", text, 2)
    if any_release:
        return Issue("other-release", f"{text}, and stands in", 2)
    return Issue(
        "wrong-message",
        f"{text}; any_release=True or --any-release reads it with that",
        2,
    )


def check_reference(reference: str, seen: set[str]) -> Iterator[Issue]:
    """`seen` has the references of the envelope's earlier messages, and gets this one."""
    if reference and reference in seen:
        yield Issue(
            "duplicate-reference", f"two messages have the reference {quote(reference)}"
        )
    seen.add(reference)
