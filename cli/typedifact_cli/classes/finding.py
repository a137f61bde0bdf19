"""Finds the packages of message classes for a command, generating into a cache for --spec."""

import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from runpy import run_path

import typedifact
from typedifact import GuideMessage
from typedifact.tooling import DEFAULT_PACKAGES
from typedifact_gen.model.errors import RequestError

from ..arguments.inputs import Input, message_types
from ..arguments.options import Reading
from .advice import Invocation
from .cache import cached_package
from .registry import CommandRegistry


@dataclass(frozen=True)
class Classes:
    """Package names, and the folders to import them from. It can be sent to a worker."""

    packages: tuple[str, ...]
    folders: tuple[str, ...]
    guides: tuple[str | Path, ...] = ()
    """Generated modules by name, and the user's own Python files."""
    invocation: Invocation = field(default_factory=Invocation)

    def registry(self, item: Input | None = None) -> CommandRegistry:
        """`item` is the file that advice is about."""
        guides = self.guide_classes()
        try:
            return CommandRegistry(self.packages, guides, self.invocation, item)
        except typedifact.UsageError as error:
            raise RequestError(str(error)) from None

    def guide_classes(self) -> list[type[GuideMessage]]:
        # Appended, so that nothing in these folders can stand in for an installed module.
        sys.path += [folder for folder in self.folders if folder not in sys.path]
        return [cls for guide in self.guides for cls in _messages_of(guide)]


@cache
def _messages_of(guide: str | Path) -> list[type[GuideMessage]]:
    try:
        names = (
            vars(import_module(guide))
            if isinstance(guide, str)
            else run_path(str(guide))
        )
    except Exception as error:  # it is the user's own code
        raise RequestError(f"{guide}: {type(error).__name__}: {error}") from None
    found = [
        cls
        for cls in names.values()
        if isinstance(cls, type)
        and issubclass(cls, GuideMessage)
        and cls is not GuideMessage
    ]
    if not found:
        raise RequestError(f"{guide} imports no message class of a guide")
    # A subclass stands in for its base, since it has the base's rules and its own.
    return [
        cls for cls in found if not any(cls in other.__mro__[1:] for other in found)
    ]


def find_classes(
    packages: list[str],
    specs: list[Path],
    needed: Callable[[], Iterable[str]],
    release: str | None = None,
    guides: list[Path] | None = None,
) -> Classes:
    """`needed` gives the message types to generate, and is called only with `specs`."""
    names, folders = [], []
    for package in packages:
        is_path = os.sep in package or "/" in package
        names.append(Path(package).resolve().name if is_path else package)
        folders.append(str(Path(package).resolve().parent if is_path else Path.cwd()))
    scripts = [guide for guide in guides or () if guide.suffix == ".py"]
    files = [guide for guide in guides or () if guide not in scripts]
    folders += [
        str(folder)
        for script in scripts
        for folder in (script.resolve().parent, Path.cwd())
    ]
    modules: list[str | Path] = [*scripts]
    for guide in guides or ():
        if not guide.exists():
            raise RequestError(f"{guide}: no such file or folder")
    types = sorted(set(needed())) if specs and not guides else []
    if (specs or files) and (
        folder := cached_package([*files, *specs], types, release)
    ):
        names.append(folder.name)
        folders.append(str(folder.parent))
        if files:
            modules += [
                f"{folder.name}.{path.parent.name}.model"
                for path in sorted(folder.glob("*/lines.py"))
            ]
    if files and modules == scripts:
        raise RequestError(
            f"{files[0]} is no guide: its first line must be `typedifact-guide 1`"
        )
    classes = Classes((*names, *DEFAULT_PACKAGES), tuple(folders), tuple(modules))
    classes.registry()  # a wrong name should fail before any work starts
    return classes


def classes_for(
    files: list[Path],
    inputs: list[Input],
    options: Reading,
    packages: list[str] | None,
    specs: list[Path] | None,
    guides: list[Path] | None,
) -> Classes:
    classes = find_classes(
        packages or [],
        specs or [],
        lambda: message_types(inputs, options),
        guides=guides,
    )
    return replace(classes, invocation=Invocation.without(files))
