"""Converts whole interchanges to JSON; docs/json.md describes the format."""

import base64
from collections.abc import Iterable, Iterator
from copy import copy, deepcopy
from dataclasses import asdict, replace

from ..._guides.data import GuideData
from ..._interchanges.byte_output import separators_in_una, target_of
from ..._interchanges.contents import (
    Container,
    Content,
    FunctionalGroup,
    InterchangeData,
)
from ..._interchanges.defaults import events_with_defaults
from ..._interchanges.events import ContainerEnd, ContainerStart, InterchangeEvent
from ..._messages.message import AnyMessage, Message
from ..._model.amounts import numerals_in
from ..._model.layout import Node
from ..._syntax.dialect import Dialect, Separators
from ..._syntax.findings import Finding
from ..._syntax.numbers import write_numeral
from ..._syntax.plain import Elements, join_segment
from ..._syntax.raw import BinaryObject, RawSegment, raw_segment
from ..messages.json_values import JsonObject, segment_to_json
from ..messages.json_writing import message_to_dict, node_to_dict

FORMAT_VERSION = 1

_REPEATING = Dialect(Separators(repetition="*"), 4)
"""A dialect in which a trailer keeps any repeats that it was read with."""


def json_records(
    events: Iterable[InterchangeEvent], findings: list[Finding]
) -> Iterator[JsonObject]:
    """Yields the records of JSON Lines, and adds whatever reading finds to `findings`."""
    interchange = None
    encoding = None
    for event in events:
        if isinstance(event, Finding):
            findings.append(event)
            continue
        started = event.envelope if isinstance(event, ContainerStart) else None
        if isinstance(started, InterchangeData):
            interchange = started
            yield _start_record(interchange)
            encoding = interchange.encoding
            continue
        if interchange and interchange.encoding != encoding:
            # The encoding shows only at the first letter beyond ASCII.
            encoding = interchange.encoding
            yield {"encoding": encoding}
        if isinstance(event, ContainerStart):
            yield {"begin": "group", **_header(event.envelope)}
        elif isinstance(event, ContainerEnd):
            yield _end_record(event.envelope)
        else:
            if isinstance(event, AnyMessage):
                findings += event.findings
            was_read = bool(interchange and interchange._style.was_read)
            yield _content_record(event, marks=was_read)


def json_document(records: Iterable[JsonObject]) -> JsonObject:
    """Nests the records of JSON Lines into one document."""
    interchanges: list[JsonObject] = []
    stack: list[JsonObject] = []
    for record in records:
        if record.pop("begin", None):
            record.pop("format_version", None)
            (stack[-1]["contents"] if stack else interchanges).append(record)
            record["contents"] = []
            stack.append(record)
        elif record.pop("end", None):
            stack.pop().update(record)
        elif "encoding" in record:
            stack[0].update(record)
        else:
            stack[-1]["contents"].append(record)
    return {"format_version": FORMAT_VERSION, "interchanges": interchanges}


def interchange_to_json(interchange: InterchangeData) -> JsonObject:
    """Returns the document for one interchange, as that would be written."""
    written = copy(interchange)
    written.separators = separators_in_una(interchange)
    messages = interchange._all_sendables()
    if any(isinstance(m, AnyMessage) and m._line_breaks for m in messages):
        written._style = replace(written._style, line_breaks=True)
    dialect = target_of(written).dialect
    events = (_with_marks(event, dialect) for event in events_with_defaults(written))
    return json_document(json_records(events, []))


def _with_marks(event: InterchangeEvent, dialect: Dialect) -> InterchangeEvent:
    """Gives a message's numerals the decimal marks that they would be written with.

    Interchange JSON holds them so. A message that has to change is copied first.
    """

    def changes(message: Message) -> Iterator[tuple[Node, str, str]]:
        for _, segment in message.walk():
            for holder, value, text in numerals_in(segment):
                if (written := write_numeral(text, dialect)) != text:
                    yield holder, value.attr, written

    if isinstance(event, Message) and any(changes(event)):
        event = deepcopy(event)
        for change in changes(event):
            setattr(*change)
    return event


def _stated(**values: object) -> JsonObject:
    """Returns the values that are neither None nor False, which JSON leaves out."""
    return {key: v for key, v in values.items() if v is not None and v is not False}


def _header(envelope: Container) -> JsonObject:
    """Returns the entry `unb`, `uib` or `ung`, or none if there is no header."""
    if isinstance(envelope, InterchangeData | FunctionalGroup) and envelope.header:
        key = envelope.header._layout.id.lower()
        return {key: node_to_dict(envelope.header, envelope._kept)}
    return {}


def _start_record(interchange: InterchangeData) -> JsonObject:
    style = interchange._style
    return {
        "format_version": FORMAT_VERSION,
        "begin": "interchange",
        "separators": asdict(interchange.separators),
        "una": interchange.una,
        "line_end": interchange.line_end,
        **_stated(
            encoding=interchange.encoding,
            text_before=interchange.text_before.decode("latin-1") or None,
            after_una=style.after_una,
            blank_decimal=style.blank_decimal,
            line_breaks=style.line_breaks,
        ),
        **_header(interchange),
    }


def _trailer(elements: Elements | None) -> JsonObject:
    """Returns the entry `trailer`, or none if no trailer was recorded."""
    if not elements:
        return {}
    return {"trailer": segment_to_json(raw_segment(join_segment(elements), _REPEATING))}


def _end_record(envelope: Container) -> JsonObject:
    if not isinstance(envelope, InterchangeData):
        return {"end": "group", **_trailer(envelope._trailer)}
    rest = _stated(
        ending=envelope._style.ending,
        text_after=envelope.text_after.decode("latin-1") or None,
    )
    return {"end": "interchange", **_trailer(envelope._trailer), **rest}


def _content_record(content: Content, *, marks: bool) -> JsonObject:
    """Returns the record of one content. With `marks`, decimal marks stay as read."""
    if isinstance(content, Message):
        return {
            "type": content._identifier,
            **_stated(
                names_from=content._names_from, any_release=content._is_stand_in()
            ),
            "message": message_to_dict(content, marks),
            **_trailer(content._trailer),
        }
    if isinstance(content, RawSegment):
        return {"segment": segment_to_json(content)}
    # Groups come as a start and an end, and guide objects as their UN messages.
    assert not isinstance(content, FunctionalGroup | GuideData)
    segments = [segment_to_json(segment) for segment in content.segments]
    if isinstance(content, BinaryObject):
        return {"object": base64.b64encode(content.data).decode(), "segments": segments}
    trailer = _trailer(content._trailer)
    return {"type": content.identifier, "segments": segments, **trailer}
