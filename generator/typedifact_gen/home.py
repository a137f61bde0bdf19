"""Locates the releases that the user has fetched, and the addresses that they come from.

Each fetched release is kept as its archive, with a list of its messages beside it.
"""

import os
from pathlib import Path

_OFFICIAL = {
    "https://unece.org/DAM/trade/untdid": """
        D93A D94A D94B D95A D95B D96A D96B D97A D97B D98A D98B D99A D99B D00A D00B
        D01A D01B D01C D02A D02B D03A D03B D04A D04B D05A D05B D06A D06B D07A D07B
        D08A D08B D09A D09B D10A D10B
    """,
    "https://www.unece.org/fileadmin/DAM/trade/untdid": """
        D11A D11B D12A D12B D13A D13B D14A D14B D15A D15B D16A D16B D17A D17B
        D18A D18B D19A D19B D20A
    """,
    "https://service.unece.org/trade/untdid": "D20B D21A D21B D22A D22B D23A D24A",
}


def releases_folder() -> Path:
    """Returns the folder of the fetched releases, which `TYPEDIFACT_HOME` can move."""
    from platformdirs import user_data_path

    home = os.environ.get("TYPEDIFACT_HOME") or user_data_path("typedifact")
    return Path(home, "releases")


def archive_path(release: str) -> Path:
    return releases_folder() / f"{release.lower()}.zip"


def index_path(release: str) -> Path:
    """Returns the file that lists a release's message identifiers, one to a line.

    It tells what is in the archive without the cost of scraping that.
    """
    return releases_folder() / f"{release.lower()}.messages"


def fetched_archive(release: str) -> Path | None:
    """Returns the archive of a release, or None if it has not been fetched."""
    archive = archive_path(release)
    return archive if os.path.isfile(archive) else None


def fetched_releases() -> list[str]:
    archives = releases_folder().glob("[ds][0-9][0-9][a-z].zip")
    return sorted(archive.stem.upper() for archive in archives)


def fetched_identifiers(release: str) -> list[str]:
    """Returns the identifiers of the messages in a release; none if it is not fetched."""
    try:
        return index_path(release).read_text("ascii").split()
    except (OSError, UnicodeError):
        return []


def can_fetch(release: str) -> bool:
    """Says whether the address of a release is known."""
    return official_address(release) is not None


def official_address(release: str) -> str | None:
    """Returns the address of a release at UNECE, as pydifact listed it in July 2026."""
    name = release.lower()
    for folder, releases in _OFFICIAL.items():
        if release.upper() in releases.split():
            return f"{folder}/{'d93' if name == 'd93a' else name}/{name}.zip"
    return None
