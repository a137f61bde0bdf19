"""The packages that commands generate, kept by the content that they were made from."""

import hashlib
import io
import os
import shutil
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path

import typedifact
import typedifact_gen
from typedifact_cli.console.terminal import note, progress_bar

from .. import home
from ..included import TEMPLATES, facts_of, included_releases
from ..model.errors import SpecError
from ..output.folder import is_whole

MOST_PACKAGES = 20
MOST_FETCHED = 100
_PREFIX, _FETCHED_PREFIX = "typedifact_cached_", "typedifact_fetched_"
_DAY = 24 * 3600
_LARGEST_SOURCE = 1 << 26


class CacheError(SpecError):
    """The sources are sound, but their package cannot be written."""


def cached_package(
    specs: list[Path], types: list[str], release: str | None
) -> Path | None:
    """None if the sources have none of these message types."""
    with tempfile.TemporaryDirectory() as scratch:
        specs = [
            _rereadable(spec, Path(scratch, str(n))) for n, spec in enumerate(specs)
        ]
        # A source may name any fetched release, or borrow from it.
        fetched = [_checksums(name) for name in home.fetched_releases()]
        digest = _fingerprint(specs, types, release, fetched)
        folder = _cache_folder() / (_PREFIX + digest)
        if not (is_whole(folder) or _generate(specs, types, release, folder, note)):
            return None
    with suppress(OSError):  # a cache that cannot be written can still be read
        folder.touch()
        _prune(folder.parent, _PREFIX, MOST_PACKAGES)
    return folder


def fetched_package(archive: Path, kind: str) -> Path | None:
    """One message type of a fetched release; None if the archive lacks it."""
    folder = _cache_folder() / (_FETCHED_PREFIX + _fingerprint([archive], kind))
    if not is_whole(folder):
        with _alone_with(archive):
            if not (is_whole(folder) or _generate([archive], [kind], None, folder)):
                return None
    with suppress(OSError):
        folder.touch()
        # A command that is still running imports from its packages as it goes.
        _prune(folder.parent, _FETCHED_PREFIX, MOST_FETCHED, spare=_DAY)
    return folder


@contextmanager
def _alone_with(archive: Path) -> Iterator[None]:
    """So that with --jobs one process generates, and the others wait. It only saves work."""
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
            with suppress(OSError):  # closing would not do while a forked child has it
                fcntl.flock(file, fcntl.LOCK_UN)


def _checksums(release: str) -> tuple[str, list[int]]:
    """A zip lists those of its members, so that the content need not be read."""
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
    """A pipe can be read only once, so it is copied."""
    if not spec.exists() or spec.is_file() or spec.is_dir():
        return spec
    scratch.mkdir()
    with spec.open("rb") as pipe:
        (scratch / spec.name).write_bytes(pipe.read(_LARGEST_SOURCE))
    return scratch / spec.name


def _fingerprint(specs: list[Path], *request: object) -> str:
    """Of all that decides the output: the sources, the included facts, and the generator."""
    digest = hashlib.sha256(repr((typedifact.__version__, request)).encode())
    generator = sorted(Path(typedifact_gen.__file__).parent.rglob("*.py"))
    facts = [path for release in included_releases() for path in facts_of(release)]
    for source in (*generator, *facts, TEMPLATES / "python", *specs):
        digest.update(os.fsencode(source.name) + b"\0")
        for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
            with (
                suppress(OSError),
                path.open("rb") if path.is_file() else io.BytesIO() as file,
            ):
                content = hashlib.sha256(file.read(_LARGEST_SOURCE)).digest()
                digest.update(os.fsencode(path.relative_to(source)) + content)
    return digest.hexdigest()[:20]


def _generate(
    specs: list[Path],
    types: list[str],
    release: str | None,
    folder: Path,
    notify: Callable[[str], None] = lambda _: None,
) -> bool:
    from ..assemble.sources import load_sources
    from ..python.package import plan_package

    releases, guides = load_sources(specs, types, release, notify, must_exist=False)
    if not releases:
        return False
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Built aside and then renamed, so that another process never sees half a package.
        with tempfile.TemporaryDirectory(
            prefix=folder.name, dir=folder.parent
        ) as staging:
            with progress_bar("Generating classes") as progress:
                plan_package(
                    releases, Path(staging, "package"), progress, guides
                ).apply()
            if folder.exists() and not is_whole(folder):
                os.rename(folder, Path(staging, "damaged"))
            os.rename(Path(staging, "package"), folder)
    except OSError as error:
        if not is_whole(folder):
            raise CacheError(
                f"cannot write the cache {folder.parent}: {error.strerror}; set TYPEDIFACT_CACHE to another folder"
            ) from None
    invalidate_caches()
    return True


def _prune(cache: Path, prefix: str, most: int, spare: float = 0) -> None:
    """Remove all but the packages that were used last, or in the last `spare` seconds."""
    used = {path: path.stat().st_mtime for path in cache.glob(f"{prefix}*")}
    for package in sorted(used, key=lambda path: -used[path])[most:]:
        if not spare or used[package] < time.time() - spare:
            shutil.rmtree(package, ignore_errors=True)
