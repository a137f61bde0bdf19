"""The public interchanges, against their model-labelled results."""

import gzip
import io
import json
from collections import defaultdict
from dataclasses import replace

import pytest
from helpers import DATA, codes, errors, needs_data, paths, raw

import typedifact
import unedifact
from typedifact._messages.registry import Registry
from typedifact._reading.reader import Reader
from typedifact.tooling import read_events
from typedifact.tooling.formats import json_document, json_records, write_edifact
from typedifact_gen.assemble.sources import load

pytestmark = needs_data
EXPECTED = (
    json.loads(gzip.decompress((DATA / "interchanges/expected.json.gz").read_bytes()))
    if DATA
    else {}
)
REFUSED = {"D01B_IFCSUM_002.edi": "no-terminators"}
# Where the labels and ISO 9735 disagree. In both files there are errors either way.
CORRECTED = {
    # COM repeats with `*`, as syntax 4 allows; the labels read that as data.
    "D03B_ORDERS_001.edi": ["too-many-repeats", "wrong-count"],
    # 0057 in UNH has seven characters; the labels do not check UNH.
    "D96B_ORDERS_001.edi": ["too-long", "wrong-count"],
}
MIXED_LINE_ENDS = {"D93A_INVOIC_002.edi", "D96A_INVOIC_009.edi"}
# No archive of these is at hand. The nearest release checks them, but numbers groups its own way.
NEAREST = {"00B": "01A", "96B": "96A", "97B": "97A"}


@pytest.fixture(scope="module")
def packages(generate_unformatted):
    needed = defaultdict(set)
    for entry in EXPECTED.values():
        for found in entry.get("messages") or ():
            kind, _, release = found["identifier"].split(":")[:3]
            if "faults" in found and found["identifier"] not in unedifact.MESSAGES:
                needed[release].add(kind)
    releases = []
    for release, kinds in needed.items():
        archive = DATA / f"directories/d{NEAREST.get(release, release).lower()}.zip"
        (loaded,) = load([archive], kinds)
        messages = {
            k: replace(m, identifier=f"{k}:D:{release}:UN")
            for k, m in loaded.messages.items()
        }
        releases.append(
            replace(loaded, name=f"D{release}", messages=messages, code_lists={})
        )
    return "unedifact", generate_unformatted(releases).__name__


def without_trailers(segments):
    return [s for s in segments if s[0] not in ("UNT", "UNE", "UNZ", "UIT", "UIZ")]


def check_file(name, packages):
    expected, data = EXPECTED[name], (DATA / "interchanges" / name).read_bytes()
    interchanges = typedifact.read(data, packages, strict=False)
    messages = [message for found in interchanges for message in found.messages]
    if expected.get("segments"):
        assert len(raw(data)) == expected["segments"]
        assert len(messages) == len(expected["messages"])
    for message, stated in zip(messages, expected.get("messages") or (), strict=False):
        if "faults" in stated:
            faults = CORRECTED.get(name, stated["faults"])
            assert sorted(set(codes(errors(message.findings)))) == faults
            assert type(message).from_json(message.to_json()) == message
        if "paths" in stated and stated["identifier"].split(":")[2] not in NEAREST:
            assert [*paths(message), "UNT"] == stated["paths"]
        if stated.get("faults") == []:
            assert type(message).parse(message.serialize()) == message
    written = b"".join(found.serialize(strict=False) for found in interchanges)
    assert without_trailers(raw(written)) == without_trailers(raw(data))

    for as_lines in (False, True):
        records = json_records(
            read_events(Reader(data, strict=False), Registry(packages)), []
        )
        values = list(records) if as_lines else [json_document(records)]
        again = io.BytesIO()
        placed = (("", json.loads(json.dumps(value))) for value in values)
        write_edifact(placed, Registry(packages), again, lambda _: None)
        assert again.getvalue() == written

    untidy = {
        "bom",
        "blank_lines",
        "spaces_between_segments",
        "trailing_separators",
        "newline_inside_segment",
        "release_before_ordinary_char",
    }
    if (
        name not in MIXED_LINE_ENDS
        and not untidy & set(expected["traits"])
        and not errors(f for i in interchanges for f in i.findings)
    ):
        assert b"".join(found.serialize() for found in interchanges) == data
    for found in interchanges:
        if (
            isinstance(found.header, typedifact.headers.UNB)
            and found.reference
            and found.sender.identification
        ):
            assert not errors(typedifact.acknowledge(found).validate())


def test_every_file(packages):
    failures = {}
    for name in sorted(EXPECTED.keys() - REFUSED.keys()):
        try:
            check_file(name, packages)
        except (AssertionError, typedifact.EdifactError) as error:
            failures[name] = str(error)[:300]
    assert len(EXPECTED) == 89
    assert not failures, "\n".join(f"{name}: {why}" for name, why in failures.items())


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_its_cause(name):
    with pytest.raises(typedifact.UnreadableError) as refusal:
        typedifact.read(DATA / "interchanges" / name, strict=False)
    assert codes(refusal.value.findings) == [REFUSED[name]]
