"""Finds the code that was generated beside a class, and checks its version."""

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
