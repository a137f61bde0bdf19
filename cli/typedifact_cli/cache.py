"""The packages that --spec generates, kept by the content that they were made from."""

import hashlib
import io
import os
import shutil
import tempfile
from contextlib import suppress
from importlib import invalidate_caches
from pathlib import Path

import typedifact
import typedifact_gen
from typedifact_gen.model.errors import SpecError
from typedifact_gen.output.folder import is_whole
from typedifact_gen.shipped import TEMPLATES, facts_of, shipped_releases

from .terminal import note, progress_bar

MOST_PACKAGES = 20
_PREFIX = "typedifact_cached_"
_LARGEST_SOURCE = 1 << 26


def cached_package(
    specs: list[Path], types: list[str], release: str | None
) -> Path | None:
    """None if the sources have none of these message types."""
    with tempfile.TemporaryDirectory() as scratch:
        specs = [
            _rereadable(spec, Path(scratch, str(n))) for n, spec in enumerate(specs)
        ]
        folder = _cache_folder() / (_PREFIX + _fingerprint(specs, types, release))
        if not (is_whole(folder) or _generate(specs, types, release, folder)):
            return None
    with suppress(OSError):  # a cache that cannot be written can still be read
        folder.touch()
        _prune(folder.parent)
    return folder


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
    facts = [path for release in shipped_releases() for path in facts_of(release)]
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
    specs: list[Path], types: list[str], release: str | None, folder: Path
) -> bool:
    from typedifact_gen.assemble.sources import load_sources
    from typedifact_gen.python.package import plan_package

    releases, guides = load_sources(specs, types, release, note, must_exist=False)
    if not releases:
        return False
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Built aside and then renamed, so that another process never sees half a package.
        with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=folder.parent) as staging:
            with progress_bar("Generating classes") as progress:
                plan_package(
                    releases, Path(staging, "package"), progress, guides
                ).apply()
            if folder.exists() and not is_whole(folder):
                os.rename(folder, Path(staging, "damaged"))
            os.rename(Path(staging, "package"), folder)
    except OSError as error:
        if not is_whole(folder):
            raise SpecError(
                f"cannot write the cache {folder.parent}: {error.strerror}; set TYPEDIFACT_CACHE to another folder"
            ) from None
    invalidate_caches()
    return True


def _prune(cache: Path) -> None:
    """Remove all but the packages that were used last."""
    packages = sorted(cache.glob(f"{_PREFIX}*"), key=lambda path: -path.stat().st_mtime)
    for package in packages[MOST_PACKAGES:]:
        shutil.rmtree(package, ignore_errors=True)
