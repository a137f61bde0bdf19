"""Finds generated code by name: a message's class, its parser and its serializer."""

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from .._reading.fast import Cursor
from .._rules.identity import agrees
from .._syntax.errors import EdifactError, UsageError
from .message import Message

GENERATED_CODE_VERSION = 1
DEFAULT_PACKAGES = ("unedifact",)


def require_version(needed: int, package: str) -> None:
    if needed > GENERATED_CODE_VERSION:
        raise EdifactError(
            f"the package {package} has generated-code version {needed}, and this typedifact "
            f"reads up to {GENERATED_CODE_VERSION}; upgrade typedifact or generate it again"
        )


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


def _sibling(cls: type[Message], name: str) -> ModuleType:
    return import_module(f"{cls._layout.owner.__module__.rpartition('.')[0]}.{name}")


@cache
def parser_of(cls: type[Message]) -> Callable[[Cursor, type[Any]], Any]:
    parse: Callable[[Cursor, type[Any]], Any] = _sibling(cls, "parser").read_message
    return parse


@cache
def serializer_of(cls: type[Message]) -> Callable[[list[str], Message], None]:
    write: Callable[[list[str], Message], None] = _sibling(
        cls, "serializer"
    ).write_message
    return write
