"""Characters that an interchange's character set lacks."""

import io

import pytest
from helpers import HEAD, codes, interchange, message

import typedifact
from typedifact import Interchange, RawMessage, ValidationError
from unedifact.d96a.orders import Orders


def order(name):
    return Orders.parse(message(f"{HEAD}NAD+BY+++{name}'UNS+S'"), strict=False)


def written(name, **options):
    data = Interchange("A", "B", [order(name)], **options).serialize()
    (back,) = typedifact.read(data)
    return back.messages[0].sg2_nad[0].nad.party_name.party_name


def test_a_decomposed_letter_is_composed_where_the_set_needs_that():
    assert written("Mu\u0308ller") == "Müller"
    assert written("u\u0308" * 35) == "ü" * 35
    assert written("Z\u0307ak", charset="UNOD") == "Żak"
    assert written("Mu\u0308ller", charset="UNOW", syntax_version=4) == "Mu\u0308ller"
    assert Interchange("Mu\u0308ller", "B", [order("u\u0308")]).validate() == []


def test_without_the_option_the_error_names_it():
    with pytest.raises(ValidationError, match=r"has 'Ł'.*transliterate=True"):
        written("Łukasz")


@pytest.mark.parametrize(
    ("name", "charset", "expected"),
    [
        ("Łukasz Müller", "UNOC", "Lukasz Müller"),
        ("Łukasz Ñ", "UNOD", "Łukasz N"),
        ("Müller", "UNOB", "Muller"),
        ("Müller-Straße", "UNOA", "MULLER-STRASSE"),
        ("smith", "UNOA", "SMITH"),
        ("O’Neill\u200b – 5 €", "UNOC", "O'Neill - 5 EUR"),
    ],
)
def test_only_what_the_set_lacks_is_replaced(name, charset, expected):
    assert written(name, charset=charset, transliterate=True) == expected
    sending = Interchange("A", "B", [order(name)], charset=charset, transliterate=True)
    (warning,) = sending.validate()
    assert (warning.code, warning.severity) == ("transliterated", "warning")
    assert (warning.path, warning.element, warning.component) == ("SG2/NAD", 4, 1)
    assert repr(expected) in warning.message
    assert sending.messages[0].sg2_nad[0].nad.party_name.party_name == name


def test_lengths_are_checked_after_the_replacement():
    with pytest.raises(ValidationError, match="too-long"):
        written("Ж" * 18, transliterate=True)


def test_a_character_without_a_replacement_stays_an_error():
    with pytest.raises(ValidationError, match="bad-character"):
        written("A\ue000", transliterate=True)


def test_each_changed_value_has_a_warning_which_can_be_raised():
    sending = Interchange("Łódź", "B", [order("Ł:ł")] * 2, transliterate=True)
    assert codes(sending.validate()).count("transliterated") == 5
    with pytest.raises(ValidationError, match="transliterated"):
        sending.serialize(severity={"transliterated": "error"})


def test_headers_keep_their_lower_case():
    sending = Interchange("Acme", "B", [order("a")], charset="UNOA", transliterate=True)
    assert b"+Acme+B+" in sending.serialize()


def test_replies_writers_and_raw_messages_take_the_option():
    (delivery,) = typedifact.receive(interchange(), [Orders])
    raw = RawMessage(list(typedifact.iter_segments(order("Łukasz").serialize()))[:-1])
    for item in (order("Łukasz"), raw):
        assert b"Lukasz" in delivery.reply([item], transliterate=True).serialize()
        file = io.BytesIO()
        with delivery.reply([], transliterate=True).writer(file) as writer:
            writer.write(item)
        assert b"Lukasz" in file.getvalue()
        with pytest.raises(ValidationError):
            delivery.reply([item]).serialize()
