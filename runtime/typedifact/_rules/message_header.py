"""Checks a message's header, UNH or UIH: its identifier and its reference."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from .._model.message_data import TypedMessage
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, quote
from .._syntax.identifiers import MessageIdentifier
from .._syntax.plain import ELEMENT, Elements, value_at
from .._syntax.trailers import identifier_of, split_service
from .releases import likely_release, official_release


class StatedType(NamedTuple):
    """Holds what a message's header says apart from the reference."""

    identifier: str
    suits_version: bool
    """False if the header uses what only syntax 1 or only syntax 4 allows, in another version."""


def stated_type(header: str, dialect: Dialect) -> StatedType:
    """Returns what a UNH or UIH in plain form says about the type of its message."""
    if header[1] == "N":
        # Without its reference, one message's header is like the next, and is cached.
        header = f"UNH{ELEMENT}{ELEMENT}{header[4:].partition(ELEMENT)[2]}"
    return _stated_type(header, dialect)


@lru_cache(maxsize=256)
def _stated_type(plain: str, dialect: Dialect) -> StatedType:
    header = split_service(plain, dialect)
    identifier = identifier_of(header)
    suits_version = dialect.version in (0, 4) or _suits_every_version(header)
    if dialect.version > 1 and plain[1] == "N":
        suits_version &= not MessageIdentifier.parse(identifier).is_short
    return StatedType(identifier, suits_version)


def _suits_every_version(header: Elements) -> bool:
    """Says whether a message header uses nothing that only syntax 4 allows."""
    if header[0][0][0] != "UNH":
        return True
    identifier = header[2][0] if len(header) > 2 and header[2] else []
    agency = value_at(header, 2, 4)
    return len(header) <= 5 and len(identifier) <= 5 and len(agency) <= 2


def check_raw_header(header: Elements) -> Iterator[Issue]:
    """Checks that the header of a message without a class has a type and a reference."""
    needed: list[tuple[int, int | None, str]] = [(1, 1, "0065 Message type")]
    if header[0][0][0] == "UNH":
        reference = (1, None, "0062 Message reference number")
        needed = [reference, (2, 1, "0065 Message type")]
    for element, component, name in needed:
        if not value_at(header, element):
            message = f"{name} is mandatory, and has no value"
            yield Issue("missing-value", message, element, None, component, name[:4])


@lru_cache(maxsize=256)
def agrees(identifier: str, known: str) -> bool:
    """Says whether a header's identifier names the message `known`.

    The association code is ignored, and the agency may be left out, as syntax 1 allows.
    """
    sent = MessageIdentifier.parse(identifier)
    own = MessageIdentifier.parse(known)
    if sent.type != own.type or sent.agency not in ("", own.agency):
        return False
    return sent[:3] == own[:3]


@lru_cache(maxsize=256)
def advice_for_programs(identifier: str, nearest: str | None) -> str:
    """Tells a programmer how to get a class for an identifier that has none.

    `nearest` is the closest identifier that has one. The package that it suggests is
    named after the message and the release, so that following two such hints overwrites
    nothing.
    """
    kind = MessageIdentifier.parse(identifier).type
    exact = official_release(identifier)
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
    """Returns the issue for a message that has no class."""
    text = f"there is no class for {quote(identifier)}, so its content is not checked"
    advice = advice or advice_for_programs(identifier, None)
    return Issue("unknown-message", f"{text}; {advice}", element=2)


def check_identifier(
    identifier: str, cls: type[TypedMessage], any_release: bool = False
) -> Issue | None:
    """Returns an issue if the identifier is not the one that the class is for."""
    if agrees(identifier, cls._identifier):
        return None
    issue = other_identifier(identifier, cls.__name__, [cls._identifier], any_release)
    return issue._replace(element=1 if cls._layout.parts[0].id == "UIH" else 2)


def other_identifier(
    identifier: str, name: str, own: list[str], any_release: bool
) -> Issue:
    """Returns the issue for an identifier that is not among `own`, those of the class `name`."""
    text = f"the header says {quote(identifier)}; {name} is for {' and '.join(own)}"
    if MessageIdentifier.parse(identifier).type != MessageIdentifier.parse(own[0]).type:
        return Issue("wrong-message", text, element=2)
    if any_release:
        return Issue("other-release", f"{text}, and stands in", element=2)
    advice = "any_release=True or --any-release reads it with that"
    return Issue("wrong-message", f"{text}; {advice}", element=2)


def check_reference(reference: str, seen: set[str]) -> Iterator[Issue]:
    """Reports a message reference that is in `seen`, the envelope's earlier ones, and adds it."""
    if reference and reference in seen:
        message = f"two messages have the reference {quote(reference)}"
        yield Issue("duplicate-reference", message)
    seen.add(reference)
