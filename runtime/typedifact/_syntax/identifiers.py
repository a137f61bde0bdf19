"""Defines the message identifier that a header states, such as `ORDERS:D:96A:UN:EAN008`."""

from functools import lru_cache
from typing import NamedTuple


class MessageIdentifier(NamedTuple):
    """Holds the parts of a message identifier. A part that was not sent is empty.

    Programs and stored files hold identifiers as text. Only `parse` takes that apart.
    """

    type: str
    version: str = ""
    release: str = ""
    agency: str = ""
    association: str = ""
    """The code of the body that made a subset of the message, such as `EAN008`."""
    rest: str = ""
    """What follows the association code, with its colons."""

    @staticmethod
    @lru_cache(maxsize=1024)
    def parse(text: str) -> "MessageIdentifier":
        """Splits an identifier at its colons. Any text is accepted."""
        return MessageIdentifier(*text.split(":", 5))

    def __str__(self) -> str:
        return ":".join(self.components)

    @property
    def components(self) -> list[str]:
        """Returns the components of the header's element, without the empty ones at the end."""
        return ":".join(self).rstrip(":").split(":")

    @property
    def directory(self) -> str:
        """Returns the version and the release as one name, such as `D96A`."""
        return (self.version + self.release).upper()

    @property
    def is_short(self) -> bool:
        """Whether it lacks the release or the agency, which only syntax 1 allows."""
        return not (self.release and self.agency)

    def without_association(self) -> "MessageIdentifier":
        """Returns the identifier of the UN's own message: the first four parts."""
        return MessageIdentifier(self.type, self.version, self.release, self.agency)
