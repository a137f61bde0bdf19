"""Finds the packages of message classes for a command, generating into a cache for --spec."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from runpy import run_path

import typedifact
from typedifact import GuideMessage
from typedifact.tooling import DEFAULT_PACKAGES, GuideChoice
from typedifact_cli.arguments.inputs import Input, message_types
from typedifact_cli.arguments.options import Reading
from typedifact_cli.console.advice import Invocation
from typedifact_cli.console.terminal import note

from ..model.errors import RequestError, suggestion
from ..python.names import guide_package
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
    name: str | None = None
    """The class that --name asks for."""
    is_filter: bool = False
    """Whether a message that fits another class is read as that, so as to be left out."""

    def registry(self, item: Input | None = None) -> CommandRegistry:
        """`item` is the file that advice is about."""
        choice = self.choice()
        try:
            return CommandRegistry(self.packages, choice, self.invocation, item)
        except typedifact.UsageError as error:
            raise RequestError(str(error)) from None

    def choice(self) -> GuideChoice:
        named = self.guide_classes()
        if self.name and self.is_filter:
            return GuideChoice(self._all_guide_classes(), named[0])
        return GuideChoice(named)

    def guide_classes(self) -> list[type[GuideMessage]]:
        """Returns the class that --name asks for, or else all of them."""
        classes = self._all_guide_classes()
        found = [cls for cls in classes if self.name in (None, cls.__name__)]
        if self.name is None or found:
            return found[:1] if self.name else found
        known = [cls.__name__ for cls in classes]
        raise RequestError(
            f"the guide has no message class {self.name}{suggestion(self.name, known) or '.'} It has {', '.join(known)}"
        )

    def _all_guide_classes(self) -> list[type[GuideMessage]]:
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
    name: str | None = None,
) -> Classes:
    """`needed` gives the message types to generate, and is called only with `specs`."""
    if name and not guides:
        raise RequestError("--name needs --guide")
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
    modules: dict[str, str] = {}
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
            found = sorted(path.parent.name for path in folder.glob("*/lines.py"))
            modules = {own: f"{folder.name}.{own}.model" for own in found}
    if files and not modules:
        raise RequestError(
            f"{files[0]} is no guide: its first line must be `typedifact-guide 1`"
        )
    ordered = tuple(_in_given_order(guides or [], modules))
    classes = Classes((*names, *DEFAULT_PACKAGES), tuple(folders), ordered, name=name)
    classes.registry()  # a wrong name should fail before any work starts
    return classes


def _in_given_order(
    guides: list[Path], modules: dict[str, str]
) -> Iterator[str | Path]:
    """Yields each Python file, and the module of each guide file, as --guide gave them."""
    left = dict(modules)
    for guide in guides:
        if guide.suffix == ".py":
            yield guide
            continue
        for file in sorted(guide.rglob("*")) if guide.is_dir() else [guide]:
            if module := left.pop(guide_package(file.stem), None):
                yield module
    yield from left.values()


def classes_for(
    files: list[Path],
    inputs: list[Input],
    options: Reading,
    packages: list[str] | None,
    specs: list[Path] | None,
    guides: list[Path] | None,
    name: str | None = None,
    is_filter: bool = False,
) -> Classes:
    """Finds the classes for a command that reads files, and notes those that go unused."""
    classes = find_classes(
        packages or [],
        specs or [],
        lambda: message_types(inputs, options),
        guides=guides,
        name=name,
    )
    classes = replace(
        classes, invocation=Invocation.without(files), is_filter=is_filter
    )
    for text in classes.choice().notes():
        note(text)
    return classes
