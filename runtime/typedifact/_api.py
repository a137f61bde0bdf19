"""Holds the public functions for reading interchanges and searching messages."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from decimal import Decimal
from functools import partial
from types import UnionType
from typing import TypeVar, overload

from ._guides.data import GuideData, GuidePart, generated_for
from ._interchanges.events import assemble
from ._interchanges.reading import read_events
from ._messages.message import AnyMessage, Message
from ._messages.registry import DEFAULT_PACKAGES, Registry
from ._model.garbage_collection import GcPause
from ._model.layout import Group, Node, Segment, first_value
from ._public.interchange import Interchange
from ._reading.group_stream import GroupStream
from ._reading.raw_segments import raw_segments
from ._reading.reader import Reader
from ._reading.rejection import Rejection
from ._reading.streams import is_of_type, messages
from ._scanning.recording import Recording
from ._scanning.source import Source, is_in_memory
from ._syntax.errors import UsageError
from ._syntax.limits import DEFAULT_LIMITS, Limits
from ._syntax.policy import Severities
from ._syntax.raw import RawSegment
from ._writing.values import type_name

M = TypeVar("M", bound=Message)
N = TypeVar("N", bound=Message | GuideData)
G = TypeVar("G", bound=Group)
T = TypeVar("T", bound=Segment | Group)


def read(
    source: Source,
    packages: Iterable[str] = DEFAULT_PACKAGES,
    *,
    strict: bool = True,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
    guides: Iterable[type[GuideData]] = (),
) -> list[Interchange]:
    """Reads every interchange in `source`.

    A message's class comes from the first of `packages` that has one for its header.
    Errors raise ValidationError. With `strict=False` they go to `findings`.
    `severity` regrades findings: `{"missing-segment@SG2/DTM": "ignore"}`.
    With `any_release`, a message without a class gets that of the nearest release.
    A message of the type of one of `guides` is checked against that class too.
    """
    reader = Reader(
        source,
        strict=strict,
        encoding=encoding,
        keep_line_breaks=keep_line_breaks,
        limits=limits,
        severity=severity,
        any_release=any_release,
    )
    registry: Registry
    if guides:
        from ._guides.choice import GuideChoice
        from ._guides.registry import GuideRegistry

        registry = GuideRegistry(packages, GuideChoice(guides))
    else:
        registry = Registry(packages)
    events = read_events(reader, registry, Interchange)
    # Pausing the garbage collector affects every thread, so never wait for a file meanwhile.
    with GcPause() if is_in_memory(reader.source) else nullcontext():
        return assemble(events, Interchange, reader.strict, reader.collector)


@overload
def iter_messages(
    source: Source,
    cls: type[N],
    *,
    strict: bool = True,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
    on_error: Callable[[Rejection], object] | None = None,
) -> Iterator[N]: ...


@overload
def iter_messages(
    source: Source,
    cls: None = None,
    *,
    packages: Iterable[str] = DEFAULT_PACKAGES,
    strict: bool = True,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
    on_error: Callable[[Rejection], object] | None = None,
) -> Iterator[AnyMessage]: ...


def iter_messages(
    source: Source,
    cls: type[N] | None = None,
    *,
    packages: Iterable[str] = DEFAULT_PACKAGES,
    strict: bool = True,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
    on_error: Callable[[Rejection], object] | None = None,
) -> Iterator[AnyMessage | GuideData]:
    """Streams the messages of one type, or all of them if no class is given.

    Other types are skipped. The same type in another release is a `wrong-message` error,
    or with `any_release` a warning. With `on_error`, a message that would raise
    ValidationError is passed to that function instead, and reading goes on.
    """
    reader = Reader(
        source,
        strict=strict,
        encoding=encoding,
        keep_line_breaks=keep_line_breaks,
        limits=limits,
        severity=severity,
        any_release=any_release,
    )
    if on_error:
        reader.recording = Recording()
    if cls is None:
        build = partial(Registry(packages).build, reader)
        return messages(reader, lambda _: True, build, on_error=on_error)
    if not (isinstance(cls, type) and issubclass(cls, Message | GuideData)):
        raise _not_one_class(cls)
    if issubclass(cls, GuideData):
        from ._guides.reading import read_object

        is_wanted = partial(is_of_type, kind=generated_for(cls).guide.type)
        return messages(
            reader, is_wanted, partial(read_object, cls, reader), on_error=on_error
        )
    is_wanted = partial(is_of_type, kind=cls._layout.id)
    return messages(
        reader,
        is_wanted,
        lambda unparsed: reader.typed(unparsed, cls),
        on_error=on_error,
    )


def _not_one_class(given: object) -> UsageError:
    """Returns the error for a `cls` that is no message class."""
    if isinstance(given, tuple | list | set | frozenset | UnionType):
        return UsageError(
            "iter_messages takes one class; to read with several, use typedifact.receive"
        )
    return UsageError(f"iter_messages takes a message class, not {given!r}")


def iter_segments(
    source: Source,
    *,
    strict: bool = True,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
) -> Iterator[RawSegment]:
    """Streams untyped segments, envelope included and UNA left out.

    Syntax, counts and references are checked; no directory is needed.
    """
    reader = Reader(
        source,
        strict=strict,
        encoding=encoding,
        keep_line_breaks=keep_line_breaks,
        limits=limits,
        severity=severity,
    )
    return raw_segments(reader)


def stream_groups(
    source: Source,
    cls: type[M],
    group: type[G],
    *,
    strict: bool = True,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
) -> GroupStream[M, G]:
    """Reads the one message in `source` one `group` at a time, so that memory stays flat."""
    if isinstance(cls, type) and issubclass(cls, GuideData):
        raise UsageError(
            f"stream_groups takes a UN class; {cls.__name__} is a guide's, and is read whole"
        )
    reader = Reader(
        source,
        strict=strict,
        encoding=encoding,
        keep_line_breaks=keep_line_breaks,
        limits=limits,
        severity=severity,
        any_release=any_release,
    )
    return GroupStream(reader, cls, group)


def find(items: Iterable[T], qualifier: str | Decimal) -> T | None:
    """Returns the first segment or group whose first value is `qualifier`, or None."""
    return next(_qualified(items, qualifier), None)


def find_all(items: Iterable[T], qualifier: str | Decimal) -> list[T]:
    """Returns the segments or groups whose first value is `qualifier`."""
    return list(_qualified(items, qualifier))


def _qualified(items: Iterable[T], qualifier: str | Decimal) -> Iterator[T]:
    """Yields the items whose first value is `qualifier`, with or without spaces after it."""
    if isinstance(items, Node | GuidePart | None):
        raise _not_searchable(items)
    for item in items:
        if not isinstance(item, Node):
            raise _not_searchable(item)
        value = first_value(item)
        if value == qualifier or (
            isinstance(value, str) and value.rstrip(" ") == qualifier
        ):
            yield item


def _not_searchable(given: object) -> UsageError:
    """Returns the error for an argument of `find` that is no list of segments or groups."""
    message = f"expected a list of segments or groups, and found {type_name(given)}"
    if isinstance(given, GuidePart):
        hint = "a guide's values are in its fields, and its UN message is `source`"
        return UsageError(f"{message}; {hint}")
    return UsageError(message)
