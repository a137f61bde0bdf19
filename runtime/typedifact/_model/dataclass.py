"""Provides `dataclasses.dataclass`, except that `__init__` is compiled when first needed.

Compiling it is half the cost of creating a class, and a message has some two hundred
classes of which a program uses a few. Type checkers see the standard decorator.
"""

import dataclasses
from collections.abc import Callable
from copy import copy
from typing import TYPE_CHECKING, Any

__all__ = ["dataclass"]


class _LateInit:
    """Stands in for `__init__`, and replaces itself with the real one on first use."""

    def __init__(self, cls: Any) -> None:
        self._cls = cls

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        fields = [(f.name, f.type, copy(f)) for f in dataclasses.fields(self._cls)]
        name = self._cls.__name__
        twin = dataclasses.make_dataclass(name, fields, repr=False, eq=False)
        init = vars(twin)["__init__"]
        self._cls.__init__ = init
        return init.__get__(instance, owner)


def _dataclass(**options: bool) -> Callable[[type], type]:
    def decorate(cls: type) -> Any:
        for name in cls.__annotations__:
            # Otherwise a method of the base would be the default of the field named like it.
            if name not in vars(cls) and callable(getattr(cls, name, None)):
                setattr(cls, name, dataclasses.field())
        made: Any = dataclasses.dataclass(init=False, **options)(cls)
        made.__init__ = _LateInit(made)
        return made

    return decorate


if TYPE_CHECKING:
    from dataclasses import dataclass
else:
    dataclass = _dataclass
