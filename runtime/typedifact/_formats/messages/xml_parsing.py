"""Parses XML as other tools write it, and gives one message or envelope segment at a time."""

import codecs
import re
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from typing import NoReturn
from xml.parsers import expat

from ..._model.garbage_collection import GcPause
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


class Element:
    """Holds an XML element without its namespace. It has children or text, never both."""

    __slots__ = ("children", "line", "name", "text")
    name: str
    line: int
    children: "list[Element]"
    text: str

    def has_text(self) -> bool:
        """Says whether there is more than white space in it, at any depth."""
        first = self
        while first.children:
            first = first.children[0]
        if first.text.strip(BLANKS):
            return True
        return any(map(Element.has_text, self.children))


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


@lru_cache(maxsize=4096)
def _plain_name(name: str) -> str:
    """Drops the namespace, and the number that some tools give a first occurrence: `D_3036_1`."""
    name = name.rpartition(" ")[2]
    return name[:-2] if name.endswith("_1") and name.count("_") == 2 else name


def _refuse_attributes(element: Element, attributes: dict[str, str]) -> None:
    for key in attributes:
        # One with a namespace, such as xsi:schemaLocation, says nothing about the message.
        if " " not in key:
            why = f"{element.name} has the unknown attribute {quote(key)}"
            raise bad_xml(why, element.line)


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
            with GcPause():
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
        element = Element()  # an `__init__` would cost a tenth of the reading
        element.name = _plain_name(name)
        element.line = self._expat.CurrentLineNumber
        element.children = []
        element.text = ""
        if self._texts:
            self._refuse_text(element.line)
        depth = len(self._open)
        if depth > self._top_depth:
            self._open[-1].children.append(element)
        else:
            self._start_top(element)
        self._open.append(element)
        if attributes and depth >= self._top_depth:
            _refuse_attributes(element, attributes)
        if depth > _DEEPEST:
            why = f"elements are nested more than {_DEEPEST} deep"
            raise bad_xml(why, element.line)

    def _start_top(self, element: Element) -> None:
        """Starts a message, an envelope segment, or any other element, which wraps those."""
        self._latest = element
        name = element.name
        if not (_STANDARD_NAME.match(name) if self._open else name.startswith("M_")):
            self._top_depth += 1

    def _end(self, _name: str) -> None:
        element = self._open.pop()
        depth = len(self._open)
        if texts := self._texts:
            if element.children or depth < self._top_depth:
                self._refuse_text(self._expat.CurrentLineNumber)
            else:
                element.text = text = "".join(texts)
                if len(text) > self._limits.segment_length:
                    self._check_limits()
                self._size += len(text)
                texts.clear()
        self._size += 1
        if element.name[0] == "S":
            self._segments += 1
        if depth <= self._top_depth:
            self._end_top(element, depth)

    def _end_top(self, element: Element, depth: int) -> None:
        if depth == self._top_depth:
            self._check_limits()
            self._whole.append(element)
            self._latest = None
            self._size = 0
            self._segments = 0
        else:
            self._top_depth = depth
            if depth and element is self._latest:  # it wraps nothing, and so is unknown
                self._whole.append(element)

    def _refuse_text(self, line: int) -> None:
        """Drops indentation, and raises for any other text between elements."""
        if text := "".join(self._texts).strip(BLANKS):
            raise bad_xml(
                f"the text {quote(text)} stands outside every data element", line
            )
        self._texts.clear()

    def _check_limits(self) -> None:
        if sum(map(len, self._texts)) > self._limits.segment_length:
            self._past("a value is longer than", "segment_length")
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
