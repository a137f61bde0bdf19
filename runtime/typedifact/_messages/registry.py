"""Finds the class for a message's header, in the indexes of generated packages."""

from collections.abc import Callable, Iterable
from importlib import import_module

from .._reading.reader import Reader
from .._rules.message_header import advice_for_programs, agrees, unknown_message
from .._rules.releases import nearest
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UsageError
from .._syntax.identifiers import MessageIdentifier
from .message import AnyMessage, Message, RawMessage

DEFAULT_PACKAGES = ("unedifact",)

Advice = Callable[[str, str | None], str]
"""Says what to do about an identifier that has no class, given the nearest that has one."""


def identifiers_in(package: str) -> dict[str, str]:
    """Returns a generated package's index, which maps identifiers to `module:Class`."""
    try:
        index = getattr(import_module(package), "MESSAGES", None)
    except (ImportError, ValueError, TypeError) as error:
        raise UsageError(f"cannot import the package {package!r}: {error}") from None
    if not isinstance(index, dict):
        raise UsageError(f"{package!r} is not a package that typedifact generated")
    return index


class Registry:
    """Finds message classes in a list of packages, of which the first with a match wins.

    Only the indexes of these packages decide what is imported, never the text of a
    header.
    """

    def __init__(
        self, packages: Iterable[str], advice: Advice = advice_for_programs
    ) -> None:
        names = [packages] if isinstance(packages, str) else packages
        self._indexes = [(name, identifiers_in(name)) for name in names]
        self._advice = advice
        self._found: dict[str, type[Message]] = {}

    def find(self, identifier: str) -> type[Message] | None:
        """Returns the class for a message identifier, or None if no package has one."""
        if identifier not in self._found:
            # A variant with the header's association code ranks before the UN's message.
            matches = []
            for order, (package, index) in enumerate(self._indexes):
                for known, target in index.items():
                    if not agrees(identifier, known):
                        continue
                    is_variant = bool(MessageIdentifier.parse(known).association)
                    if known == identifier or not is_variant:
                        matches.append((not is_variant, order, package, target))
            if not matches:
                return None
            _, _, package, target = min(matches)
            module, _, name = target.partition(":")
            if len(self._found) > 1000:  # headers can vary without end
                self._found.clear()
            cls = getattr(import_module(f"{package}.{module}"), name)
            self._found[identifier] = cls
        return self._found[identifier]

    def nearest(self, identifier: str, syntax: int) -> str | None:
        """Returns the identifier of the nearest release that has a class for this type."""
        known = (known for _, index in self._indexes for known in index)
        return nearest(identifier, known, syntax)

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> AnyMessage:
        """Parses a message with the class for its header, or as a RawMessage if it has none."""
        if cls := self._found.get(unparsed.identifier):
            return reader.typed(unparsed, cls)
        syntax = unparsed.dialect.version

        def class_for(identifier: str) -> type[Message] | None:
            cls = self.find(identifier)
            if cls is None and reader.any_release:
                other = self.nearest(identifier, syntax)
                return self.find(other) if other else None
            return cls

        cls = class_for(unparsed.identifier)
        if cls is None and unparsed.surplus() < 0:
            from .._reading.missing_terminators import repair_terminators

            # UNT counts more segments than there are, so UNH may have lost its terminator.
            if repair_terminators(unparsed, class_for):
                cls = class_for(unparsed.identifier)
        if cls:
            return reader.typed(unparsed, cls)
        identifier = unparsed.identifier
        advice = self._advice(identifier, self.nearest(identifier, syntax))
        message = reader.untyped(
            unparsed, RawMessage, unknown_message(identifier, advice)
        )
        message._advice = advice
        return message
