"""Finds the packages of message classes for a command, generating into a cache for --spec."""

import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import typedifact
from typedifact.tooling import DEFAULT_PACKAGES, Registry
from typedifact_gen.model.errors import RequestError

from .cache import cached_package


@dataclass(frozen=True)
class Classes:
    """Package names, and the folders to import them from. It can be sent to a worker."""

    packages: tuple[str, ...]
    folders: tuple[str, ...]

    def registry(self) -> Registry:
        # Appended, so that nothing in these folders can stand in for an installed module.
        sys.path += [folder for folder in self.folders if folder not in sys.path]
        try:
            return Registry(self.packages)
        except typedifact.UsageError as error:
            raise RequestError(str(error)) from None


def find_classes(
    packages: list[str],
    specs: list[Path],
    needed: Callable[[], Iterable[str]],
    release: str | None = None,
) -> Classes:
    """`needed` gives the message types to generate, and is called only with `specs`."""
    names, folders = [], []
    for package in packages:
        is_path = os.sep in package or "/" in package
        names.append(Path(package).resolve().name if is_path else package)
        folders.append(str(Path(package).resolve().parent if is_path else Path.cwd()))
    if specs and (folder := cached_package(specs, sorted(set(needed())), release)):
        names.append(folder.name)
        folders.append(str(folder.parent))
    classes = Classes((*names, *DEFAULT_PACKAGES), tuple(folders))
    classes.registry()  # a wrong name should fail before any work starts
    return classes
