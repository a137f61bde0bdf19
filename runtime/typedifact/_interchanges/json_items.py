"""The envelopes and the contents of an interchange, each from its JSON object."""

import base64
from dataclasses import fields
from typing import TypeVar

from .. import headers
from .._json.common import JsonMismatch, Object, expect, only, segment_from_json
from .._json.decoding import decode_message, node_from_dict
from .._messages.message import Message, RawMessage
from .._messages.registry import Registry
from .._model.layout import Segment
from .._model.leftovers import Leftovers
from .._syntax.charsets import codec_name
from .._syntax.dialect import Separators
from .._syntax.errors import UsageError
from .._syntax.findings import quote
from .._syntax.plain import Elements
from .._syntax.raw import BinaryObject, RawSegment, elements_of
from .contents import Container, Content, FunctionalGroup, InterchangeData

_LINE_ENDS = ("", "\n", "\r\n", "\r")
S = TypeVar("S", bound=Segment)


def interchange_from(data: Object, cls: type[InterchangeData]) -> InterchangeData:
    kept = Leftovers()
    if "unb" in data and "uib" in data:
        raise JsonMismatch("an interchange has unb or uib, not both", "uib")
    header = (
        _header(headers.UNB, data, kept)
        if "unb" in data
        else _header(headers.UIB, data, kept) if "uib" in data else None
    )
    una = expect(data.get("una", True), bool, "una")
    interchange = cls._as_read(
        header, _separators(data), una, _line_end(data, "line_end") or ""
    )
    interchange._kept, interchange.encoding = kept, encoding_from(data)
    interchange.text_before, style = _bytes(data, "text_before"), interchange._style
    style.after_una = _line_end(data, "after_una")
    style.blank_decimal = expect(
        data.get("blank_decimal", False), bool, "blank_decimal"
    )
    style.line_breaks = expect(data.get("line_breaks", False), bool, "line_breaks")
    return interchange


def group_from(data: Object) -> FunctionalGroup:
    group = FunctionalGroup()
    group.header = _header(headers.UNG, data, group._kept)
    return group


def close_from(data: Object, envelope: Container) -> None:
    """Give an envelope what only its end tells."""
    envelope._trailer = _trailer(data)
    if isinstance(envelope, InterchangeData):
        envelope._style.ending = _line_end(data, "ending")
        envelope.text_after = _bytes(data, "text_after")


def content_from(data: Object, registry: Registry) -> Content:
    if "segment" in data:
        return segment_from_json(only(data, {"segment"})["segment"], "segment")
    if "object" in data:
        return _binary_object(only(data, {"object", "segments"}))
    body = "segments" if "segments" in data else "message"
    only(
        data, {"type", body, "trailer", *(["any_release"] if body == "message" else [])}
    )
    message = _raw_message(data) if body == "segments" else _message(data, registry)
    message._trailer = _trailer(data)
    return message


def _segments(data: Object, *first: str) -> list[RawSegment]:
    items = expect(data.get("segments"), list, "segments")
    segments = [segment_from_json(item, "segments", n) for n, item in enumerate(items)]
    if not segments or segments[0].tag not in first:
        raise JsonMismatch(f"expected {first[0]} first", "segments")
    return segments


def _binary_object(data: Object) -> BinaryObject:
    segments, text = _segments(data, "UNO"), expect(data["object"], str, "object")
    try:
        return BinaryObject(segments, base64.b64decode(text, validate=True))
    except ValueError:
        raise JsonMismatch("expected Base64", "object") from None


def _raw_message(data: Object) -> RawMessage:
    message = RawMessage(_segments(data, "UNH", "UIH"))
    if data.get("type", message.identifier) != message.identifier:
        raise JsonMismatch(f"the header says {quote(message.identifier)}", "type")
    return message


def _message(data: Object, registry: Registry) -> Message:
    cls = registry.find(expect(data.get("type"), str, "type"))
    if cls is None:
        raise JsonMismatch(
            f"there is no class for {quote(data['type'])}; name its package (for the command, with --package or --spec)",
            "type",
        )
    try:
        message = decode_message(cls, data.get("message"))
    except JsonMismatch as mismatch:
        raise mismatch.within("message") from None
    if expect(data.get("any_release", False), bool, "any_release"):
        message._stands_in_for = message.identifier
    return message


def _header(cls: type[S], data: Object, kept: Leftovers) -> S:
    key = cls._layout.id.lower()
    try:
        header = node_from_dict(cls, data.get(key), kept)
    except JsonMismatch as mismatch:
        raise mismatch.within(key) from None
    if kept.unplaced:
        raise JsonMismatch("unknown key", key, "_followed_by")
    return header


def _separators(data: Object) -> Separators:
    try:
        return Separators(
            **only(
                data.get("separators", {}), {field.name for field in fields(Separators)}
            )
        )
    except JsonMismatch as mismatch:
        raise mismatch.within("separators") from None
    except UsageError as error:
        raise JsonMismatch(str(error), "separators") from None


def _line_end(data: Object, key: str) -> str | None:
    if key in data and data[key] not in _LINE_ENDS:
        raise JsonMismatch("expected a line end, or an empty string", key)
    return data.get(key)


def encoding_from(data: Object) -> str | None:
    try:
        return (
            codec_name(expect(data["encoding"], str, "encoding"))
            if "encoding" in data
            else None
        )
    except UsageError as error:
        raise JsonMismatch(str(error), "encoding") from None


def _bytes(data: Object, key: str) -> bytes:
    try:
        return expect(data.get(key, ""), str, key).encode("latin-1")
    except UnicodeError:
        raise JsonMismatch(
            "expected one character up to U+00FF for each byte", key
        ) from None


def _trailer(data: Object) -> Elements | None:
    return (
        elements_of(segment_from_json(data["trailer"], "trailer"))
        if "trailer" in data
        else None
    )
