"""A source and the options for reading it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

from .._model.message import TypedMessage, UntypedMessage
from .._scanning.framer import Framer
from .._scanning.frames import Event, Frame
from .._scanning.scanner import scan
from .._scanning.source import Feed, Source
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .careful_message import Observer
from .envelope import Header, with_headers
from .message import build, build_raw

M = TypeVar("M", bound=TypedMessage)
U = TypeVar("U", bound=UntypedMessage)


@dataclass
class Reader:
    source: Source
    strict: bool = True
    encoding: str | None = None
    keep_line_breaks: bool = False
    limits: Limits = DEFAULT_LIMITS
    codes: bool = False
    """Whether to check code lists while reading."""
    observer: Observer | None = None

    def events(self, fragments: bool = False) -> Iterator[Event]:
        scanned = scan(
            Feed(self.source, self.encoding),
            self.limits,
            self.keep_line_breaks,
            fragments,
        )
        return Framer(self.limits, fragments).events(scanned)

    def events_with_headers(self) -> Iterator[Event | Header]:
        return with_headers(self.events())

    def typed(self, frame: Frame, cls: type[M]) -> M:
        return build(cls, frame, self.strict, self.codes, self.observer)

    def untyped(self, frame: Frame, cls: type[U]) -> U:
        return build_raw(cls, frame, self.observer)
