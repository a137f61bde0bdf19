"""Holds all that exists only for the pickles and generated packages of older releases.

Every stage may call this module. So it imports none of them, and looks up by name what
it needs from one.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

# A pickle names the module of each class. So a module that was released and is gone needs
# a row here, with the modules that its classes went to.
_HOMES = {
    "_acknowledge": ["_contrl.acknowledge"],
    "_findings": ["_syntax.findings", "_syntax.errors", "_syntax.limits"],
    "_guides.message": ["_public.guide_message"],
    "_interchange": ["_interchanges.contents", "_public.interchange"],
    "_interchanges.interchange": ["_public.interchange"],
    "_interchanges.writer": ["_interchanges.interchange_writer"],
    "_kept": ["_model.leftovers"],
    "_layout": ["_model.layout"],
    "_message": ["_model.message_data", "_messages.message"],
    "_model.kept": ["_model.leftovers"],
    "_model.message": ["_model.message_data"],
    "_numbers": ["_syntax.numbers"],
    "_raw": ["_syntax.raw"],
    "_source": ["_syntax.errors"],
    "_wire": ["_syntax.dialect"],
}
_NEW_NAMES = {"Kept": "Leftovers"}


def _module(name: str) -> ModuleType:
    return import_module(f"{__package__}.{name}")


class _Moved(ModuleType):
    """Stands in for a module that is gone, and looks up its names in their new homes."""

    def __getattr__(self, name: str) -> object:
        old = self.__name__.partition(".")[2]
        name = _NEW_NAMES.get(name, name)
        # Tools that look through sys.modules ask for names such as __file__.
        if not name.startswith("__"):
            for home in _HOMES[old]:
                if name in (names := vars(_module(home))):
                    return names[name]
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


# This makes each old module importable. Its new homes are loaded only when needed.
for _old in _HOMES:
    sys.modules[f"{__package__}.{_old}"] = _Moved(f"{__package__}.{_old}")


def unpickle_interchange(interchange: Any, state: dict[str, object]) -> None:
    """Sets the state of an interchange, and mends what the first release pickled.

    There a group's first error was the interchange's too, and numerals did not know their
    decimal mark. That release stored no `_version`.
    """
    vars(interchange).update(state, _version=2)
    in_groups = {id(f) for group in interchange.groups for f in group._findings}
    interchange._findings = [f for f in interchange._findings if id(f) not in in_groups]
    if "_version" not in state and interchange._style.was_read:
        note_other_marks = _module("_model.amounts").note_other_marks
        for message in interchange.messages:
            if hasattr(message, "_layout"):
                note_other_marks(message, interchange.separators.decimal)


def knows_numerals(cls: type) -> bool:
    """Says whether a class's package tells numerals from other text. Version 1 did not."""
    package = sys.modules.get(cls.__module__.rsplit(".", 3)[0])
    return getattr(package, "GENERATED_CODE_VERSION", None) != 1


def has_guide_functions(guide_package: str) -> bool:
    """Says whether a guide's parser and serializer can be used. Those of version 2 cannot."""
    root = import_module(guide_package.rpartition(".")[0])
    return bool(root.GENERATED_CODE_VERSION >= 3)


class LineOfVersion2:
    """Lets a `SegmentLine` take the arguments that packages of version 2 pass."""

    def __init__(
        self,
        label: str,
        *slots: object,
        rows: dict[str, str],
        least: int = 1,
        most: int | None = 1,
        shape: str = "flat",
        field: str = "",
        needed: bool = False,
        children: Sequence[object] = (),
    ) -> None:
        line: Any = super()
        line.__init__(label, *slots, rows=rows, shape=shape, children=children)
        self.min_occurs = least
        self.max_occurs = most
        self.field = field
        self.needed = needed


def length(*, least: int = 0, most: int = 0, each: int = 0) -> dict[str, object]:
    """Returns a field's metadata in version 2: its length, and with `each` that of its items."""
    items = {"max_length": each} if each else None
    limits = {"min_length": least, "max_length": most, "items": items}
    return {name: limit for name, limit in limits.items() if limit}
