"""Exports the conversion of files to and from JSON and XML, and of their line breaks."""

from .._formats.interchanges.from_json import write_edifact
from .._formats.interchanges.from_xml import xml_to_edifact
from .._formats.interchanges.json_text import types_in, values_in
from .._formats.interchanges.to_json import json_document, json_records
from .._formats.interchanges.to_xml import XML_END, XML_START, xml_texts
from .._formats.messages.json_values import json_text, segment_to_json
from .._formats.messages.xml_reading import XmlOptions, xml_message_types
from .._scanning.reflowing import reflow
