"""Separators, and the data that looks like them."""

from helpers import HEAD, codes, interchange, message, raw, text_of, with_text

import typedifact
from unedifact.d01b.orders import Orders as Orders01B
from unedifact.d96a.orders import Orders


def test_level_b_separators_and_a_line_end_as_terminator():
    level_b = with_text("IT@S", syntax="UNOB:2").translate(
        str.maketrans(":+'@", "\x1f\x1d\x1c'")
    )
    assert text_of(Orders.parse(level_b)) == "IT'S"
    for end in ("\n", "\r\n", "\n\n"):
        assert Orders.parse(
            ("UNA:+.? '" + interchange()).replace("'", end)
        ) == Orders.parse(message())


def test_a_separator_beyond_ascii():
    data = (
        interchange(syntax="UNOA:3", una="UNA:+.? '")
        .replace("'", "§")
        .encode("latin-1")
    )
    assert typedifact.read(data)[0].serialize() == data


def test_the_plain_forms_control_characters_are_ordinary_data():
    order = Orders.parse(with_text("A\x1a\x1bb\x1c\x1d\x1e\x1fZ"))
    assert text_of(order) == "A\x1a\x1bb\x1c\x1d\x1e\x1fZ"
    assert Orders.parse(order.serialize()) == order


def contacts(com, syntax):
    text = message(f"{HEAD}NAD+BY'CTA+PD'COM+{com}'UNS+S'", kind="ORDERS:D:01B:UN")
    order = Orders01B.parse(interchange(text, syntax=syntax) if syntax else text)
    return [
        c.communication_address_identifier
        for c in order.sg2_nad[0].sg5_cta[0].com[0].communication_contact
    ]


def test_the_asterisk_repeats_only_in_syntax_4():
    assert contacts("1:TE*2:FX", "UNOC:4") == contacts("1:TE*2:FX", None) == ["1", "2"]
    assert (
        contacts("1*2:TE", "UNOC:3")
        == contacts("1*2:TE", None)
        == contacts("1?*2:TE", "UNOC:4")
        == ["1*2"]
    )
    assert contacts("1:TE*", None) == ["1"] and raw(
        Orders01B.parse(
            message(f"{HEAD}NAD+BY'CTA'COM+1:T*'UNS+S'", kind="ORDERS:D:01B:UN")
        ).serialize()
    )[5] == ["COM", ["1", "T*"]]
    dangling = message(f"{HEAD}NAD+BY'CTA'COM+1:*T'UNS+S'", kind="ORDERS:D:01B:UN")
    assert raw(Orders01B.parse(dangling).serialize())[5] == ["COM", ["1", "*T"]]
    starry = message(f"{HEAD}FTX+AAI+++*3**4:*'UNS+S'", reference="A*")
    assert (
        text_of(Orders.parse(starry)) == "*3**4"
        and Orders.parse(starry).serialize() == starry
    )
    assert raw(starry)[3][4] == ["*3**4", "*"]


def test_an_unreleased_asterisk_where_nothing_repeats_is_data_and_comes_back():
    data = with_text("3*4:*", syntax="UNOC:4").encode()
    (found,) = typedifact.read(data)
    assert (text_of(found.messages[0]), codes(found.findings)) == (
        "3*4",
        ["unreleased-repetition"],
    )
    assert found.serialize() == data
