"""Works out the address that a release is downloaded from."""

from urllib.parse import urlsplit

from ..home import official_address
from ..model.errors import RequestError
from .store import is_present


def is_zip_address(address: str) -> bool:
    return urlsplit(address).path.lower().endswith(".zip")


def address_of(release: str | None, mirror: str | None) -> str:
    """Returns the release's address at the mirror, or else at UNECE.

    It is empty if no address is known, but the release is already there.
    """
    if mirror and is_zip_address(mirror):
        return mirror
    assert release
    name = f"{release.lower()}.zip"
    if mirror:
        parts = urlsplit(mirror)
        return parts._replace(path=f"{parts.path.rstrip('/')}/{name}").geturl()
    address = official_address(release)
    if address is None and not is_present(release):
        raise RequestError(
            f"no address is known for {release}. If UNECE has published it, download "
            f"its zip in a browser, then run: typedifact fetch {name}"
        )
    return address or ""
