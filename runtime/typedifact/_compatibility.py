"""Lets a pickle find a class that has moved since a release wrote it.

A pickle names the module of each class, so a module that was released and is gone
needs a row here, with the modules that its classes went to.
"""

import sys
from importlib import import_module
from types import ModuleType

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


class _Moved(ModuleType):
    """Stands in for a module that is gone, and looks up its names in their new homes."""

    def __getattr__(self, name: str) -> object:
        package, _, old = self.__name__.partition(".")
        name = _NEW_NAMES.get(name, name)
        # Tools that look through sys.modules ask for names such as __file__.
        for home in () if name.startswith("__") else _HOMES[old]:
            if name in (names := vars(import_module(f"{package}.{home}"))):
                return names[name]
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


def register_old_modules(package: str) -> None:
    """Makes each old module importable. Its new homes are loaded only when needed."""
    for old in _HOMES:
        sys.modules[f"{package}.{old}"] = _Moved(f"{package}.{old}")
