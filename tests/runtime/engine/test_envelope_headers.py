"""UNB and UNG have no generated code, and each way must still treat them alike."""

from unittest.mock import patch

import pytest
from helpers import codes, message
from ways import WAYS, agreed, outcome, way

import typedifact
from typedifact import Composite, ValidationError
from typedifact._reading import header_segment
from typedifact.headers import S001, S002, S003, S004, S005, S006, S007, S008, UNB, UNG

ODD_TEXTS = ["", "1", "a", "X" * 15, "X" * 36, "260115", "20260115", "?+", ":", "A*B"]
ODD_VALUES = [None, "", "1", "a", "X" * 15, "20260115", "+", "\n", "\x1d", "€", 5, []]


def headers(version):
    """Returns a UNB and a UNG in which each value that the version has is filled."""
    day, more = ("20260115", ":D") if version == 4 else ("260115", "")
    syntax = "UNOC:4:40101:2:02" if version == 4 else f"UNOC:{version}"
    return (
        f"UNB+{syntax}+S:ZZ:R1{more}+R:14:R2{more}+{day}:0930+IC1+PW:AA+APP+A+1+AGR+1",
        f"UNG+ORDERS+A:ZZ+B:14+{day}:0931+G1+UN+D:96A:EAN008+SECRET",
    )


def grouped(unb, ung):
    return f"{unb}'{ung}'{message()}UNE+1+G1'UNZ+1+IC1'"


def variants(header):
    """Yields the header with each value replaced by each odd text."""
    elements = [element.split(":") for element in header.split("+")]
    for values in elements[1:]:
        for index, value in enumerate(values):
            for values[index] in ODD_TEXTS:
                yield "+".join(map(":".join, elements))
            values[index] = value
    yield from (header + end for end in ("+", ":", "+X", ":X"))


@pytest.mark.parametrize("name", WAYS)
@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_each_value_reaches_its_field(name, version):
    day, more = ("20260115", "D") if version == 4 else ("260115", None)
    later = ("40101", "2", "02") if version == 4 else ()
    text = grouped(*headers(version))
    with way(name):
        (found,) = typedifact.read(text)
        assert found.serialize() == text.encode()
    assert found.header == UNB(
        S001("UNOC", str(version), *later),
        S002("S", "ZZ", "R1", more),
        S003("R", "14", "R2", more),
        S004(day, "0930"),
        "IC1",
        S005("PW", "AA"),
        *("APP", "A", "1", "AGR", "1"),
    )
    assert found.groups[0].header == UNG(
        *("ORDERS", S006("A", "ZZ"), S007("B", "14"), S004(day, "0931")),
        group_reference_number="G1",
        controlling_agency_coded="UN",
        message_version=S008("D", "96A", "EAN008"),
        application_password="SECRET",
    )


@pytest.mark.parametrize("name", WAYS[1:])
@pytest.mark.parametrize("version", [1, 3, 4])
def test_valid_headers_need_no_careful_path(name, version):
    with way(name), patch.object(header_segment, "read_carefully") as careful:
        typedifact.read(grouped(*headers(version)))
    careful.assert_not_called()


@pytest.mark.parametrize("version", [1, 3, 4])
def test_the_ways_read_odd_headers_alike(version):
    unb, ung = headers(version)
    texts = [grouped(odd, ung) for odd in variants(unb)]
    texts += [grouped(unb, odd) for odd in variants(ung)]

    def read(text):
        (found,) = typedifact.read(text, strict=False)
        written = found.serialize(strict=False)
        return [found.header, found.groups[0].header, found.findings, written]

    results = agreed(lambda: [outcome(lambda t=t: read(t)) for t in texts])
    assert {bool(result[2]) for result in results} == {True, False}


@pytest.mark.parametrize("version", [1, 3, 4])
def test_the_ways_write_odd_headers_alike(version):
    (found,) = typedifact.read(grouped(*headers(version)))
    nodes = [found.header, found.groups[0].header]
    nodes += [
        item
        for header in nodes
        for item in header._layout.fields_of(header)
        if isinstance(item, Composite)
    ]

    def written():
        for node in nodes:
            for member in node._layout.members:
                for value in ODD_VALUES:
                    with patch.object(node, member.attr, value):
                        yield outcome(found.serialize)

    results = agreed(lambda: list(written()))
    assert {isinstance(result, bytes) for result in results} == {True, False}


@pytest.mark.parametrize("value", ["UNOC:3", 3, S002("A")])
def test_a_syntax_identifier_of_the_wrong_type_is_a_finding(value):
    (found,) = typedifact.read(grouped(*headers(3)))
    found.header.syntax_identifier = value
    with pytest.raises(ValidationError) as refusal:
        found.serialize()
    assert codes(refusal.value.findings) == ["wrong-type"]


def test_a_trailer_repeats_a_reference_with_an_unreleased_star():
    text = grouped(*headers(4)).replace("IC1", "I*1")
    (found,) = typedifact.read(text)
    (again,) = typedifact.read(found.serialize())
    assert again.reference == "I*1"
    assert codes(again.findings) == ["unreleased-repetition"]


@pytest.mark.parametrize("name", WAYS)
def test_what_syntax_1_may_omit_is_an_empty_text(name):
    unb, ung = headers(1)
    with way(name):
        (found,) = typedifact.read(grouped(unb, ung.replace("D:96A:EAN008", "2")))
    assert found.groups[0].header.message_version == S008("2", "")


@pytest.mark.parametrize("name", WAYS)
@pytest.mark.parametrize(("version", "day"), [(3, "20260115"), (4, "260115")])
def test_the_date_of_another_version_is_written_with_only_a_warning(name, version, day):
    text = f"UNB+UNOC:{version}+S+R+{day}:0930+IC1'{message()}UNZ+1+IC1'"
    (found,) = typedifact.read(text)
    with way(name):
        assert found.serialize() == text.encode()
        assert codes(found.validate()) == ["other-syntax-version"]
        with pytest.raises(ValidationError):
            found.serialize(severity={"other-syntax-version": "error"})
