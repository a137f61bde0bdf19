"""`dataclasses.dataclass`, except that `__init__` is compiled when first needed.

Compiling it is half the cost of creating a class, and a message has some two hundred
classes of which a program uses a few. Type checkers see the standard decorator.
"""

import dataclasses
from collections.abc import Callable
from copy import copy
from typing import TYPE_CHECKING, Any

__all__ = ["dataclass"]


class _LateInit:
    def __init__(self, cls: Any) -> None:
        self._cls = cls

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        fields = [(f.name, f.type, copy(f)) for f in dataclasses.fields(self._cls)]
        twin = dataclasses.make_dataclass(
            self._cls.__name__, fields, repr=False, eq=False
        )
        init = self._cls.__init__ = vars(twin)["__init__"]
        return init.__get__(instance, owner)


def _dataclass(**options: bool) -> Callable[[type], type]:
    def decorate(cls: type) -> Any:
        for name in cls.__annotations__:
            # Or a method of the base would become the default of a field of its name.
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
