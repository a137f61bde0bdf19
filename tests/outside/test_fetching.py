"""The official addresses as text, never contacted; and archives as `fetch` takes them."""

import csv
import zipfile

import pytest
from helpers import DATA, needs_data, zipped

from typedifact_gen import home
from typedifact_gen.fetching.store import checked
from typedifact_gen.model.errors import SpecError

pytestmark = needs_data


def test_the_addresses_are_those_of_the_list():
    with (DATA / "directories/addresses.tsv").open() as file:
        listed = {
            r["release"]: r["address"] for r in csv.DictReader(file, delimiter="\t")
        }
    names = [f"{v}{n:02}{c}" for v in "DS" for n in range(100) for c in "ABC"]
    assert {n: home.official_address(n) for n in names if home.can_fetch(n)} == listed


def test_an_official_archive_is_taken_and_a_part_of_one_is_not():
    archive = checked((DATA / "directories/d93a.zip").read_bytes(), "a.zip", None)
    assert (archive.release, len(archive.identifiers)) == ("D93A", 55)
    with zipfile.ZipFile(DATA / "directories/d93a.zip") as whole:
        part = zipped({"edmd.zip": whole.read("d93a/edmd.zip")})
    with pytest.raises(SpecError, match=r"a\.zip"):
        checked(part, "a.zip", None)
