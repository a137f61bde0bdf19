"""Reads a guide in the XML of the BDEW, which states everything in so many words."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ..guides.checked import MessageTable
from ..model.releases import IDENTIFIER
from .alignment import align, places_of
from .examples import segments_in
from .model import Contents, ElementRow, Example, SegmentTable, Usage
from .pages import AHB, DocumentError
from .safe_xml import parse_xml
from .tokens import status_named

_IDENTIFIER = ("0065", "0052", "0054", "0051")


def read_mig(data: bytes) -> Element:
    """Returns the element of the message, which may stand in that of an interchange."""
    root = parse_xml(data)
    if root.tag == "AHB" or root.find(".//AWF") is not None:
        raise DocumentError(AHB)
    message = next((e for e in root.iter() if re.fullmatch("M_[A-Z]{6}", e.tag)), None)
    if message is None or message.find("S_UNH") is None:
        raise DocumentError(
            "it is XML, but no message implementation guide of the BDEW, whose root is such as M_UTILTS"
        )
    return root


def identifier_in_mig(root: Element) -> str | None:
    codes = [root.findtext(f".//S_UNH//D_{id}/Code", "").strip() for id in _IDENTIFIER]
    identifier = ":".join(codes)
    return identifier if IDENTIFIER.fullmatch(identifier) else None


def mig_contents(root: Element, message: MessageTable) -> Contents:
    """Returns the segment tables. A segment's number takes the place of a page."""
    places = places_of(message)
    tables = []
    for number, (segment, groups) in enumerate(_segments(root, {}), 1):
        table = SegmentTable(segment.tag[2:], number, _usage(segment), groups)
        table.notes = " ".join(segment.get("Description", "").split())
        texts = segments_in(segment.get("Example", "").strip(), {table.tag})
        table.examples = [Example(text, number) for text in texts]
        rows = [e for e in segment.iter() if e.tag[:2] in ("C_", "D_")]
        headings = [{table.tag: 0.0}, *([{}] * len(rows))]
        own = {table.tag: places[table.tag]} if table.tag in places else {}
        ids = [([row.tag[2:6]], tags) for row, tags in zip(rows, headings)]
        for row, aligned in zip(rows, align(ids, own, one_table=True)):
            table.rows.append(_row(row, number))
            table.rows[-1].at = aligned.place.at if aligned.place else None
        tables.append(table)
    return Contents(tables)


def _segments(
    parent: Element, groups: dict[int, Usage]
) -> Iterator[tuple[Element, dict[int, Usage]]]:
    for child in parent:
        if re.fullmatch("S_[A-Z]{3}", child.tag):
            yield child, groups
        elif match := re.fullmatch("G_SG([0-9]{1,3})", child.tag):
            yield from _segments(child, groups | {int(match[1]): _usage(child)})
        elif child.tag.startswith("M_"):
            yield from _segments(child, groups)


def _usage(element: Element) -> Usage:
    maximum = element.get("MaxRep_Specification", "")
    return Usage(
        status_named(element.get("Status_Specification", "")),
        int(maximum) if re.fullmatch("[1-9][0-9]{0,8}", maximum) else None,
        element.get("Name", ""),
    )


def _row(element: Element, number: int) -> ElementRow:
    format = element.get("Format_Specification", "")
    codes = {(c.text or "").strip(): c.get("Name", "") for c in element.findall("Code")}
    return ElementRow(
        element.tag[2:6],
        number,
        status=_usage(element).status,
        format=(
            format if re.fullmatch(r"(an|a|n)(\.\.)?[1-9][0-9]{0,3}", format) else ""
        ),
        codes={code: " ".join(name.split()) for code, name in codes.items() if code},
        remark=" ".join(element.get("Description", "").split()),
    )
