"""Finds the class for a message's header, in the indexes of generated packages."""

from collections.abc import Callable, Iterable
from importlib import import_module

from .._reading.reader import Reader
from .._rules.message_header import advice_for_programs, agrees
from .._rules.releases import nearest
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UsageError
from .message import AnyMessage, Message, RawMessage

DEFAULT_PACKAGES = ("unedifact",)

Advice = Callable[[str, str | None], str]
"""What to do about an identifier that has no class, given the nearest that has one."""


def identifiers_in(package: str) -> dict[str, str]:
    """A generated package's index: message identifier to `module:Class`."""
    try:
        index = getattr(import_module(package), "MESSAGES", None)
    except (ImportError, ValueError, TypeError) as error:
        raise UsageError(f"cannot import the package {package!r}: {error}") from None
    if not isinstance(index, dict):
        raise UsageError(f"{package!r} is not a package that typedifact generated")
    return index


class Registry:
    """Only the indexes of these packages decide what is imported, never a header."""

    def __init__(
        self, packages: Iterable[str], advice: Advice = advice_for_programs
    ) -> None:
        names = [packages] if isinstance(packages, str) else packages
        self._indexes = [(name, identifiers_in(name)) for name in names]
        self._advice = advice
        self._found: dict[str, type[Message]] = {}

    def find(self, identifier: str) -> type[Message] | None:
        if identifier not in self._found:
            # A variant with the header's association code beats the plain message.
            matches = [
                (known != identifier or known.count(":") < 4, order, package, target)
                for order, (package, index) in enumerate(self._indexes)
                for known, target in index.items()
                if known == identifier
                or (known.count(":") < 4 and agrees(identifier, known))
            ]
            if not matches:
                return None
            _, _, package, target = min(matches)
            module, _, name = target.partition(":")
            if len(self._found) > 1000:
                self._found.clear()
            self._found[identifier] = getattr(
                import_module(f"{package}.{module}"), name
            )
        return self._found[identifier]

    def nearest(self, identifier: str, syntax: int) -> str | None:
        known = (known for _, index in self._indexes for known in index)
        return nearest(identifier, known, syntax)

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> AnyMessage:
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

            cls = (
                class_for(unparsed.identifier)
                if repair_terminators(unparsed, class_for)
                else None
            )
        if cls:
            return reader.typed(unparsed, cls)
        advice = self._advice(
            unparsed.identifier, self.nearest(unparsed.identifier, syntax)
        )
        return reader.untyped(unparsed, RawMessage, advice)
