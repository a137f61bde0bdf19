"""Finds the code that was generated beside a class, imports it late, and checks its version."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from .._syntax.errors import EdifactError
from .layout import Layout

GENERATED_CODE_VERSION = 4


def require_version(needed: int, package: str) -> None:
    """Raises EdifactError if a package was generated for a later runtime than this one."""
    if needed > GENERATED_CODE_VERSION:
        raise EdifactError(
            f"the package {package} has generated-code version {needed}, and this typedifact "
            f"reads up to {GENERATED_CODE_VERSION}; upgrade typedifact or generate it again"
        )


def module_beside(layout: Layout, name: str) -> ModuleType:
    """Imports a module, such as `parser`, from the package of a generated message."""
    return import_module(f"{layout.owner.__module__.rpartition('.')[0]}.{name}")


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
