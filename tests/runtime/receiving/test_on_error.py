import pytest
from helpers import BODY, ROOT, codes, interchange, message

from typedifact import UnreadableError, UsageError, iter_messages
from unedifact.d96a.invoic import Invoic
from unedifact.d96a.orders import Orders

BAD = message(BODY.replace("QTY+21:12", "QTY+21:X"), "2")
THIRD = message(reference="3")


def read(text, cls=Orders, **options):
    rejections = []
    found = list(iter_messages(text, cls, on_error=rejections.append, **options))
    rejected = [
        (r.reference, codes(r.findings), r.original.decode()) for r in rejections
    ]
    return [getattr(m, "source", m).reference for m in found], rejected


@pytest.mark.parametrize("cls", [Orders, None])
def test_reading_goes_on_after_a_bad_message(cls):
    found, rejected = read(interchange(*[message(), BAD] * 800, THIRD).encode(), cls)
    assert found == ["1"] * 800 + ["3"]
    assert rejected == [("2", ["not-a-number"], BAD)] * 800


def test_a_trailer_is_not_blamed_on_the_next_message():
    text = interchange(count=2) + interchange(THIRD, count=5)
    assert read(text) == (["1", "3"], [(None, ["wrong-count"], "")] * 2)


def test_a_message_that_lost_its_header_is_handed_over():
    headless = BAD[BAD.index("BGM") :]
    text = interchange(message(), headless, THIRD)
    assert read(text) == (["1", "3"], [(None, ["outside-message"], headless)])


def test_lenient_reading_rejects_only_what_gives_no_object(beta):
    text = (ROOT / "examples/inbox/beta.edi").read_text().replace("B-100", "B" * 40)
    found, ((reference, _, original),) = read(text, beta.Order, strict=False)
    assert (found, reference, original[:5]) == (["1"], "2", "UNH+2")


def test_unreadable_input_still_raises():
    with pytest.raises(UnreadableError):
        read("%PDF")


@pytest.mark.parametrize("classes", [(Orders, Invoic), [Orders], Orders | Invoic])
def test_several_classes_need_receive(classes):
    with pytest.raises(UsageError, match=r"typedifact\.receive"):
        iter_messages(interchange(), classes)
