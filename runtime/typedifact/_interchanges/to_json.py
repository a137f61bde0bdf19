"""Whole interchanges as JSON; docs/json.md describes the format."""

import base64
from collections.abc import Iterable, Iterator
from copy import copy, deepcopy
from dataclasses import asdict, replace

from .._guides.data import GuideData
from .._json.common import Object, segment_to_json
from .._json.encoding import message_to_dict, node_to_dict
from .._messages.message import AnyMessage, Message, RawMessage
from .._model.amounts import numerals_in
from .._model.layout import Node
from .._syntax.dialect import Dialect, Separators
from .._syntax.findings import Finding
from .._syntax.numbers import write_numeral
from .._syntax.plain import Elements, join_segment
from .._syntax.raw import BinaryObject, RawSegment, raw_segment
from .byte_output import separators_in_una, written_dialect
from .contents import Container, Content, FunctionalGroup, InterchangeData
from .defaults import events_with_defaults
from .events import ContainerEnd, ContainerStart, InterchangeEvent

FORMAT_VERSION = 1

_REPEATING = Dialect(Separators(repetition="*"), 4)


def json_records(
    pieces: Iterable[InterchangeEvent], findings: list[Finding]
) -> Iterator[Object]:
    """The records of JSON Lines. Whatever reading finds is added to `findings`."""
    interchange, encoding = None, None
    for piece in pieces:
        if isinstance(piece, Finding):
            findings.append(piece)
            continue
        if isinstance(piece, ContainerStart) and isinstance(
            piece.envelope, InterchangeData
        ):
            interchange, encoding = piece.envelope, None
            yield {
                "format_version": FORMAT_VERSION,
                "begin": "interchange",
                **_opening(interchange),
            }
            encoding = interchange.encoding
            continue
        if interchange and interchange.encoding != encoding:
            # It shows only at the first letter beyond ASCII.
            encoding = interchange.encoding
            yield {"encoding": encoding}
        if isinstance(piece, ContainerStart):
            yield {"begin": "group", **_header(piece.envelope)}
        elif isinstance(piece, ContainerEnd):
            yield _closing(piece.envelope)
        else:
            findings += (
                piece.findings if isinstance(piece, Message | RawMessage) else []
            )
            yield _content(
                piece, marks=bool(interchange and interchange._style.was_read)
            )


def json_document(found: Iterable[Object]) -> Object:
    """The same records, nested."""
    interchanges: list[Object] = []
    stack: list[Object] = []
    for record in found:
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


def interchange_to_json(interchange: InterchangeData) -> Object:
    written = copy(interchange)
    written.separators = separators_in_una(interchange)
    if any(
        isinstance(m, AnyMessage) and m._line_breaks
        for m in interchange._all_sendables()
    ):
        written._style = replace(written._style, line_breaks=True)
    dialect = written_dialect(written)
    pieces = (_with_marks(piece, dialect) for piece in events_with_defaults(written))
    return json_document(json_records(pieces, []))


def _with_marks(piece: InterchangeEvent, dialect: Dialect) -> InterchangeEvent:
    """This JSON holds numerals as they are written; a message that needs it is copied."""

    def changes(message: Message) -> Iterator[tuple[Node, str, str]]:
        for _, segment in message.walk():
            for holder, value, text in numerals_in(segment):
                if (written := write_numeral(text, dialect)) != text:
                    yield holder, value.attr, written

    if isinstance(piece, Message) and any(changes(piece)):
        piece = deepcopy(piece)
        for change in changes(piece):
            setattr(*change)
    return piece


def _stated(**values: object) -> Object:
    return {
        key: value
        for key, value in values.items()
        if value is not None and value is not False
    }


def _header(envelope: Container) -> Object:
    header = (
        envelope.header
        if isinstance(envelope, InterchangeData | FunctionalGroup)
        else None
    )
    return (
        {header._layout.id.lower(): node_to_dict(header, envelope._kept)}
        if header
        else {}
    )


def _opening(interchange: InterchangeData) -> Object:
    style = interchange._style
    return {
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


def _trailer(elements: Elements | None) -> Object:
    return (
        {"trailer": segment_to_json(raw_segment(join_segment(elements), _REPEATING))}
        if elements
        else {}
    )


def _closing(envelope: Container) -> Object:
    if not isinstance(envelope, InterchangeData):
        return {"end": "group", **_trailer(envelope._trailer)}
    rest = _stated(
        ending=envelope._style.ending,
        text_after=envelope.text_after.decode("latin-1") or None,
    )
    return {"end": "interchange", **_trailer(envelope._trailer), **rest}


def _content(content: Content, marks: bool) -> Object:
    if isinstance(content, Message):
        return {
            "type": content._identifier,
            **({"any_release": True} if content._is_stand_in() else {}),
            "message": message_to_dict(content, marks),
            **_trailer(content._trailer),
        }
    if isinstance(content, RawSegment):
        return {"segment": segment_to_json(content)}
    assert not isinstance(
        content, FunctionalGroup | GuideData
    ), "these come in other forms"
    segments = [segment_to_json(segment) for segment in content.segments]
    if isinstance(content, BinaryObject):
        return {"object": base64.b64encode(content.data).decode(), "segments": segments}
    return {
        "type": content.identifier,
        "segments": segments,
        **_trailer(content._trailer),
    }
