"""The files that come with the package: templates, and the facts of some releases."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def _folder(in_wheel: str, in_checkout: str) -> Path:
    folder = _PACKAGE / in_wheel
    return folder if folder.is_dir() else _PACKAGE.parent.parent / in_checkout


TEMPLATES = _folder("templates", "templates")
FACTS = _folder("facts", "spec_sources")


def facts_of(release: str) -> list[Path]:
    """A release's table file, then its documents; empty if it does not come with the package."""
    table = FACTS / f"{release.lower()}.table"
    return (
        [table, *sorted(FACTS.glob(f"{release.lower()}-*.txt"))]
        if table.is_file()
        else []
    )


def included_releases() -> list[str]:
    return sorted(path.stem.upper() for path in FACTS.glob("*.table"))
