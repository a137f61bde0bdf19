"""Finds the class for a message's header, in the indexes of generated packages."""

import sys
from collections.abc import Callable, Iterable
from functools import lru_cache
from importlib import import_module
from types import ModuleType

from .._reading.parties import Envelope
from .._reading.reader import Reader
from .._rules.message_header import advice_for_programs, agrees, unknown_message
from .._rules.releases import nearest
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UsageError
from .._syntax.findings import Issue
from .._syntax.identifiers import MessageIdentifier
from .message import AnyMessage, Message, RawMessage

DEFAULT_PACKAGES = ("unedifact",)

Advice = Callable[[str, str | None], str]
"""Says what to do about an identifier that has no class, given the nearest that has one."""


def _package(name: str) -> ModuleType:
    """Imports a generated package."""
    try:
        package = sys.modules.get(name)
        if package is None or not hasattr(package, "MESSAGES"):
            package = import_module(name)
    except (ImportError, ValueError, TypeError) as error:
        raise UsageError(f"cannot import the package {name!r}: {error}") from None
    if not isinstance(getattr(package, "MESSAGES", None), dict):
        raise UsageError(f"{name!r} is not a package that typedifact generated")
    return package


def identifiers_in(package: str) -> dict[str, str]:
    """Returns a generated package's index, which maps identifiers to `module:Class`."""
    index: dict[str, str] = _package(package).MESSAGES
    return index


@lru_cache(maxsize=1024)
def _class_in(
    packages: tuple[ModuleType, ...], identifier: str
) -> type[Message] | None:
    """Returns the class for an identifier. A variant ranks before the UN's message."""
    matches = []
    for order, package in enumerate(packages):
        for known, target in package.MESSAGES.items():
            if not agrees(identifier, known):
                continue
            is_variant = bool(MessageIdentifier.parse(known).association)
            if known == identifier or not is_variant:
                matches.append((not is_variant, order, package.__name__, target))
    if not matches:
        return None
    _, _, package_name, target = min(matches)
    module, _, name = target.partition(":")
    cls: type[Message] = getattr(import_module(f"{package_name}.{module}"), name)
    return cls


@lru_cache(maxsize=256)
def _nearest_in(
    packages: tuple[ModuleType, ...], identifier: str, syntax: int
) -> str | None:
    known = (known for package in packages for known in package.MESSAGES)
    return nearest(identifier, known, syntax)


class Registry:
    """Finds message classes in a list of packages, of which the first with a match wins.

    Only the indexes of these packages decide what is imported, never the text of a
    header.
    """

    def __init__(
        self, packages: Iterable[str], advice: Advice = advice_for_programs
    ) -> None:
        names = [packages] if isinstance(packages, str) else packages
        self._modules = tuple(map(_package, names))
        self._advice = advice

    def find(self, identifier: str) -> type[Message] | None:
        """Returns the class for a message identifier, or None if no package has one."""
        return _class_in(self._modules, identifier)

    def nearest(self, identifier: str, syntax: int) -> str | None:
        """Returns the identifier of the nearest release that has a class for this type."""
        return _nearest_in(self._modules, identifier, syntax)

    def advice_on(self, identifier: str, nearest: str | None) -> str:
        """Says how to get a class for an identifier that has none."""
        return self._advice(identifier, nearest)

    def check_envelope(self, envelope: Envelope) -> Iterable[Issue]:
        """Returns the reasons to refuse an interchange, going by its header alone."""
        return ()

    def build(self, reader: Reader, unparsed: UnparsedMessage) -> AnyMessage:
        """Parses a message with the class for its header, or as a RawMessage if it has none."""
        if cls := _class_in(self._modules, unparsed.identifier):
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
