"""Parses XML from a stranger: without a DTD, and so without entities."""

from xml.etree import ElementTree

from .pages import DocumentError


class _Builder(ElementTree.TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise DocumentError("its XML has a DTD, whose entities are not accepted")


def parse_xml(data: bytes) -> ElementTree.Element:
    parser = ElementTree.XMLParser(target=_Builder())
    try:
        parser.feed(data)
        root: ElementTree.Element = parser.close()
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise DocumentError(f"its XML is damaged: {error}") from None
    return root
