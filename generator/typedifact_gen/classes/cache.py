"""Keeps the packages that commands generate, each named by a digest of what it was made from."""

import hashlib
import io
import os
import shutil
import sys
import tempfile
import time
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path

import typedifact

from .. import home
from ..guides.checked import CheckedGuide
from ..included import TEMPLATES, included_files, included_releases
from ..inputs import SILENT, Feedback
from ..model.errors import SpecError
from ..model.nodes import Release
from ..output.folder import is_intact, plan

MAX_PACKAGES = 20
MAX_FETCHED = 100
_PREFIX = "typedifact_cached_"
_BASE = "base.txt"
"""The file in a package of guides that names the package of its UN classes."""
_FETCHED_PREFIX = "typedifact_fetched_"
_DAY = 24 * 3600
_MAX_SOURCE_SIZE = 1 << 26
_UNHASHED = (
    "drafts",
    "fetching",
    "published",
    "reading",
    "reports",
    "samples",
    "specs",
)
"""The stages that play no part in generating a package. Any other counts for the digest."""


class CacheError(SpecError):
    """Says that the sources are valid, but their package cannot be written."""


def cached_packages(
    specs: list[Path],
    types: list[str],
    release: str | None,
    feedback: Feedback = SILENT,
    in_use: Collection[Path] = (),
) -> list[Path]:
    """Returns the folders of two packages, which are generated if need be.

    The first has the UN classes of these message types, and the second the guides. They
    are apart so that an edit to a guide leaves the UN classes as they are. Without
    guides both are one. The list is empty if the sources have none of the types.
    The packages `in_use` are not removed to make room.
    """
    with tempfile.TemporaryDirectory() as scratch:
        specs = [
            _rereadable(spec, Path(scratch, str(n))) for n, spec in enumerate(specs)
        ]
        # A source may name any fetched release, or take definitions from it.
        fetched = [_checksums(name) for name in home.fetched_releases()]
        digest = _digest(specs, types, release, fetched)
        guides = _cache_folder() / (_PREFIX + digest)
        base = _base_of(guides) or _generate(specs, types, release, guides, feedback)
    if base is None:
        return []
    keep = max(MAX_PACKAGES, len(in_use) + 2)
    _mark_used(base, _PREFIX, keep)
    _mark_used(guides, _PREFIX, keep)
    return [base, guides]


def package_of_guide(guide: CheckedGuide, feedback: Feedback = SILENT) -> Path:
    """Returns the folder of the package for a guide that is loaded already."""
    tables = (table for message in guide.messages for table in message.tables)
    releases = list({table.release.name: table.release for table in tables}.values())
    folder = _cache_folder() / (_PREFIX + _digest([], guide.file, releases))
    base = _base_of(folder) or _write_guides(releases, [guide], folder, feedback)
    _mark_used(base, _PREFIX, MAX_PACKAGES)
    _mark_used(folder, _PREFIX, MAX_PACKAGES)
    return folder


def _base_of(guides: Path) -> Path | None:
    """Returns the package of UN classes that a package of guides needs, if both are intact."""
    if not is_intact(guides):
        return None
    if not (guides / _BASE).exists():
        return guides
    base = guides.parent / (guides / _BASE).read_text()
    return base if is_intact(base) else None


def fetched_package(
    archive: Path, kind: str, feedback: Feedback = SILENT
) -> Path | None:
    """Returns the folder of a package with one message type of a fetched release."""
    folder = _cache_folder() / (_FETCHED_PREFIX + _digest([archive], kind))
    if not is_intact(folder):
        from ..assemble.sources import load

        with _locked(archive):
            if not is_intact(folder):
                if not (releases := load([archive], [kind], must_exist=False)):
                    return None
                _write_classes(releases, folder, feedback)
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
) -> Path | None:
    """Writes the guides to `folder`, and returns that of their UN classes; None if there are none."""
    # Imported here, so that a command that finds its package loads no scraper or Jinja2.
    from ..assemble.sources import load_sources

    releases, guides = load_sources(
        specs, types, release, feedback.note, must_exist=False
    )
    if not releases:
        return None
    if not guides:
        _write_classes(releases, folder, feedback)
        return folder
    return _write_guides(releases, guides, folder, feedback)


def _write_guides(
    releases: list[Release],
    guides: Sequence[CheckedGuide],
    folder: Path,
    feedback: Feedback,
) -> Path:
    """Writes the guides to `folder`, and returns that of their UN classes."""
    from ..python.render import render_package

    base = folder.parent / (_PREFIX + _digest([], releases))
    if not is_intact(base):
        _write_classes(releases, base, feedback)
    # Nobody reads this code, so black is spared.
    files = render_package([], guides, base.name) | {_BASE: base.name}
    with _staging(folder) as staged:
        plan(staged, files).apply()
    return base


def _write_classes(releases: list[Release], folder: Path, feedback: Feedback) -> None:
    from ..python.package import plan_package

    with _staging(folder) as staged, feedback.progress_bar("Generating classes") as bar:
        plan_package(releases, staged, bar).apply()


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """Gives a folder to fill, and then renames it, so that no process sees half a package."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=folder.name, dir=folder.parent) as temp:
            yield Path(temp, "package")
            if folder.exists() and not is_intact(folder):
                os.rename(folder, Path(temp, "damaged"))
            os.rename(Path(temp, "package"), folder)
    except OSError as error:
        if not is_intact(folder):
            raise CacheError(
                f"cannot write the cache {folder.parent}: {error.strerror}; set TYPEDIFACT_CACHE to another folder"
            ) from None
    invalidate_caches()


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
