"""Parses XML as other tools write it, and gives one message or envelope segment at a time."""

import codecs
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from ..._scanning.source import Feed, Source
from ..._syntax.charsets import codec_name
from ..._syntax.errors import UnreadableError, UsageError, XmlError, unreadable
from ..._syntax.findings import Finding, quote
from ..._syntax.limits import Limits

_DECLARED = re.compile(r"""<\?xml[^>]*?encoding\s*=\s*["']([^"'>]*)""")
_EBCDIC_START = "<?xm".encode("cp037")
_UTF8_MARK = codecs.BOM_UTF8
_HEAD = 256
_DEEPEST = 64
BLANKS = " \t\r\n"
_STANDARD_NAME = re.compile("[MGSCD]_")


@dataclass(slots=True)
class Element:
    """Holds an XML element without its namespace. It has children or text, never both."""

    name: str
    line: int
    children: "list[Element]" = field(default_factory=list)
    text: str = ""

    def has_text(self) -> bool:
        """Says whether there is more than white space in it, at any depth."""
        return bool(self.text.strip(BLANKS)) or any(
            map(Element.has_text, self.children)
        )


def bad_xml(why: str, line: int | None) -> XmlError:
    """Returns the error for XML that is damaged, or that does not fit the message."""
    finding = Finding("bad-xml", "error", why, line)
    return XmlError(str(finding), [finding])


def top_elements(source: Source, limits: Limits) -> Iterator[Element]:
    """Yields each message and envelope segment once it is whole, whatever elements wrap them."""
    parser = _Parser(limits)
    for text in _decoded(source):
        yield from parser.feed(text)
    yield from parser.feed("", is_final=True)


def _decoded(source: Source) -> Iterator[str]:
    """Yields the text of a document in the encoding that its start shows or declares.

    expat itself knows only a few of the encodings that XML may declare.
    """
    with closing(Feed(source, None)) as feed:
        try:
            head = ""
            while (
                len(head) < _HEAD and ">" not in head and (chunk := feed.next_chunk())
            ):
                head += chunk
            if feed.encoding.is_decoded:
                yield head.removeprefix("\ufeff")
                yield from iter(feed.next_chunk, "")
                return
        except UnreadableError as error:
            raise bad_xml(error.findings[0].message, None) from None
        codec = _codec_of(head.encode("latin-1"))
        decoder = codecs.getincrementaldecoder(codec)()
        line = 1
        chunk = head
        while True:
            try:
                text = decoder.decode(chunk.encode("latin-1"), final=not chunk)
            except UnicodeError as error:
                line += chunk.count("\n", 0, getattr(error, "start", 0))
                raise bad_xml(
                    f"the document is not valid {codec}; it must declare its encoding",
                    line,
                ) from None
            line += text.count("\n")
            yield text
            if not chunk:
                return
            chunk = feed.next_chunk()


def _codec_of(head: bytes) -> str:
    if head.startswith(_UTF8_MARK):
        return "utf-8-sig"
    is_ebcdic = head.startswith(_EBCDIC_START)
    match = _DECLARED.match(head[:_HEAD].decode("cp037" if is_ebcdic else "latin-1"))
    try:
        codec = codec_name(match[1]) if match else "utf-8"
    except UsageError:
        raise bad_xml(
            f"the encoding {quote(match[1] if match else '')} is not known", 1
        ) from None
    # Some tools declare the encoding of their own strings, and then save those as UTF-8.
    return "utf-8" if codec.startswith(("utf-16", "utf-32")) else codec


class _Parser:
    """Builds elements from the calls of expat, within the limits of a reader."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._open: list[Element] = []
        self._whole: list[Element] = []
        self._top_depth = 0
        """The depth of the elements that are yielded, which is the number of open wrappers."""
        self._latest: Element | None = None
        self._texts: list[str] = []
        self._fed = 0
        self._size = 0
        """The characters that the open message would have in EDIFACT, roughly."""
        self._segments = 0
        self._expat = expat.ParserCreate("utf-8", " ")
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._texts.append
        self._expat.StartDoctypeDeclHandler = self._refuse_dtd

    def feed(self, text: str, is_final: bool = False) -> Iterator[Element]:
        """Parses more text, and yields the elements that it completes, even before an error."""
        data = text.encode("utf-8", "surrogatepass")
        self._fed += len(data)
        try:
            self._expat.Parse(data, is_final)
            self._check_limits()
        except expat.ExpatError as error:
            raise bad_xml(
                f"this is not well-formed XML: {expat.ErrorString(error.code)}",
                error.lineno,
            ) from None
        finally:
            whole = self._whole
            self._whole = []
            yield from whole

    def _refuse_dtd(self, *_: object) -> NoReturn:
        raise bad_xml("a DTD is not accepted", self._expat.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        # Some tools number the first occurrence too, as in D_3036_1.
        name = name.rpartition(" ")[2]
        if name.endswith("_1") and name.count("_") == 2:
            name = name[:-2]
        element = Element(name, self._expat.CurrentLineNumber)
        depth = len(self._open)
        is_wrapper = depth == self._top_depth and not (
            _STANDARD_NAME.match(name) if depth else name.startswith("M_")
        )
        if self._texts:
            self._refuse_text(element.line)
        # Those with a namespace, such as xsi:schemaLocation, say nothing about the message.
        own = attributes and [key for key in attributes if " " not in key]
        if own and not is_wrapper:
            raise bad_xml(
                f"{element.name} has the unknown attribute {quote(own[0])}",
                element.line,
            )
        if depth > _DEEPEST:
            raise bad_xml(
                f"elements are nested more than {_DEEPEST} deep", element.line
            )
        if depth > self._top_depth:
            self._open[-1].children.append(element)
        elif is_wrapper:
            self._top_depth += 1
        self._open.append(element)
        self._latest = element

    def _end(self, _name: str) -> None:
        element = self._open.pop()
        depth = len(self._open)
        if self._texts and (element.children or depth < self._top_depth):
            self._refuse_text(self._expat.CurrentLineNumber)
        elif self._texts:
            self._check_text()
            element.text = "".join(self._texts)
            self._texts.clear()
        self._size += len(element.text) + 1
        self._segments += element.name[0] == "S"
        if depth < self._top_depth:
            self._top_depth = depth
            if depth and element is self._latest:  # it wraps nothing, and so is unknown
                self._whole.append(element)
        elif depth == self._top_depth:
            self._check_limits()
            self._whole.append(element)
            self._size = 0
            self._segments = 0

    def _refuse_text(self, line: int) -> None:
        """Drops indentation, and raises for any other text between elements."""
        if text := "".join(self._texts).strip(BLANKS):
            raise bad_xml(
                f"the text {quote(text)} stands outside every data element", line
            )
        self._texts.clear()

    def _check_text(self) -> None:
        if sum(map(len, self._texts)) > self._limits.segment_length:
            self._past("a value is longer than", "segment_length")

    def _check_limits(self) -> None:
        self._check_text()
        # What expat has not got past is one token, such as a comment, which it holds whole.
        if self._fed - self._expat.CurrentByteIndex > self._limits.segment_length + (
            1 << 20
        ):
            self._past("a tag or a comment is longer than", "segment_length")
        if self._size > self._limits.message_size:
            self._past("a message has more characters than", "message_size")
        if self._segments > self._limits.message_segments:
            self._past("a message has more segments than", "message_segments")

    def _past(self, what: str, limit: str) -> NoReturn:
        text = f"{what} {getattr(self._limits, limit)} (Limits.{limit})"
        raise unreadable("limit-exceeded", text, self._expat.CurrentLineNumber)
