"""Which findings the commands print, and how often."""

import pytest
from forked import cli
from helpers import BODY, HEAD, interchange, message

NO_DATE = interchange(message(BODY.replace("DTM+137:20260115:102'", "")))


def noisy(reference, tail=""):
    return message(HEAD + "LIN+1'IMD+L+050'" * 1500 + tail + "UNS+S'", reference)


def test_a_repeated_warning_is_printed_once_with_its_count():
    text = interchange(noisy("1"), noisy("2", "QTY+21:X'")).replace("'", "'\n")
    lines = [
        line
        for line in cli("validate", "-", stdin=text).out.splitlines()
        if line[0] != " "
    ]
    assert [line.split(": ")[:2] for line in lines[:-1]] == [
        ["<stdin>:6", "warning unknown-code"],
        ["<stdin>:6", "warning unknown-code"],
        ["<stdin>:6010", "error not-a-number"],
    ]
    assert lines[0].endswith(" [3,000 times]")
    shown = cli("show", "-", stdin=text).out
    assert shown.count("is '050'") == 1 and "[1,500 times]" in shown
    assert shown.endswith("! the warning of line 6 occurs 3,000 times in all\n")


@pytest.mark.parametrize("command", ["to-json", "ack"])
def test_so_it_is_beside_data(command):
    text = interchange(message(BODY.replace("21:12", "21:.5").replace("21:3", "21:.5")))
    said = cli(command, "-", stdin=text).err
    assert said.count("number-form") == 1 and "[2 times]" in said


def test_validate_warns_of_a_duplicate_reference():
    result = cli(
        "validate", "-", stdin=interchange(message(), message()) + interchange()
    )
    assert (
        result.returncode == 0 and result.out.count("warning duplicate-reference") == 1
    )
    assert result.out.endswith("3 messages: 1 warning\n")


@pytest.mark.parametrize("command", ["validate", "show", "to-json", "ack"])
def test_severity_flags(command):
    assert cli(command, "-", stdin=NO_DATE).returncode == 1
    waived = cli(command, "-", "--warn", "missing-segment@DTM", stdin=NO_DATE)
    assert (
        waived.returncode == 0 and "warning missing-segment" in waived.out + waived.err
    )


def test_contrl_and_from_json_follow_the_flags():
    assert (
        "UCM"
        not in cli(
            "ack", "-", "--ignore", "too-long,missing-segment", stdin=NO_DATE
        ).out
    )
    stranger = interchange(message(BODY.replace("NAD+BY", "NAD+Z9Z")))
    assert (
        "UCS+4'UCD+12+2'"
        in cli("ack", "-", "--error", "unknown-code", stdin=stranger).out
    )
    stored = cli("to-json", "-", stdin=NO_DATE).stdout
    assert (
        cli("from-json", "-", "--ignore", "missing-segment", stdin=stored).returncode
        == 0
    )
    unknown = interchange(message(kind="X:1:1:ZZ"))
    assert (
        cli("validate", "-", "--ignore", "unknown-message", stdin=unknown).returncode
        == 0
    )


def test_a_misspelt_code_is_wrong_usage():
    result = cli("validate", "-", "--ignore", "mising-segment")
    assert result.returncode == 2 and "did you mean missing-segment?" in result.err
    assert (
        "two severities"
        in cli("validate", "-", "--ignore", "too-long", "--error", "too-long").err
    )
