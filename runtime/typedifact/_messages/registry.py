"""Finds the class for a message's header, in the indexes of generated packages."""

from collections.abc import Iterable
from importlib import import_module

from .._reading.reader import Reader
from .._rules.identity import agrees
from .._scanning.frames import Frame
from .._syntax.errors import UsageError
from .message import AnyMessage, Message, RawMessage

DEFAULT_PACKAGES = ("unedifact",)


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

    def __init__(self, packages: Iterable[str]) -> None:
        names = [packages] if isinstance(packages, str) else packages
        self._indexes = [(name, identifiers_in(name)) for name in names]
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

    def build(self, reader: Reader, frame: Frame) -> AnyMessage:
        cls = self.find(frame.identifier)
        if cls is None and frame.surplus() < 0:
            from .._reading.mending import mend

            cls = self.find(frame.identifier) if mend(frame, self.find) else None
        return reader.typed(frame, cls) if cls else reader.untyped(frame, RawMessage)
