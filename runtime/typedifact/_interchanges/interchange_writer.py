"""Defines the public `InterchangeWriter`, which adds messages to a file one at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Self

from .._syntax.errors import UsageError
from .._syntax.policy import Severities, policy_of
from ..headers import UNG
from .contents import FunctionalGroup, InterchangeData, Sendable, Writable
from .envelope_writer import EnvelopeWriter


class InterchangeWriter:
    """Writes the interchange's own contents on entry, and its trailer on a clean exit.

    After a failure the trailer stays away, so that the output cannot pass for whole.
    """

    def __init__(
        self,
        interchange: InterchangeData,
        file: Writable,
        strict: bool,
        severity: Severities | None = None,
    ) -> None:
        self._writer = EnvelopeWriter(interchange, file, strict, policy_of(severity))
        self._failure: BaseException | None = None

    def __enter__(self) -> Self:
        self._writer.begin()
        self._writer.output.flush()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is None:
            self._refuse_if_broken()
            self._writer.end()

    def write(self, message: Sendable) -> None:
        """Write one message. If it is refused, nothing of it is written."""
        self._refuse_if_broken()
        self._writer.message(message)
        self._writer.output.flush()

    @contextmanager
    def group(self, header: UNG) -> Iterator[None]:
        """Put the messages written within a `with` block into a functional group."""
        self._refuse_if_broken()
        self._writer.begin_group(FunctionalGroup(header=header))
        try:
            self._writer.output.flush()
            yield
            self._refuse_if_broken()
            self._writer.end()
            self._writer.output.flush()
        except BaseException as error:
            self._failure = error
            raise

    def _refuse_if_broken(self) -> None:
        """Raises if an earlier failure has left the output in a state beyond repair."""
        if self._writer.output.write_failed:
            raise UsageError(
                "the interchange cannot be finished: an earlier write to its file failed"
            )
        if self._failure:
            raise UsageError(
                "the interchange cannot be finished: an error left a group without its UNE. "
                "To skip a message, catch its error inside the group's `with` block"
            ) from self._failure
