"""The small syntax cases."""

import json

import pytest
from helpers import DATA, codes, errors, needs_data, raw

import typedifact

pytestmark = needs_data
CASES = json.loads((DATA / "syntax/cases.json").read_text()) if DATA else []

# What each refusal or warning must say, in our words.
SAYS = {
    "una-same-character-twice": "both component separator and element separator",
    "truncated-mid-segment": "ends inside QTY",
    "truncated-after-unt": "UNZ is missing for interchange 'IC0001'",
    "empty-file": "the input is empty",
    "unt-count-wrong": "UNT says 6 segments; the message has 8",
    "unreleased-apostrophe-in-text": "'S OWN CRATES' after FTX is not a segment tag; an apostrophe",
    "utf8-bytes-declared-unoa": "FTX has bytes outside UNOA; they look like UTF-8",
    "vendor-header-before-una": "at offset 0, where UNA or UNB should be",
    "missing-last-terminator": "UNZ has no segment terminator",
}
# Warnings that the labels do not ask for.
UNLABELLED = {
    "release-not-bundled": ["unknown-message"],
    "needless-release": ["needless-release"],
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    data = case["input_latin1"].encode("latin-1")
    if case["refusal"]:
        for read in (
            typedifact.read,
            typedifact.iter_segments,
            typedifact.iter_messages,
        ):
            with pytest.raises(typedifact.EdifactError) as refusal:
                list(read(data))
            assert SAYS[case["name"]] in str(refusal.value)
            assert len(refusal.value.findings) == 1
        return
    assert raw(data, strict=True) == case["segments"]
    interchanges = typedifact.read(data)
    findings = [finding for found in interchanges for finding in found.findings]
    assert not errors(findings)
    if "warning" in case:
        assert [SAYS[case["name"]] in finding.message for finding in findings] == [True]
    else:
        assert codes(findings) == UNLABELLED.get(case["name"], [])
    if "paths" in case:
        assert [path for path, _ in interchanges[0].messages[0].walk()] == case[
            "paths"
        ][:-1]
    assert (
        raw(b"".join(found.serialize() for found in interchanges)) == case["segments"]
    )


def test_plain_cases_come_back_byte_for_byte():
    padded = (
        "needless",
        "wrapped",
        "padding",
        "bom",
        "leading-blank",
        "missing-last",
        "trailing-empty",
    )
    plain = [
        c
        for c in CASES
        if not c["refusal"] and not any(word in c["name"] for word in padded)
    ]
    assert len(plain) > 25
    for case in plain:
        data = case["input_latin1"].encode("latin-1")
        assert (
            b"".join(found.serialize() for found in typedifact.read(data)) == data
        ), case["name"]
