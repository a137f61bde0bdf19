import pytest

from typedifact.tooling import MessageIdentifier


def test_the_parts_have_names():
    identifier = MessageIdentifier.parse("ORDERS:d:96a:UN:EAN008::X")
    assert (identifier.type, identifier.directory) == ("ORDERS", "D96A")
    assert (identifier.association, identifier.rest) == ("EAN008", ":X")
    assert str(identifier.without_association()) == "ORDERS:d:96a:UN"


@pytest.mark.parametrize("text", ["", "A", ":D", "A:1:2", "A:1:2::X", "A:1:2:3:4:5:6"])
def test_the_text_comes_back(text):
    identifier = MessageIdentifier.parse(text)
    assert (str(identifier), identifier.components) == (text, text.split(":"))
