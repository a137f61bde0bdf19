"""Finds the class for a message type and a release, where there is no header to go by."""

from typedifact import Message
from typedifact.tooling import MessageIdentifier, identifiers_in

from ..home import can_fetch, fetched_identifiers
from ..model.errors import RequestError, suggestion
from ..model.releases import identifier as official_identifier
from ..naming.names import package as package_name
from .fetched import fetched, own_release_advice
from .lookup import Classes


def class_of(kind: str, release: str, classes: Classes) -> type[Message]:
    """Returns the class from the packages, or else from a fetched release."""
    known: dict[str, dict[str, str]] = {}
    for package in reversed(classes.packages):  # so that the first package wins
        for identifier, target in identifiers_in(package).items():
            by_type = known.setdefault(target.partition(".")[0].upper(), {})
            by_type[MessageIdentifier.parse(identifier).type] = identifier
    if found := known.get(package_name(release).upper(), {}).get(kind):
        cls = classes.registry().find(found)
    else:
        by_release = {r: text for text, r in fetched().of_type(kind).items()}
        found = by_release.get(release, official_identifier(kind, release))
        cls = fetched().find(found, classes.feedback)
    if cls is None:
        raise RequestError(_no_class(kind, release, known))
    return cls


def _no_class(kind: str, release: str, known: dict[str, dict[str, str]]) -> str:
    """Words the error. `known` has the message types of each release in the packages."""
    types = set(known.get(package_name(release).upper(), ()))
    types |= {MessageIdentifier.parse(i).type for i in fetched_identifiers(release)}
    if types:
        hint = suggestion(kind, types - {kind})
    else:
        hint = "" if can_fetch(release) else suggestion(release, known)
    text = f"there is no class for {kind} of {release}{hint or '.'} "
    releases = {other for other in known if kind in known[other]}
    if releases := releases.union(fetched().of_type(kind).values()):
        text += f"It is known in {', '.join(sorted(releases))}. "
    if cure := own_release_advice(official_identifier(kind, release)):
        return f"{text}For the messages of {release}, {cure}"
    return f"{text}For another message, add --spec with its table file"
