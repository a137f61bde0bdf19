"""Keeps the packages that commands generate, each named by a digest of what it was made from."""

import hashlib
import io
import os
import shutil
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path

import typedifact

from .. import home
from ..included import TEMPLATES, included_files, included_releases
from ..model.errors import SpecError
from ..output.folder import is_intact
from .feedback import SILENT, Feedback

MAX_PACKAGES = 20
MAX_FETCHED = 100
_PREFIX = "typedifact_cached_"
_FETCHED_PREFIX = "typedifact_fetched_"
_DAY = 24 * 3600
_MAX_SOURCE_SIZE = 1 << 26
_UNHASHED = ("fetching", "reading", "reports", "samples", "specs")
"""The stages that play no part in generating a package. Any other counts for the digest."""


class CacheError(SpecError):
    """Says that the sources are valid, but their package cannot be written."""


def cached_package(
    specs: list[Path],
    types: list[str],
    release: str | None,
    feedback: Feedback = SILENT,
) -> Path | None:
    """Returns the folder of a package with these message types, generating it if need be.

    Returns None if the sources have none of the types.
    """
    with tempfile.TemporaryDirectory() as scratch:
        specs = [
            _rereadable(spec, Path(scratch, str(n))) for n, spec in enumerate(specs)
        ]
        # A source may name any fetched release, or take definitions from it.
        fetched = [_checksums(name) for name in home.fetched_releases()]
        folder = _cache_folder() / (_PREFIX + _digest(specs, types, release, fetched))
        if not (
            is_intact(folder) or _generate(specs, types, release, folder, feedback)
        ):
            return None
    _mark_used(folder, _PREFIX, MAX_PACKAGES)
    return folder


def fetched_package(
    archive: Path, kind: str, feedback: Feedback = SILENT
) -> Path | None:
    """Does the same for one message type of a fetched release, but gives no notes."""
    folder = _cache_folder() / (_FETCHED_PREFIX + _digest([archive], kind))
    if not is_intact(folder):
        quiet = feedback._replace(note=SILENT.note)
        with _locked(archive):
            if not (
                is_intact(folder) or _generate([archive], [kind], None, folder, quiet)
            ):
                return None
    # Recent packages are spared, since a running command imports from them as it goes.
    _mark_used(folder, _FETCHED_PREFIX, MAX_FETCHED, spare=_DAY)
    return folder


@contextmanager
def _locked(archive: Path) -> Iterator[None]:
    """Locks the archive, so that with --jobs one process generates and the others wait.

    The lock only saves work, so it does not matter if it fails.
    """
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with archive.open("rb") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        try:
            yield
        finally:
            with suppress(OSError):  # a forked child would keep the lock past closing
                fcntl.flock(file, fcntl.LOCK_UN)


def _checksums(release: str) -> tuple[str, list[int]]:
    """Returns the checksums that a fetched zip lists, so that its content need not be read."""
    try:
        with zipfile.ZipFile(home.archive_path(release)) as archive:
            return release, [member.CRC for member in archive.infolist()]
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return release, []


def _cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(
        os.environ.get("TYPEDIFACT_CACHE") or user_cache_path("typedifact")
    ).resolve()


def _rereadable(spec: Path, scratch: Path) -> Path:
    """Returns a path that can be both hashed and scraped. A pipe is copied for that."""
    if not spec.exists() or spec.is_file() or spec.is_dir():
        return spec
    scratch.mkdir()
    with spec.open("rb") as pipe:
        (scratch / spec.name).write_bytes(pipe.read(_MAX_SOURCE_SIZE))
    return scratch / spec.name


def _digest(specs: list[Path], *request: object) -> str:
    """Hashes all that decides the output: request, sources, included files and generator."""
    digest = hashlib.sha256(repr((typedifact.__version__, request)).encode())
    root = Path(__file__).parents[1]
    generator = sorted(p for p in root.rglob("*.py") if p.parent.name not in _UNHASHED)
    included = [
        path for release in included_releases() for path in included_files(release)
    ]
    for source in (*generator, *included, TEMPLATES / "python", *specs):
        digest.update(os.fsencode(source.name) + b"\0")
        for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
            with (
                suppress(OSError),
                path.open("rb") if path.is_file() else io.BytesIO() as file,
            ):
                content = hashlib.sha256(file.read(_MAX_SOURCE_SIZE)).digest()
                digest.update(os.fsencode(path.relative_to(source)) + content)
    return digest.hexdigest()[:20]


def _generate(
    specs: list[Path],
    types: list[str],
    release: str | None,
    folder: Path,
    feedback: Feedback,
) -> bool:
    """Writes the package to `folder`. Returns False if there is nothing to generate."""
    # Imported here, so that a command that finds its package loads no scraper or black.
    from ..assemble.sources import load_sources
    from ..python.package import plan_package

    releases, guides = load_sources(
        specs, types, release, feedback.note, must_exist=False
    )
    if not releases:
        return False
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Built aside and then renamed, so that another process never sees half a package.
        with tempfile.TemporaryDirectory(prefix=folder.name, dir=folder.parent) as temp:
            staged = Path(temp, "package")
            with feedback.progress_bar("Generating classes") as progress:
                plan_package(releases, staged, progress, guides).apply()
            if folder.exists() and not is_intact(folder):
                os.rename(folder, Path(temp, "damaged"))
            os.rename(staged, folder)
    except OSError as error:
        if not is_intact(folder):
            raise CacheError(
                f"cannot write the cache {folder.parent}: {error.strerror}; set TYPEDIFACT_CACHE to another folder"
            ) from None
    invalidate_caches()
    return True


def _mark_used(folder: Path, prefix: str, keep: int, spare: float = 0) -> None:
    """Marks a package as just used, and removes the oldest of those with its prefix.

    The last `keep` stay, and so do any that were used in the last `spare` seconds.
    """
    with suppress(OSError):  # a cache that cannot be written can still be read
        folder.touch()
        used = {path: path.stat().st_mtime for path in folder.parent.glob(f"{prefix}*")}
        for package in sorted(used, key=lambda path: -used[path])[keep:]:
            if not spare or used[package] < time.time() - spare:
                shutil.rmtree(package, ignore_errors=True)
