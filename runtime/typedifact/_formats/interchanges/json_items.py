"""Builds the envelopes and the contents of an interchange, each from its JSON object."""

import base64
from dataclasses import fields
from typing import TypeVar

from ... import headers
from ..._interchanges.contents import (
    Container,
    Content,
    FunctionalGroup,
    InterchangeData,
)
from ..._messages.message import Message, RawMessage
from ..._messages.registry import Registry
from ..._model.layout import Segment
from ..._model.leftovers import Leftovers
from ..._syntax.charsets import codec_name
from ..._syntax.dialect import Separators
from ..._syntax.errors import UsageError
from ..._syntax.findings import quote
from ..._syntax.plain import Elements
from ..._syntax.raw import BinaryObject, RawSegment, elements_of
from ..messages.json_reading import decode_message, node_from_dict
from ..messages.json_values import (
    JsonMismatch,
    JsonObject,
    expect,
    expect_keys,
    segment_from_json,
)

_LINE_ENDS = ("", "\n", "\r\n", "\r")
S = TypeVar("S", bound=Segment)


def interchange_from(data: JsonObject, cls: type[InterchangeData]) -> InterchangeData:
    """Returns an empty interchange with the header and the style that `data` gives."""
    leftovers = Leftovers()
    if "unb" in data and "uib" in data:
        raise JsonMismatch("an interchange has unb or uib, not both", "uib")
    header: headers.UNB | headers.UIB | None = None
    if "unb" in data:
        header = _header(headers.UNB, data, leftovers)
    elif "uib" in data:
        header = _header(headers.UIB, data, leftovers)
    una = _flag(data, "una", default=True)
    separators = _separators(data)
    line_end = _line_end(data, "line_end") or ""
    interchange = cls._as_read(header, separators, una, line_end)
    interchange._kept = leftovers
    interchange.encoding = encoding_from(data)
    interchange.text_before = _bytes(data, "text_before")
    style = interchange._style
    style.after_una = _line_end(data, "after_una")
    style.blank_decimal = _flag(data, "blank_decimal")
    style.line_breaks = _flag(data, "line_breaks")
    return interchange


def group_from(data: JsonObject) -> FunctionalGroup:
    """Returns an empty group with the header that `data` gives."""
    group = FunctionalGroup()
    group._kept = Leftovers()
    group.header = _header(headers.UNG, data, group._kept)
    return group


def close_from(data: JsonObject, envelope: Container) -> None:
    """Gives an envelope what is known only at its end: the trailer, and what follows."""
    envelope._trailer = _trailer(data)
    if isinstance(envelope, InterchangeData):
        envelope._style.ending = _line_end(data, "ending")
        envelope.text_after = _bytes(data, "text_after")


def content_from(data: JsonObject, registry: Registry) -> Content:
    """Returns a stray segment, a binary object or a message, according to the keys."""
    if "segment" in data:
        return segment_from_json(expect_keys(data, {"segment"})["segment"], "segment")
    if "object" in data:
        return _binary_object(expect_keys(data, {"object", "segments"}))
    is_raw = "segments" in data
    keys = {"segments"} if is_raw else {"message", "names_from", "any_release"}
    expect_keys(data, {"type", "trailer", *keys})
    message = _raw_message(data) if is_raw else _message(data, registry)
    message._trailer = _trailer(data)
    return message


def _segments(data: JsonObject, *first: str) -> list[RawSegment]:
    """Decodes the list `segments`, which must start with one of the tags in `first`."""
    items = expect(data.get("segments"), list, "segments")
    segments = [segment_from_json(item, "segments", n) for n, item in enumerate(items)]
    if not segments or segments[0].tag not in first:
        raise JsonMismatch(f"expected {first[0]} first", "segments")
    return segments


def _binary_object(data: JsonObject) -> BinaryObject:
    segments = _segments(data, "UNO")
    text = expect(data["object"], str, "object")
    try:
        return BinaryObject(segments, base64.b64decode(text, validate=True))
    except ValueError:
        raise JsonMismatch("expected Base64", "object") from None


def _raw_message(data: JsonObject) -> RawMessage:
    message = RawMessage(_segments(data, "UNH", "UIH"))
    if data.get("type", message.identifier) != message.identifier:
        raise JsonMismatch(f"the header says {quote(message.identifier)}", "type")
    return message


def _message(data: JsonObject, registry: Registry) -> Message:
    cls = registry.find(expect(data.get("type"), str, "type"))
    if cls is None:
        text = f"there is no class for {quote(data['type'])}; name its package (for the command, with --package or --spec)"
        raise JsonMismatch(text, "type")
    _check_names(data, cls)
    try:
        message = decode_message(cls, data.get("message"))
    except JsonMismatch as mismatch:
        raise mismatch.within("message") from None
    if _flag(data, "any_release"):
        message._stands_in_for = message.identifier
    return message


def _check_names(data: JsonObject, cls: type[Message]) -> None:
    """Refuses a message whose keys are the names of another release than its class has."""
    stated = (
        expect(data["names_from"], str, "names_from") if "names_from" in data else None
    )
    if stated == cls._names_from:
        return
    own = "the names of its own release"
    written = f"the names of {quote(stated)}" if stated else own
    expected = f"the names of {cls._names_from}" if cls._names_from else own
    option = "with that --names-from" if stated else "without --names-from"
    package = cls.__module__.rsplit(".", 3)[0]
    raise JsonMismatch(
        f"the message is written with {written}, but its class in {package} has {expected}; "
        f"first in packages (for the command, with --package), name a package that was generated {option}",
        "names_from",
    )


def _header(cls: type[S], data: JsonObject, leftovers: Leftovers) -> S:
    """Decodes UNB, UIB or UNG. What its class has no field for goes into `leftovers`."""
    key = cls._layout.id.lower()
    try:
        header = node_from_dict(cls, data.get(key), leftovers)
    except JsonMismatch as mismatch:
        raise mismatch.within(key) from None
    if leftovers.unplaced:
        raise JsonMismatch("unknown key", key, "_followed_by")
    return header


def _separators(data: JsonObject) -> Separators:
    names = {field.name for field in fields(Separators)}
    try:
        return Separators(**expect_keys(data.get("separators", {}), names))
    except JsonMismatch as mismatch:
        raise mismatch.within("separators") from None
    except UsageError as error:
        raise JsonMismatch(str(error), "separators") from None


def _flag(data: JsonObject, key: str, *, default: bool = False) -> bool:
    return expect(data.get(key, default), bool, key)


def _line_end(data: JsonObject, key: str) -> str | None:
    if key in data and data[key] not in _LINE_ENDS:
        raise JsonMismatch("expected a line end, or an empty string", key)
    return data.get(key)


def encoding_from(data: JsonObject) -> str | None:
    """Returns the name of the codec that `data` states, if it states one."""
    if "encoding" not in data:
        return None
    try:
        return codec_name(expect(data["encoding"], str, "encoding"))
    except UsageError as error:
        raise JsonMismatch(str(error), "encoding") from None


def _bytes(data: JsonObject, key: str) -> bytes:
    """Returns bytes that JSON holds as a string, with one character for each."""
    try:
        return expect(data.get(key, ""), str, key).encode("latin-1")
    except UnicodeError:
        message = "expected one character up to U+00FF for each byte"
        raise JsonMismatch(message, key) from None


def _trailer(data: JsonObject) -> Elements | None:
    if "trailer" not in data:
        return None
    return elements_of(segment_from_json(data["trailer"], "trailer"))
