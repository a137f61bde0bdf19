"""Locates the files that come with typedifact: the templates and the included releases."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def _folder(in_wheel: str, in_checkout: str) -> Path:
    """Returns a data folder, which lies inside the package in a wheel and beside it otherwise."""
    folder = _PACKAGE / in_wheel
    return folder if folder.is_dir() else _PACKAGE.parent.parent / in_checkout


TEMPLATES = _folder("templates", "templates")
SPEC_SOURCES = _folder("facts", "spec_sources")


def included_files(release: str) -> list[Path]:
    """Returns the included files of a release, its table file first; none if it has none."""
    table = SPEC_SOURCES / f"{release.lower()}.table"
    return (
        [table, *sorted(SPEC_SOURCES.glob(f"{release.lower()}-*.txt"))]
        if table.is_file()
        else []
    )


def included_releases() -> list[str]:
    return sorted(path.stem.upper() for path in SPEC_SOURCES.glob("*.table"))


def further_names(release: str) -> Path | None:
    """Returns the file with what `--names-from` needs beyond a release's included tables."""
    path = SPEC_SOURCES / f"{release.lower()}.names"
    return path if path.is_file() else None
