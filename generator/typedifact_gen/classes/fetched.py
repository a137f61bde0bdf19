"""Provides the classes of fetched releases, generating each when a message first needs it."""

import sys
from functools import cache
from pathlib import Path

from typedifact import EdifactError, Message
from typedifact.tooling import MessageIdentifier, Registry, official_release

from .. import home
from ..assemble.fetched import download_advice
from ..inputs import Feedback


class FetchedClasses:
    """Knows which messages the fetched releases have, and finds their classes."""

    def __init__(self) -> None:
        self.releases = home.fetched_releases()
        self.failures: dict[tuple[str, str], str] = {}
        """For a release and a message type that gave no class: why, and what to do."""
        self._registries: dict[tuple[str, str], Registry] = {}
        self._by_type: dict[str, dict[str, str]] = {}
        self._unindexed = set[str]()
        for release in self.releases:
            identifiers = home.fetched_identifiers(release)
            if not identifiers:
                self._unindexed.add(release)
            for identifier in identifiers:
                kind = MessageIdentifier.parse(identifier).type
                self._by_type.setdefault(kind, {})[identifier] = release

    def of_type(self, kind: str) -> dict[str, str]:
        """Returns the identifiers of a type that may have a class, each with its release."""
        return {
            identifier: release
            for identifier, release in self._by_type.get(kind, {}).items()
            if (release, kind) not in self.failures
        }

    def release_of(self, identifier: str) -> str | None:
        """Returns the fetched release that has this message. The agency may be left out."""
        sent = MessageIdentifier.parse(identifier)
        for text, release in self._by_type.get(sent.type, {}).items():
            known = MessageIdentifier.parse(text)
            is_same = (sent.version, sent.release) == (known.version, known.release)
            if is_same and sent.agency in ("", known.agency):
                return release
        # An archive that has lost its index may still have the message.
        official = official_release(identifier)
        return official if official in self._unindexed else None

    def find(self, identifier: str, feedback: Feedback) -> type[Message] | None:
        if (release := self.release_of(identifier)) is None:
            return None
        key = release, MessageIdentifier.parse(identifier).type
        if key not in self._registries:
            self._registries[key] = Registry(self._packages(*key, feedback))
        return self._registries[key].find(identifier)

    def _packages(self, release: str, kind: str, feedback: Feedback) -> list[str]:
        """Makes the message's package importable and lists it, or records why there is none."""
        from ..fetching.store import is_intact
        from .cache import CacheError, fetched_package

        archive = home.archive_path(release)
        try:
            if folder := fetched_package(archive, kind, feedback):
                if str(folder.parent) not in sys.path:
                    sys.path.append(str(folder.parent))
                return [folder.name]
            if release in self._unindexed:
                return []
            cause = f"{archive} no longer has {kind}"
        except CacheError as error:
            self.failures[release, kind] = str(error)
            feedback.note(f"the fetched {release} cannot be used: {error}")
            return []
        except (EdifactError, OSError) as error:
            cause = str(error)
        # `fetch` leaves an archive alone if its checksums are right.
        first = f"delete {archive}, then " if is_intact(release) else ""
        cure = first + download_advice(release)
        self.failures[release, kind] = f"the fetched {release} is damaged: {cure}"
        feedback.note(f"the fetched {release} is damaged ({cause}); {cure}")
        return []


@cache
def _fetched_in(folder: Path) -> FetchedClasses:
    return FetchedClasses()


def fetched() -> FetchedClasses:
    """Returns the one instance of this process, so that many files share its work."""
    return _fetched_in(home.releases_folder())


def own_release_advice(identifier: str) -> str | None:
    """Says how to get the class of exactly the release that is named, if there is a way."""
    known = fetched()
    key = known.release_of(identifier) or "", MessageIdentifier.parse(identifier).type
    if failure := known.failures.get(key):
        return failure
    release = official_release(identifier)
    if release and release not in known.releases:
        return download_advice(release)
    return None
