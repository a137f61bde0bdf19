"""The five invoices that exist both as EDIFACT and as the XML of ISO/TS 20625."""

import shutil
import subprocess
from importlib import import_module
from xml.etree import ElementTree

import pytest
from helpers import DATA, needs_data

import typedifact
from typedifact_gen.assemble.sources import load

pytestmark = [needs_data, pytest.mark.parametrize("number", "12346")]


@pytest.fixture(scope="module")
def package(generate_unformatted):
    return generate_unformatted(load([DATA / "xml/d14b.zip"], ["INVOIC"])).__name__


@pytest.fixture
def invoice(package, number):
    """The message of the text, without the one component that the XML and its schema lack."""
    text = (DATA / f"xml/EDIFACT_EXAMPLE{number}.TXT").read_bytes()
    (found,) = typedifact.read(text.replace(b"::16B", b""), [package], strict=False)
    return found.messages[0]


def tree(element):
    return element.tag, "" if len(element) else element.text, list(map(tree, element))


def test_ours_has_the_same_elements_and_values(invoice, number):
    theirs = ElementTree.parse(DATA / f"xml/EDIFACT_EXAMPLE{number}.xml").getroot()
    assert tree(ElementTree.fromstring(invoice.to_xml())) == tree(theirs)


def test_theirs_gives_the_same_segments(invoice, package, number):
    cls = import_module(f"{package}.d14b.invoic").Invoic
    back = cls.from_xml(DATA / f"xml/EDIFACT_EXAMPLE{number}.xml")
    assert (back.serialize(), back.findings) == (invoice.serialize(), [])


@pytest.mark.skipif(not shutil.which("xmllint"), reason="xmllint is not installed")
def test_ours_is_valid_against_their_schema(invoice):
    whole = typedifact.Interchange("A", "B", [invoice], charset="UNOC")
    whole.encoding = "utf-8"
    for xml in (invoice.to_xml(), whole.to_xml(indent=2)):
        command = [
            "xmllint",
            "--noout",
            "--schema",
            DATA / "xml/INVOIC_D14B_ISO20625.xsd",
            "-",
        ]
        result = subprocess.run(command, input=xml.encode(), capture_output=True)
        assert result.returncode == 0, result.stderr
