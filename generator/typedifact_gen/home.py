"""The releases that the user has fetched: each an archive, and a list of its messages."""

import os
from pathlib import Path


def releases_folder() -> Path:
    from platformdirs import user_data_path

    home = os.environ.get("TYPEDIFACT_HOME") or user_data_path("typedifact")
    return Path(home, "releases")


def archive_path(release: str) -> Path:
    return releases_folder() / f"{release.lower()}.zip"


def index_path(release: str) -> Path:
    """One message identifier to a line, so that nobody has to scrape to know what is there."""
    return releases_folder() / f"{release.lower()}.messages"


def fetched_archive(release: str) -> Path | None:
    archive = archive_path(release)
    return archive if os.path.isfile(archive) else None


def fetched_releases() -> list[str]:
    archives = releases_folder().glob("[ds][0-9][0-9][a-z].zip")
    return sorted(archive.stem.upper() for archive in archives)


def fetched_identifiers(release: str) -> list[str]:
    try:
        return index_path(release).read_text("ascii").split()
    except (OSError, UnicodeError):
        return []
