"""Lets a package import its names only when they are asked for."""

from collections.abc import Callable
from importlib import import_module


def lazy_exports(
    package: str, modules: dict[str, str], home: str | None = None
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Returns a `__getattr__` and a `__dir__` for a package or module.

    `modules` says where each name is, within `home`, which by default is the package.
    """

    def load(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(f"{home or package}.{modules[name]}")
        value: object = getattr(module, name)
        setattr(import_module(package), name, value)
        return value

    return load, lambda: sorted({*modules, *vars(import_module(package))})
