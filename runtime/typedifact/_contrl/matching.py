"""Works out which of the messages, groups or packages that were sent a CONTRL means."""

from collections import defaultdict

from .responses import Response
from .sent import SentPart

_COMPONENTS = 5  # of a message identifier


def matched(
    responses: list[Response], parts: list[SentPart]
) -> tuple[list[Response], dict[int, Response]]:
    """Returns the responses to nothing that was sent, and the response to each part by its `id`."""
    by_reference: dict[tuple[str, str], list[Response]] = defaultdict(list)
    for response in responses:
        by_reference[_header_of(response), response.reference].append(response)
    sharing: dict[tuple[str, str], list[SentPart]] = defaultdict(list)
    for part in parts:
        sharing[part.tag, part.reference].append(part)
    named: dict[int, Response] = {}
    for key, same in sharing.items():
        named |= _among(by_reference.pop(key, []), same)
    return [response for rest in by_reference.values() for response in rest], named


def _header_of(response: Response) -> str:
    """Returns the tag of the header of what a response answers."""
    if response.tag == "UCF":
        return "UNG"
    return "UNO" if response.is_package else "UNH"


def _among(responses: list[Response], parts: list[SentPart]) -> dict[int, Response]:
    """Matches responses to the parts that share their reference, by the identifier.

    Parts that share that too take their responses in turn. If there are too few for
    that, nobody can tell which is meant, so all get the worst.
    """
    sent = {part.identifier for part in parts}
    meant = {r.identifier: _nearest(r.identifier, sent) for r in responses}
    pairs = list(zip(parts, responses))
    is_in_turn = all(part.identifier in meant[r.identifier] for part, r in pairs)
    if is_in_turn and len(parts) == len(responses):
        return {id(part): response for part, response in pairs}
    named: dict[int, Response] = {}
    for identifier, identifiers in meant.items():
        if identifier in identifiers:
            identifiers = {identifier}
        own = [response for response in responses if response.identifier == identifier]
        same = [part for part in parts if part.identifier in identifiers]
        if len(own) != len(same):
            own = [_worst(own)] * len(same)
        for part, response in zip(same, own):
            named[id(part)] = _worst([named.get(id(part), response), response])
    return named


def _worst(responses: list[Response]) -> Response:
    return min(responses, key=lambda response: response.is_accepted)


def _nearest(named: str, sent: set[str]) -> set[str]:
    """Returns the identifiers that agree longest with that of a UCM.

    A UCM may leave a value out or cut it short. If it agrees with none, all are meant,
    so that a sloppy identifier cannot hide a rejection.
    """

    def agreement(identifier: str) -> int:
        pairs = zip(named.split(":"), identifier.split(":"))
        for position, (theirs, ours) in enumerate(pairs):
            if ours and not ours.startswith(theirs):
                return position
        return _COMPONENTS

    longest = max(map(agreement, sent))
    return {identifier for identifier in sent if agreement(identifier) == longest}
