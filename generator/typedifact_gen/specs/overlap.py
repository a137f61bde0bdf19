"""Finds the messages of a new package that the included package has too."""

from typedifact.tooling import MessageIdentifier, identifiers_in

from ..assemble.sources import Sources


def also_included(sources: Sources, is_selective: bool) -> list[str]:
    """Returns the messages, as in `D96A:ORDERS`, whose headers an included class also reads."""
    tables = {
        f"{release.name}:{kind}": _without_association(table.identifier)
        for release in sources.releases
        for kind, table in release.messages.items()
    }
    guided = {
        _without_association(identifier)
        for guide in sources.guides
        for message in guide.file.messages
        for identifier in message.identifiers
    }
    if not is_selective and set(tables.values()) <= guided:
        return []  # a package of guides alone is read through their classes
    included = identifiers_in("unedifact")
    return [name for name, identifier in tables.items() if identifier in included]


def _without_association(identifier: str) -> str:
    return str(MessageIdentifier.parse(identifier).without_association())
