"""Finds the packages of message classes for a command, generating into a cache for --spec."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import invalidate_caches
from pathlib import Path

import typedifact
from typedifact.tooling import DEFAULT_PACKAGES, Registry
from typedifact_gen.model.errors import RequestError, SpecError
from typedifact_gen.shipped import TEMPLATES

from .terminal import note, progress_bar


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
    if specs:
        folder = _cached_package(specs, sorted(set(needed())), release)
        if (folder / "__init__.py").exists():
            names.append(folder.name)
            folders.append(str(folder.parent))
    classes = Classes((*names, *DEFAULT_PACKAGES), tuple(folders))
    classes.registry()  # a wrong name should fail before any work starts
    return classes


def _cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(
        os.environ.get("TYPEDIFACT_CACHE") or user_cache_path("typedifact")
    ).resolve()


def _fingerprint(specs: list[Path], *facts: object) -> str:
    digest = hashlib.sha256(repr((typedifact.__version__, facts)).encode())
    for source in (TEMPLATES / "python", *specs):
        digest.update(os.fsencode(source.name))
        for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
            if path.is_file():
                with path.open("rb") as file:
                    digest.update(
                        os.fsencode(path.name)
                        + hashlib.file_digest(file, "sha256").digest()
                    )
    return digest.hexdigest()[:20]


def _cached_package(specs: list[Path], types: list[str], release: str | None) -> Path:
    folder = (
        _cache_folder() / f"typedifact_cached_{_fingerprint(specs, types, release)}"
    )
    if folder.is_dir():
        return folder
    from typedifact_gen.assemble.assembly import load
    from typedifact_gen.python.package import plan_package

    releases = load(specs, types, release, note, must_exist=False)
    if not releases:
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Built aside and then renamed, so that another process never sees half a package.
        with tempfile.TemporaryDirectory(dir=folder.parent) as staging:
            with progress_bar("Generating classes") as progress:
                plan_package(releases, Path(staging, "package"), progress).apply()
            os.rename(Path(staging, "package"), folder)
    except OSError as error:
        if not folder.is_dir():
            raise SpecError(
                f"cannot write the cache {folder.parent}: {error.strerror}; set TYPEDIFACT_CACHE to another folder"
            ) from None
    invalidate_caches()
    return folder
