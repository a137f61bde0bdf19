"""Reads interchange JSON, as documents or as JSON Lines, into interchange events or EDIFACT."""

import io
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TypeVar

from ..._interchanges.contents import Container, Content, InterchangeData, Writable
from ..._interchanges.events import (
    ContainerEnd,
    ContainerStart,
    InterchangeEvent,
    assemble,
    chosen,
)
from ..._messages.message import AnyMessage, Message
from ..._messages.registry import Registry
from ..._model.amounts import note_other_marks
from ..._syntax.errors import JsonError, UsageError
from ..._syntax.findings import Finding
from ..._syntax.policy import Severities, policy_of
from ..messages.json_values import JsonMismatch, JsonObject, expect, expect_keys
from .json_items import (
    close_from,
    content_from,
    encoding_from,
    group_from,
    interchange_from,
)
from .json_text import values_in
from .lenient_writer import LenientWriter
from .to_json import FORMAT_VERSION

D = TypeVar("D", bound=InterchangeData)

_START_KEYS = {
    "separators",
    "una",
    "line_end",
    "encoding",
    "text_before",
    "after_una",
    "blank_decimal",
    "line_breaks",
    "unb",
    "uib",
}
_END_KEYS = {"trailer", "ending", "text_after"}


def events_by_value(
    values: Iterable[tuple[str, object]],
    registry: Registry,
    cls: type[InterchangeData] = InterchangeData,
) -> Iterator[Iterator[InterchangeEvent]]:
    """Yields the events of each JSON value: a whole document, or a record of JSON Lines.

    Each value comes with the prefix for its errors, such as `line 3: `.
    """
    decoder = _Decoder(registry, cls)
    for place, value in values:
        yield decoder.events(place, value)
    if decoder.open:
        raise JsonError(
            'the input ends before {"end": "interchange"}; it is probably truncated'
        )


def interchange_from_json(
    text: str | bytes | bytearray, registry: Registry, cls: type[D], index: int | None
) -> D:
    """Implements `Interchange.from_json`."""
    if not isinstance(text, str | bytes | bytearray):
        raise UsageError(f"expected JSON as str or bytes, not {type(text).__name__}")
    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    values = values_in(io.BufferedReader(io.BytesIO(data)))
    found = assemble(chain.from_iterable(events_by_value(values, registry, cls)), cls)
    if index is None and len(found) != 1:
        advice = f"; choose one with index=0 to {len(found) - 1}" if found else ""
        raise JsonError(f"interchanges: there are {len(found)}, not one{advice}")
    return chosen(found, index or 0)


class _Decoder:
    """Turns JSON values into events, and tracks which envelopes are open."""

    def __init__(self, registry: Registry, cls: type[InterchangeData]) -> None:
        self._registry = registry
        self._cls = cls
        self.open: list[Container] = []

    def events(self, place: str, value: object) -> Iterator[InterchangeEvent]:
        """Yields the events of one value. Raises JsonError, after `place`, if it is wrong."""
        try:
            record = expect(value, dict)
            if self.open or "begin" in record:
                yield from self._record(record)
            else:
                yield from self._document(record)
        except JsonMismatch as mismatch:
            raise JsonError(f"{place}{mismatch.public()}") from None

    def _document(self, data: JsonObject) -> Iterator[InterchangeEvent]:
        """Yields the events of a document, in which contents are nested."""
        _check_version(data)
        expect_keys(data, {"format_version", "interchanges"})
        interchanges = expect(data.get("interchanges"), list, "interchanges")
        for index, item in enumerate(interchanges):
            try:
                entry = expect_keys(item, {*_START_KEYS, *_END_KEYS, "contents"})
                yield self._begin_interchange(entry)
                yield from self._contents(entry)
            except JsonMismatch as mismatch:
                raise mismatch.within("interchanges", index) from None

    def _contents(self, envelope: JsonObject) -> Iterator[InterchangeEvent]:
        """Yields the events of an envelope's contents, and then its end."""
        for index, item in enumerate(
            expect(envelope.get("contents"), list, "contents")
        ):
            try:
                if "ung" in expect(item, dict):
                    yield self._begin_group(
                        expect_keys(item, {"ung", "contents", "trailer"})
                    )
                    yield from self._contents(item)
                else:
                    yield self._content(item)
            except JsonMismatch as mismatch:
                raise mismatch.within("contents", index) from None
        yield self._end(envelope)

    def _record(self, record: JsonObject) -> Iterator[InterchangeEvent]:
        """Yields the event of one record of JSON Lines, if it has one."""
        if not self.open:
            if record["begin"] != "interchange":
                raise JsonMismatch('expected "interchange"', "begin")
            _check_version(record)
            expect_keys(record, {*_START_KEYS, "begin", "format_version"})
            yield self._begin_interchange(record)
        elif "begin" in record:
            if record["begin"] != "group":
                message = 'expected "group": the interchange has not ended'
                raise JsonMismatch(message, "begin")
            yield self._begin_group(expect_keys(record, {"begin", "ung"}))
        elif "end" in record:
            kind = "group" if len(self.open) > 1 else "interchange"
            if record["end"] != kind:
                raise JsonMismatch(f'expected "{kind}"', "end")
            keys = {"trailer"} if kind == "group" else _END_KEYS
            yield self._end(expect_keys(record, {"end", *keys}))
        elif list(record) == ["encoding"]:
            self._interchange.encoding = encoding_from(record)
        else:
            yield self._content(record)

    def _begin_interchange(self, data: JsonObject) -> ContainerStart:
        self._interchange = interchange_from(data, self._cls)
        self.open = [self._interchange]
        return ContainerStart(self._interchange)

    def _begin_group(self, data: JsonObject) -> ContainerStart:
        if len(self.open) > 1:
            raise JsonMismatch("groups do not nest", "ung")
        self.open.append(group_from(data))
        return ContainerStart(self.open[-1])

    def _content(self, data: JsonObject) -> Content:
        """Decodes a content, and tells a message how its interchange is written."""
        content = content_from(data, self._registry)
        if isinstance(content, AnyMessage) and self._interchange._style.line_breaks:
            content._line_breaks = True
        if isinstance(content, Message):
            note_other_marks(content, self._interchange.separators.decimal)
        return content

    def _end(self, data: JsonObject) -> ContainerEnd:
        close_from(data, self.open[-1])
        return ContainerEnd(self.open.pop())


def _check_version(data: JsonObject) -> None:
    if "format_version" not in data:
        message = "is missing; expected the output of `typedifact to-json`"
        raise JsonMismatch(message, "format_version")
    version = expect(data["format_version"], int, "format_version")
    if not 1 <= version <= FORMAT_VERSION:
        message = f"this typedifact reads versions up to {FORMAT_VERSION}, not {version}; upgrade it"
        raise JsonMismatch(message, "format_version")


def write_edifact(
    values: Iterable[tuple[str, object]],
    registry: Registry,
    file: Writable,
    report: Callable[[Finding], None],
    severity: Severities | None = None,
) -> None:
    """Writes JSON values to a file as EDIFACT, and passes each error to `report`.

    Nothing of a value reaches the file until all of it has been decoded.
    """
    buffer = io.BytesIO()
    writer = None
    for events in events_by_value(values, registry):
        for event in events:
            started = event.envelope if isinstance(event, ContainerStart) else None
            if isinstance(started, InterchangeData):
                writer = LenientWriter(started, buffer, report, policy_of(severity))
                writer.begin()
            elif writer:
                writer.put(event)
        file.write(buffer.getvalue())
        buffer.seek(0)
        buffer.truncate()
