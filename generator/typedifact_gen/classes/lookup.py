"""Turns the packages, specifications and guides that a command is given into classes."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from typedifact import Party, UsageError
from typedifact.tooling import DEFAULT_PACKAGES, GuideChoice

from ..inputs import Feedback, Input
from ..model.errors import RequestError, suggestion
from .registry import FetchingRegistry

# Guides and the cache are imported where they are used, since most commands need neither.
if TYPE_CHECKING:
    from typedifact import GuideMessage

    from ..guides.checked import CheckedGuide

Guides = tuple[str | Path, ...]
"""Generated modules by name, and the user's own Python files."""


@dataclass(frozen=True)
class Classes:
    """Says where a command's classes are. It holds only names, so a worker can be sent it."""

    packages: tuple[str, ...]
    folders: tuple[str, ...]
    """The folders to import the packages and guides from."""
    guides: Guides
    feedback: Feedback
    name: str | None = None
    """The one guide class that is asked for."""
    is_filter: bool = False
    """Whether a message that fits another class than `name` is read as that, and skipped."""
    by_sender: tuple[tuple[str, Guides], ...] = ()
    """The guides that are bound to a sender. `guides` serve all other senders."""

    @property
    def has_guides(self) -> bool:
        return bool(self.guides or self.by_sender)

    def registry(self, item: Input | None = None) -> FetchingRegistry:
        """Imports the classes into a new registry, whose advice is about the file `item`."""
        self.guide_classes()  # raises for a wrong name
        by_sender = {
            key: self._choice(guides)
            for sender, guides in self.by_sender
            for key in _keys_of(sender)
        }
        choice = self._choice(self.guides)
        try:
            return FetchingRegistry(
                self.packages, choice, self.feedback, item, by_sender
            )
        except UsageError as error:
            raise RequestError(str(error)) from None

    def notes(self) -> list[str]:
        """Says which guide classes will not get the messages that they are for."""
        notes = (
            note for guides in self._lists() for note in self._choice(guides).notes()
        )
        return list(dict.fromkeys(notes))

    def guide_classes(self) -> "list[type[GuideMessage]]":
        """Returns the class that `name` asks for in each sender's guides, or else all classes."""
        lists = [self._classes_of(guides) for guides in self._lists()]
        every = list(dict.fromkeys(cls for classes in lists for cls in classes))
        if self.name is None:
            return every
        if found := [cls for cls in map(self._named, lists) if cls]:
            return list(dict.fromkeys(found))
        known = [cls.__name__ for cls in every]
        raise RequestError(
            f"the guide has no message class {self.name}{suggestion(self.name, known) or '.'} It has {', '.join(known)}"
        )

    def _lists(self) -> list[Guides]:
        return [self.guides, *(guides for _, guides in self.by_sender)]

    def _choice(self, guides: Guides) -> GuideChoice:
        """Returns what chooses among the classes of some guides for each message."""
        classes = self._classes_of(guides)
        named = self._named(classes)
        if named and not self.is_filter:
            return GuideChoice([named])
        return GuideChoice(classes, named)

    def _named(
        self, classes: "list[type[GuideMessage]]"
    ) -> "type[GuideMessage] | None":
        return next((cls for cls in classes if cls.__name__ == self.name), None)

    def _classes_of(self, guides: Guides) -> "list[type[GuideMessage]]":
        # Appended, so that nothing in these folders can hide an installed module.
        sys.path += [folder for folder in self.folders if folder not in sys.path]
        return [cls for guide in guides for cls in _classes_in(guide)]


def _keys_of(sender: str) -> list[Party | str]:
    """Returns whom a SENDER stands for. After its last colon there may be a qualifier."""
    identification, _, qualifier = sender.rpartition(":")
    return [sender, Party(identification, qualifier)] if identification else [sender]


@cache
def _classes_in(guide: str | Path) -> "list[type[GuideMessage]]":
    """Imports a generated module or runs a Python file, and returns its guide classes."""
    from runpy import run_path

    from typedifact import GuideMessage

    try:
        if isinstance(guide, str):
            names = vars(import_module(guide))
        else:
            names = run_path(str(guide))
    except Exception as error:  # it is the user's own code
        raise RequestError(f"{guide}: {type(error).__name__}: {error}") from None
    classes = [c for c in names.values() if isinstance(c, type)]
    found = [
        c for c in classes if issubclass(c, GuideMessage) and c is not GuideMessage
    ]
    if not found:
        raise RequestError(f"{guide} imports no message class of a guide")
    # A subclass replaces its base, since it has the base's rules and its own.
    bases = {base for cls in found for base in cls.__mro__[1:]}
    return [cls for cls in found if cls not in bases]


def find_classes(
    packages: Sequence[str],
    specs: Sequence[Path],
    needed: Callable[[], Iterable[str]],
    feedback: Feedback,
    *,
    release: str | None = None,
    guides: Sequence[Path] = (),
    name: str | None = None,
    is_filter: bool = False,
) -> Classes:
    """Locates the packages, and generates specifications and guide files into the cache.

    `needed` gives the message types to generate. That takes a pass over the input, so it
    is called only if there are `specs`, and no guides to name the types.
    """
    names = []
    folders = []
    for package in packages:
        is_path = os.sep in package or "/" in package
        names.append(Path(package).resolve().name if is_path else package)
        folders.append(Path(package).resolve().parent if is_path else Path.cwd())
    types = sorted(set(needed())) if specs and not guides else []
    found: dict[str, Guides] = {}
    in_use: list[Path] = []
    # Each sender gets a package of their own, since two may call their files the same.
    for sender, own in _by_sender(guides).items():
        files = [guide for guide in own if guide.suffix != ".py"]
        for script in (guide for guide in own if guide.suffix == ".py"):
            folders += [script.resolve().parent, Path.cwd()]
        sources = [*files, *specs]
        cached = []
        if sources:
            from .cache import cached_packages

            cached = cached_packages(sources, types, release, feedback, in_use)
        in_use += cached
        if cached:
            names.append(cached[0].name)
            folders.append(cached[0].parent)
        modules = (
            _guide_modules(cached[1] if cached else None, files[0]) if files else {}
        )
        found[sender] = tuple(_in_given_order(own, modules))
    classes = Classes(
        packages=tuple(dict.fromkeys([*names, *DEFAULT_PACKAGES])),
        folders=tuple(dict.fromkeys(map(str, folders))),
        guides=found.pop("", ()),
        feedback=feedback,
        name=name,
        is_filter=is_filter,
        by_sender=tuple(found.items()),
    )
    classes.registry()  # a wrong name should fail before any work starts
    return classes


def _by_sender(arguments: Sequence[Path]) -> dict[str, list[Path]]:
    """Sorts guides given as `FILE` or `SENDER=FILE` by their sender, which is empty for a `FILE`."""
    guides: dict[str, list[Path]] = {} if arguments else {"": []}
    for argument in arguments:
        sender, _, file = str(argument).partition("=")
        is_bound = sender and file and not argument.exists()
        guide = Path(file) if is_bound else argument
        if not guide.exists():
            raise RequestError(f"{guide}: no such file or folder")
        guides.setdefault(sender if is_bound else "", []).append(guide)
    return guides


def classes_of_guide(
    guide: "CheckedGuide", feedback: Feedback
) -> "list[type[GuideMessage]]":
    """Generates a guide that is loaded already into the cache, and imports its classes."""
    from ..naming.names import guide_package
    from .cache import package_of_guide

    package = package_of_guide(guide, feedback)
    module = f"{package.name}.{guide_package(guide.file.name)}.model"
    return Classes((), (str(package.parent),), (module,), feedback).guide_classes()


def _guide_modules(package: Path | None, first_file: Path) -> dict[str, str]:
    """Returns the module of each guide in a generated package, by the guide's name."""
    if package and (found := sorted(p.parent.name for p in package.glob("*/lines.py"))):
        return {guide: f"{package.name}.{guide}.model" for guide in found}
    raise RequestError(
        f"{first_file} is no guide: its first line must be `typedifact-guide 1`"
    )


def _in_given_order(
    guides: Sequence[Path], modules: dict[str, str]
) -> Iterator[str | Path]:
    """Yields each Python file, and the module of each guide file, in the order of `guides`."""
    remaining = dict(modules)
    for guide in guides:
        if guide.suffix == ".py":
            yield guide
            continue
        from ..naming.names import guide_package

        for file in sorted(guide.rglob("*")) if guide.is_dir() else [guide]:
            if module := remaining.pop(guide_package(file.stem), None):
                yield module
    yield from remaining.values()
