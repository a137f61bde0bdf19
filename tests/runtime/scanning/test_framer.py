"""The framer on its own: text in, events out, and no I/O."""

import pytest
from helpers import interchange, message

from typedifact import EdifactError, Limits
from typedifact._reading.reader import Reader
from typedifact._scanning.events import MessagePart
from typedifact._scanning.framer import Framer
from typedifact._scanning.message_splitter import MessageSplitter
from typedifact._scanning.source import SourceEncoding
from typedifact._scanning.unparsed import UnparsedMessage

WHOLE = [
    "InterchangeStart",
    "EnvelopeStart",
    "UnparsedMessage",
    "EnvelopeEnd",
    "InterchangeEnd",
]


def new_framer(parts_from=None):
    splitter = MessageSplitter(Reader(b""), Limits(), None, parts_from, False)
    return Framer(SourceEncoding(), Limits(), splitter, False, False)


def fed(framer, text, is_last=False):
    framer.receive(text, is_last)
    return [event for events in iter(framer.next_events, []) for event in events]


def names(events):
    return [type(event).__name__ for event in events]


def test_a_whole_file_is_one_feed():
    text = interchange()
    events = fed(new_framer(), text, is_last=True)
    assert names(events) == WHOLE
    assert events[2].identifier == "ORDERS:D:96A:UN"
    assert events[-1].offset == len(text)
    with pytest.raises(AttributeError):
        events[-1].offset = 0


@pytest.mark.parametrize("size", [1, 2, 7, 64])
def test_each_event_comes_once_however_the_text_is_cut(size):
    text = "MAIL 1\n" + interchange(una="UNA:+.? '") + "\r\n" + interchange()
    framer = new_framer()
    events = []
    for start in range(0, len(text), size):
        events += fed(framer, text[start : start + size])
    events += fed(framer, "", is_last=True)
    assert names(events) == ["OtherText", "Finding", *WHOLE, *WHOLE]
    assert events[6].line_end == "\r\n"


def test_a_streaming_reader_is_told_of_the_parts_of_a_message():
    head, tag, rest = message().partition("UNT")
    framer = new_framer(parts_from=0)
    *_, part = fed(framer, head)
    assert isinstance(part, MessagePart) and not part.message.done
    (whole,) = fed(framer, tag + rest)
    assert isinstance(whole, UnparsedMessage) and whole.done


def test_a_missing_trailer_still_ends_its_envelope():
    events = fed(new_framer(), interchange().partition("UNZ")[0], is_last=True)
    assert names(events) == [*WHOLE[:3], "Finding", *WHOLE[3:]]
    assert events[3].code == "truncated" and events[4] == ("UNZ", None, None)


def test_an_error_waits_for_the_events_before_it():
    framer = new_framer()
    framer.receive(interchange() + "UNA::::::UNB", True)
    events = []
    with pytest.raises(EdifactError, match="bad-una"):
        while some := framer.next_events():
            events += some
    assert names(events) == WHOLE


def test_a_trailer_that_runs_on_into_an_interchange_with_another_terminator():
    other = interchange(una="UNA:+.? '").replace("'", "~")
    events = fed(new_framer(), interchange()[:-1] + other, is_last=True)
    assert names(events) == [*WHOLE[:3], "Finding", *WHOLE[3:], *WHOLE]
    assert events[3].code == "lost-terminator"
