"""Reads the JSON of `json_export`, and writes it out as EDIFACT."""

import base64
import io
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import TypeVar

from .. import headers
from .._json.decoding import decode_message, node_from_dict
from .._json.shapes import (
    Misfit,
    Object,
    expect,
    loads,
    segment_from_json,
    unknown_key,
)
from .._messages.message import AnyMessage, RawMessage
from .._messages.registry import Registry
from .._model.kept import Kept
from .._model.layout import Segment
from .._syntax.charsets import codec_name
from .._syntax.dialect import Separators
from .._syntax.errors import JsonError, UsageError
from .._syntax.findings import Finding, errors_in, quote
from .._syntax.plain import Elements
from .._syntax.raw import BinaryObject, elements_of
from .._writing.draft import Draft
from .._writing.message import write_quickly
from .contents import Content, Envelope, FunctionalGroup, Interchange, Writable
from .to_json import FORMAT_VERSION
from .writing import InterchangeWriter

_OPENING = {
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
_CLOSING = {"trailer", "ending", "text_after"}
_LINE_ENDS = ("", "\n", "\r\n", "\r")

S = TypeVar("S", bound=Segment)


def values_in(reader: io.BufferedReader) -> Iterator[tuple[str, object]]:
    """Each JSON value in the file, after the words that place it: one, or one to a line."""
    encoding = json.detect_encoding(reader.peek(4)[:4])
    try:
        lines = enumerate(io.TextIOWrapper(reader, encoding), 1)
        number, first = next(((n, line) for n, line in lines if line.strip()), (1, ""))
        try:
            value = loads(first)
        except JsonError:
            yield "", loads(
                "\n" * (number - 1) + first + "".join(line for _, line in lines)
            )
            return
        yield (
            f"line {number}: " if isinstance(value, dict) and "begin" in value else ""
        ), value
        for number, line in lines:
            try:
                if line.strip():
                    yield f"line {number}: ", loads(line)
            except JsonError as error:
                raise JsonError(f"line {number}: {error}") from None
    except UnicodeError:
        raise JsonError(f"not JSON: the bytes are not {encoding}") from None


def types_in(value: object) -> Iterator[str]:
    """The message types that a document or a record names."""
    if isinstance(value, dict):
        if isinstance(value.get("type"), str):
            yield value["type"].partition(":")[0]
        for key in ("interchanges", "contents"):
            for inner in value[key] if isinstance(value.get(key), list) else ():
                yield from types_in(inner)


class _Writer(InterchangeWriter):
    """Writes leniently, and reports the errors that strict writing would refuse."""

    def __init__(
        self,
        interchange: Interchange,
        file: Writable,
        report: Callable[[Finding], None],
    ) -> None:
        super().__init__(interchange, file, strict=False)
        self._tell = report

    def _write_draft(self, draft: Draft) -> None:
        super()._write_draft(draft)
        for finding in errors_in(draft.findings.result()):
            self._tell(finding)

    def _write_message(self, message: AnyMessage) -> None:
        if not isinstance(message, RawMessage) and (
            text := write_quickly(message, self._target)
        ):
            self._emit(text)
            return
        draft = self._draft()
        draft.message(message)
        self._write_draft(draft)


class Importer:
    def __init__(
        self, registry: Registry, file: Writable, report: Callable[[Finding], None]
    ) -> None:
        self._registry, self._file, self._report = registry, file, report
        self._writer: _Writer | None = None
        self._open: list[Envelope] = []

    def write(self, values: Iterable[tuple[str, object]]) -> None:
        for place, value in values:
            try:
                record = expect(value, dict)
                if self._open or "begin" in record:
                    self._record(record)
                else:
                    self._document(record)
            except Misfit as misfit:
                raise JsonError(f"{place}{misfit.public()}") from None
        if self._open:
            raise JsonError(
                'the input ends before {"end": "interchange"}; it is probably truncated'
            )

    def _document(self, data: Object) -> None:
        """Nothing of a document is written until all of it is known to fit."""
        _check_version(data)
        _only(data, {"format_version", "interchanges"})
        buffer = io.BytesIO()
        for index, item in enumerate(
            expect(data.get("interchanges"), list, "interchanges")
        ):
            try:
                entry = _only(item, {*_OPENING, *_CLOSING, "contents"})
                self._begin_interchange(entry, buffer)
                self._contents(entry)
                self._end(entry)
            except Misfit as misfit:
                raise misfit.within("interchanges", index) from None
        self._file.write(buffer.getvalue())

    def _contents(self, holder: Object) -> None:
        for index, item in enumerate(expect(holder.get("contents"), list, "contents")):
            try:
                if "ung" in expect(item, dict):
                    self._begin_group(_only(item, {"ung", "contents", "trailer"}))
                    self._contents(item)
                    self._end(item)
                else:
                    self._write(self._content(item))
            except Misfit as misfit:
                raise misfit.within("contents", index) from None

    def _record(self, record: Object) -> None:
        if not self._open:
            if record["begin"] != "interchange":
                raise Misfit('expected "interchange"', "begin")
            _check_version(record)
            self._begin_interchange(
                _only(record, {*_OPENING, "begin", "format_version"}), self._file
            )
        elif "begin" in record:
            if record["begin"] != "group":
                raise Misfit('expected "group": the interchange has not ended', "begin")
            self._begin_group(_only(record, {"begin", "ung"}))
        elif "end" in record:
            kind = "group" if len(self._open) > 1 else "interchange"
            if record["end"] != kind:
                raise Misfit(f'expected "{kind}"', "end")
            self._end(
                _only(
                    record,
                    {"end", "trailer"} if kind == "group" else {"end", *_CLOSING},
                )
            )
        elif list(record) == ["encoding"] and self._writer:
            self._writer._use_encoding(_encoding(record))
        else:
            self._write(self._content(record))

    def _write(self, content: Content) -> None:
        if self._writer:
            self._writer._write_content(content)

    def _begin_interchange(self, data: Object, file: Writable) -> None:
        kept = Kept()
        if "unb" in data and "uib" in data:
            raise Misfit("an interchange has unb or uib, not both", "uib")
        header = (
            _header(headers.UNB, data, kept)
            if "unb" in data
            else _header(headers.UIB, data, kept) if "uib" in data else None
        )
        una = expect(data.get("una", True), bool, "una")
        interchange = Interchange._as_read(
            header, _separators(data), una, _line_end(data, "line_end") or ""
        )
        interchange._kept, interchange.encoding = kept, _encoding(data)
        interchange.text_before, style = _bytes(data, "text_before"), interchange._style
        style.after_una = _line_end(data, "after_una")
        style.blank_decimal = expect(
            data.get("blank_decimal", False), bool, "blank_decimal"
        )
        style.line_breaks = expect(data.get("line_breaks", False), bool, "line_breaks")
        self._open = [interchange]
        self._writer = _Writer(interchange, file, self._report).__enter__()

    def _begin_group(self, data: Object) -> None:
        if len(self._open) > 1:
            raise Misfit("groups do not nest", "ung")
        group = FunctionalGroup()
        group.header = _header(headers.UNG, data, group._kept)
        self._open.append(group)
        if self._writer:
            self._writer._begin_group(group)

    def _end(self, data: Object) -> None:
        envelope = self._open.pop()
        envelope._trailer = _trailer(data)
        if isinstance(envelope, Interchange):
            envelope._style.ending, envelope.text_after = _line_end(
                data, "ending"
            ), _bytes(data, "text_after")
            if self._writer:
                self._writer.__exit__(None, None, None)
        elif self._writer:
            self._writer._end()

    def _content(self, data: Object) -> Content:
        if "segment" in data:
            return segment_from_json(_only(data, {"segment"})["segment"], "segment")
        _only(
            data,
            (
                {"object", "segments"}
                if "object" in data
                else {
                    "type",
                    "segments" if "segments" in data else "message",
                    "trailer",
                }
            ),
        )
        message: AnyMessage
        if "segments" in data or "object" in data:
            items = expect(data.get("segments"), list, "segments")
            segments = [
                segment_from_json(item, "segments", n) for n, item in enumerate(items)
            ]
            first = ("UNO",) if "object" in data else ("UNH", "UIH")
            if not segments or segments[0].tag not in first:
                raise Misfit(f"expected {first[0]} first", "segments")
            if "object" in data:
                try:
                    return BinaryObject(
                        segments,
                        base64.b64decode(
                            expect(data["object"], str, "object"), validate=True
                        ),
                    )
                except ValueError:
                    raise Misfit("expected Base64", "object") from None
            message = RawMessage(segments)
            if data.get("type", message.identifier) != message.identifier:
                raise Misfit(f"the header says {quote(message.identifier)}", "type")
        else:
            cls = self._registry.find(expect(data.get("type"), str, "type"))
            if cls is None:
                raise Misfit(
                    f"there is no class for {quote(data['type'])}; add --package or --spec",
                    "type",
                )
            try:
                message = decode_message(cls, data.get("message"))
            except Misfit as misfit:
                raise misfit.within("message") from None
        message._trailer = _trailer(data)
        return message


def _only(value: object, keys: set[str]) -> Object:
    data: Object = expect(value, dict)
    for key in data:
        if key not in keys:
            raise unknown_key(key, keys)
    return data


def _check_version(data: Object) -> None:
    if "format_version" not in data:
        raise Misfit(
            "is missing; expected the output of `typedifact to-json`", "format_version"
        )
    version = expect(data["format_version"], int, "format_version")
    if not 1 <= version <= FORMAT_VERSION:
        raise Misfit(
            f"this typedifact reads versions up to {FORMAT_VERSION}, not {version}; upgrade it",
            "format_version",
        )


def _header(cls: type[S], data: Object, kept: Kept) -> S:
    key = cls._layout.id.lower()
    try:
        header = node_from_dict(cls, data.get(key), kept)
    except Misfit as misfit:
        raise misfit.within(key) from None
    if kept.unplaced:
        raise Misfit("unknown key", key, "_followed_by")
    return header


def _separators(data: Object) -> Separators:
    try:
        return Separators(
            **_only(
                data.get("separators", {}), {field.name for field in fields(Separators)}
            )
        )
    except Misfit as misfit:
        raise misfit.within("separators") from None
    except UsageError as error:
        raise Misfit(str(error), "separators") from None


def _line_end(data: Object, key: str) -> str | None:
    if key in data and data[key] not in _LINE_ENDS:
        raise Misfit("expected a line end, or an empty string", key)
    return data.get(key)


def _encoding(data: Object) -> str | None:
    try:
        return (
            codec_name(expect(data["encoding"], str, "encoding"))
            if "encoding" in data
            else None
        )
    except UsageError as error:
        raise Misfit(str(error), "encoding") from None


def _bytes(data: Object, key: str) -> bytes:
    try:
        return expect(data.get(key, ""), str, key).encode("latin-1")
    except UnicodeError:
        raise Misfit("expected one character up to U+00FF for each byte", key) from None


def _trailer(data: Object) -> Elements | None:
    return (
        elements_of(segment_from_json(data["trailer"], "trailer"))
        if "trailer" in data
        else None
    )
