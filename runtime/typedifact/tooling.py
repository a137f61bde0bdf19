"""Exports what the generator and the command line need beyond the public names. It may change."""

from typing import TYPE_CHECKING

from ._engine.loading import engine
from ._guides.check_digits import LENGTHS as CHECKED_LENGTHS
from ._messages.registry import DEFAULT_PACKAGES, Registry, identifiers_in
from ._model.amounts import NUMBER_OF
from ._model.layout import (
    Layout,
    Node,
    Part,
    Value,
    blank,
    items_of,
    trigger_tag,
)
from ._model.lazy import lazy_exports
from ._reading.reader import Reader
from ._rules.elements import check_elements, check_value
from ._rules.releases import likely_release, nearest, official_release
from ._rules.table import TableRow, table_of
from ._scanning.blocks import LocatedSegment
from ._scanning.events import (
    BinaryData,
    EnvelopeEnd,
    EnvelopeStart,
    InterchangeStart,
    SegmentOutsideMessage,
)
from ._scanning.unparsed import UnparsedMessage
from ._syntax.charsets import codec_name
from ._syntax.date_formats import POINTS as DATE_FORMATS
from ._syntax.dialect import Dialect
from ._syntax.findings import (
    counted,
    errors_in,
    in_file_order,
    printable,
    quote,
    severity_of,
)
from ._syntax.identifiers import MessageIdentifier
from ._syntax.numbers import NUMERALS
from ._syntax.plain import Elements, split_segment, tag_of
from ._syntax.policy import Policy
from ._syntax.raw import elements_of, raw_segment
from ._syntax.trailers import TRAILER_OF

if TYPE_CHECKING:
    from ._contrl.acknowledge import checked_options, references_from
    from ._contrl.verdicts import noting_rejections
    from ._formats.guides.rows import columns_of, rows_at
    from ._formats.guides.spreadsheets import CsvDialect
    from ._formats.interchanges.from_xml import xml_to_edifact
    from ._formats.interchanges.json_text import types_in, values_in
    from ._formats.interchanges.json_to_edifact import write_edifact
    from ._formats.interchanges.to_json import json_document, json_records
    from ._formats.interchanges.to_xml import XML_END, XML_START, xml_texts
    from ._formats.messages.json_values import json_text, segment_to_json
    from ._formats.messages.xml_parsing import top_elements
    from ._formats.messages.xml_reading import XmlOptions, identifier_in
    from ._guides.binding import BoundLevel, BoundLine, BoundRow
    from ._guides.choice import GuideChoice
    from ._guides.code_names import CodeNames, code_names
    from ._guides.data import GuideData, generated_for
    from ._guides.fitting import Rival, notes_on_look_alikes
    from ._guides.kinds import InvalidValue, Kind
    from ._guides.lines import Slot
    from ._guides.patterns import (
        IMPLIED_IN_UNH,
        Position,
        SegmentPattern,
        ambiguous_variants,
    )
    from ._guides.registry import GuideRegistry
    from ._guides.span_kinds import Span
    from ._guides.variants import cells_of, read_segment
    from ._guides.writing import GuideWriter
    from ._interchanges.events import InterchangeEvent
    from ._interchanges.reading import read_events
    from ._receiving.accepted import from_accepted
    from ._receiving.receive import deliveries
    from ._receiving.splitting import split
    from ._samples.attempts import guide_sample
    from ._samples.filler import exhaustive_message
    from ._samples.plausible import interchange_parties, usual_codes
    from ._scanning.mojibake import mojibake_score
    from ._scanning.reflowing import reflow
else:
    # A command should not wait for the parts that it does not use.
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "checked_options": "_contrl.acknowledge",
            "noting_rejections": "_contrl.verdicts",
            "from_accepted": "_receiving.accepted",
            "deliveries": "_receiving.receive",
            "split": "_receiving.splitting",
            "references_from": "_contrl.acknowledge",
            "BoundLevel": "_guides.binding",
            "BoundLine": "_guides.binding",
            "BoundRow": "_guides.binding",
            "GuideChoice": "_guides.choice",
            "Rival": "_guides.fitting",
            "notes_on_look_alikes": "_guides.fitting",
            "CodeNames": "_guides.code_names",
            "code_names": "_guides.code_names",
            "GuideData": "_guides.data",
            "generated_for": "_guides.data",
            "InvalidValue": "_guides.kinds",
            "Kind": "_guides.kinds",
            "Slot": "_guides.lines",
            "IMPLIED_IN_UNH": "_guides.patterns",
            "Position": "_guides.patterns",
            "SegmentPattern": "_guides.patterns",
            "ambiguous_variants": "_guides.patterns",
            "GuideRegistry": "_guides.registry",
            "columns_of": "_formats.guides.rows",
            "Span": "_guides.span_kinds",
            "cells_of": "_guides.variants",
            "read_segment": "_guides.variants",
            "GuideWriter": "_guides.writing",
            "InterchangeEvent": "_interchanges.events",
            "types_in": "_formats.interchanges.json_text",
            "values_in": "_formats.interchanges.json_text",
            "write_edifact": "_formats.interchanges.json_to_edifact",
            "read_events": "_interchanges.reading",
            "json_document": "_formats.interchanges.to_json",
            "json_records": "_formats.interchanges.to_json",
            "json_text": "_formats.messages.json_values",
            "segment_to_json": "_formats.messages.json_values",
            "exhaustive_message": "_samples.filler",
            "guide_sample": "_samples.attempts",
            "interchange_parties": "_samples.plausible",
            "usual_codes": "_samples.plausible",
            "mojibake_score": "_scanning.mojibake",
            "XML_START": "_formats.interchanges.to_xml",
            "XML_END": "_formats.interchanges.to_xml",
            "xml_texts": "_formats.interchanges.to_xml",
            "xml_to_edifact": "_formats.interchanges.from_xml",
            "XmlOptions": "_formats.messages.xml_reading",
            "identifier_in": "_formats.messages.xml_reading",
            "top_elements": "_formats.messages.xml_parsing",
            "CsvDialect": "_formats.guides.spreadsheets",
            "rows_at": "_formats.guides.rows",
            "reflow": "_scanning.reflowing",
        },
        __package__,
    )

__all__ = [
    "CHECKED_LENGTHS",
    "DATE_FORMATS",
    "DEFAULT_PACKAGES",
    "IMPLIED_IN_UNH",
    "NUMBER_OF",
    "NUMERALS",
    "TRAILER_OF",
    "XML_END",
    "XML_START",
    "BinaryData",
    "BoundLevel",
    "BoundLine",
    "BoundRow",
    "CodeNames",
    "CsvDialect",
    "Dialect",
    "Elements",
    "EnvelopeEnd",
    "EnvelopeStart",
    "GuideChoice",
    "GuideData",
    "GuideRegistry",
    "GuideWriter",
    "InterchangeEvent",
    "InterchangeStart",
    "InvalidValue",
    "Kind",
    "Layout",
    "LocatedSegment",
    "MessageIdentifier",
    "Node",
    "Part",
    "Policy",
    "Position",
    "Reader",
    "Registry",
    "Rival",
    "SegmentOutsideMessage",
    "SegmentPattern",
    "Slot",
    "Span",
    "TableRow",
    "UnparsedMessage",
    "Value",
    "XmlOptions",
    "ambiguous_variants",
    "blank",
    "cells_of",
    "check_elements",
    "check_value",
    "checked_options",
    "code_names",
    "codec_name",
    "columns_of",
    "counted",
    "deliveries",
    "elements_of",
    "engine",
    "errors_in",
    "exhaustive_message",
    "from_accepted",
    "generated_for",
    "guide_sample",
    "identifier_in",
    "identifiers_in",
    "in_file_order",
    "interchange_parties",
    "items_of",
    "json_document",
    "json_records",
    "json_text",
    "likely_release",
    "mojibake_score",
    "nearest",
    "notes_on_look_alikes",
    "noting_rejections",
    "official_release",
    "printable",
    "quote",
    "raw_segment",
    "read_events",
    "read_segment",
    "references_from",
    "reflow",
    "rows_at",
    "segment_to_json",
    "severity_of",
    "split",
    "split_segment",
    "table_of",
    "tag_of",
    "top_elements",
    "trigger_tag",
    "types_in",
    "usual_codes",
    "values_in",
    "write_edifact",
    "xml_texts",
    "xml_to_edifact",
]
