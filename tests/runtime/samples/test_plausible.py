"""Made-up values pass the checks that a partner's system would make."""

import pytest
from stdnum import ean, iban, imo, isbn, iso6346, vatin

from typedifact._samples.plausible import PlausibleValues, interchange_parties

COUNTRIES = [
    "AT",
    "BE",
    "CH",
    "CZ",
    "DE",
    "DK",
    "ES",
    "FI",
    "FR",
    "GB",
    "IT",
    "NL",
    "NO",
    "PL",
    "SE",
]


def text(id, format, beside, codes=()):
    return PlausibleValues("ORDERS").text(id, format, beside, codes)


@pytest.mark.parametrize(
    ("format", "length"),
    [
        ("an..35", 13),
        ("n..14", 13),
        ("n13", 13),
        ("n14", 14),
        ("an..12", 12),
        ("n8", 8),
    ],
)
@pytest.mark.parametrize("beside", [{"7143": "EN"}, {"7143": "SRV"}, {"3055": "9"}])
def test_a_gtin_is_valid_in_any_format(format, length, beside):
    gtin = text("7140", format, beside)
    assert ean.is_valid(gtin) and len(gtin) == length


def test_other_identifiers_have_their_check_digits():
    assert isbn.is_valid(text("7140", "an..35", {"7143": "IB"}))
    assert iso6346.is_valid(text("8260", "an..17", {"8053": "CN"}))
    assert imo.is_valid(text("8213", "an..9", {}))
    assert ean.is_valid(text("3225", "an..25", {"3227": "7", "3055": "9"}))
    for format in ("an..35", "n18", "n..18"):
        sscc = text("7402", format, {"7405": "BJ"})
        assert len(sscc) == 18 and ean.calc_check_digit(sscc[:-1]) == sscc[-1]


def test_each_role_keeps_a_gln_of_its_own():
    values = PlausibleValues("ORDERS")
    roles = ["SU", "CN", "BY", "UC", "DP"]
    glns = [values.text("3039", "n13", {"3035": role}) for role in roles * 2]
    assert glns[:5] == glns[5:] and len(set(glns)) == 5 and all(map(ean.is_valid, glns))
    assert interchange_parties("ORDERS") == [glns[2], glns[0]]


@pytest.mark.parametrize("country", COUNTRIES)
def test_the_values_of_a_party_are_of_its_country(country):
    beside = {"3207": country}
    vats = {
        text("1154", "an..35", beside | {"1153": "VA", "3035": role})
        for role in ("BY", "SU")
    }
    account = text("3194", "an..35", beside)
    assert len(vats) == 2 and all(map(vatin.is_valid, vats))
    assert iban.is_valid(account, check_country=False)
    locode = text("3225", "an..25", beside)
    assert {value[:2] for value in (*vats, account, locode)} == {country}
    assert len(locode) == 5 and text("3207", "an..3", {"3225": locode}) == country
    assert text("3207", "an..3", {"3164": text("3164", "an..35", beside)}) == country


def test_a_country_that_is_not_known_gets_no_other_country_s_city():
    assert text("3164", "an..35", {"3207": "PE"}) == "EXAMPLE CITY"
    assert text("3225", "an..25", {"3207": "PE"}) == "PEXXX"


def test_a_short_format_gets_a_shorter_value_or_a_filler():
    assert text("3036", "an..16", {}) == "EXAMPLE TRADING"
    assert text("3148", "n..15", {"3155": "TE"}) == "31100000100"
    assert text("5004", "n..4", {}) == "125"
    assert [text("Z001", format, {}) for format in ("n3", "a2")] == ["001", "AA"]


def test_among_codes_the_usual_one_comes_before_the_first():
    assert text("6345", "an..3", {}, ["AED", "EUR"]) == "EUR"
    assert text("6345", "an..3", {}, ["AED", "USD"]) == "AED"


def test_an_absurd_rate_or_amount_does_not_go_into_the_tax():
    values = PlausibleValues("INVOIC")
    values.remember({"5278": "9" * 17, "5004": "9" * 35, "5025": "8", "5463": "C"})
    assert values.text("5004", "n..35", {"5025": "124"}) == "26.25"
