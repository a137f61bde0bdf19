"""The classes of fetched releases, each generated when a message first needs it."""

import sys
from functools import cache
from pathlib import Path

from typedifact import EdifactError, Message
from typedifact.tooling import Registry, official_release
from typedifact_cli.console.terminal import note

from .. import home
from ..assemble.fetched import download_advice
from ..fetching.store import is_kept
from .cache import CacheError, fetched_package


class Fetched:
    def __init__(self) -> None:
        self.releases = home.fetched_releases()
        self.troubles: dict[tuple[str, str], str] = {}
        """For a release and a type that gave no class: why, and the cure."""
        self._registries: dict[tuple[str, str], Registry] = {}
        self._types: dict[str, dict[str, str]] = {}
        self._unlisted = set[str]()
        for release in self.releases:
            identifiers = home.fetched_identifiers(release)
            if not identifiers:
                self._unlisted.add(release)
            for identifier in identifiers:
                kind = identifier.partition(":")[0]
                self._types.setdefault(kind, {})[identifier] = release

    def of_type(self, kind: str) -> dict[str, str]:
        """The identifiers that may have a class, each with its release."""
        return {
            identifier: release
            for identifier, release in self._types.get(kind, {}).items()
            if (release, kind) not in self.troubles
        }

    def release_of(self, identifier: str) -> str | None:
        kind, *rest = identifier.split(":")
        for known, release in self._types.get(kind, {}).items():
            own = known.split(":")[1:]
            if rest[:2] == own[:2] and rest[2:3] in ([], [""], own[2:3]):
                return release
        # An archive that has lost its list of messages can still be asked itself.
        official = official_release(identifier)
        return official if official in self._unlisted else None

    def find(self, identifier: str) -> type[Message] | None:
        if (release := self.release_of(identifier)) is None:
            return None
        key = release, identifier.partition(":")[0]
        if key not in self._registries:
            self._registries[key] = Registry(self._packages(*key))
        return self._registries[key].find(identifier)

    def _packages(self, release: str, kind: str) -> list[str]:
        archive = home.archive_path(release)
        try:
            if folder := fetched_package(archive, kind):
                if str(folder.parent) not in sys.path:
                    sys.path.append(str(folder.parent))
                return [folder.name]
            if release in self._unlisted:
                return []
            cause = f"{archive} no longer has {kind}"
        except CacheError as error:
            self.troubles[release, kind] = str(error)
            note(f"the fetched {release} cannot be used: {error}")
            return []
        except (EdifactError, OSError) as error:
            cause = str(error)
        # `fetch` leaves an archive alone if its checksums are right.
        first = f"delete {archive}, then " if is_kept(release) else ""
        cure = first + download_advice(release)
        self.troubles[release, kind] = f"the fetched {release} is damaged: {cure}"
        note(f"the fetched {release} is damaged ({cause}); {cure}")
        return []


@cache
def _fetched_in(folder: Path) -> Fetched:
    return Fetched()


def fetched() -> Fetched:
    """One for each process, so that many files share its work."""
    return _fetched_in(home.releases_folder())
