"""Finds the code that was generated beside a class, and checks its version."""

import sys
from importlib import import_module
from types import ModuleType

from .._syntax.errors import EdifactError
from .layout import Layout

GENERATED_CODE_VERSION = 2


def require_version(needed: int, package: str) -> None:
    if needed > GENERATED_CODE_VERSION:
        raise EdifactError(
            f"the package {package} has generated-code version {needed}, and this typedifact "
            f"reads up to {GENERATED_CODE_VERSION}; upgrade typedifact or generate it again"
        )


def module_beside(layout: Layout, name: str) -> ModuleType:
    return import_module(f"{layout.owner.__module__.rpartition('.')[0]}.{name}")


def knows_numerals(layout: Layout) -> bool:
    """Whether a message's generated code gives numerals the interchange's decimal mark."""
    package = sys.modules.get(layout.owner.__module__.rsplit(".", 3)[0])
    return getattr(package, "GENERATED_CODE_VERSION", None) != 1
