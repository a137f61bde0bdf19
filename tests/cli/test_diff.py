"""`typedifact diff` on EDIFACT files, and how it tells them from releases."""

import pytest
from forked import cli
from helpers import BODY, ROOT, interchange, message

CHANGED = BODY.replace("21:3", "21:9")
LINE = "~ sg25_lin[1].qty[0].quantity_details.quantity: 3 becomes 9\n"
ACME = (ROOT / "examples/acme_order.edi").read_text()
GUIDE = ROOT / "examples/acme.guide"


@pytest.fixture
def diff(write, tmp_path):
    def run(old, new, *options):
        write("old", old), write("new", new)
        return cli("diff", "old", "new", *options, cwd=tmp_path)

    return run


def test_differences_exit_with_0_unless_asked(diff):
    for options, status in (((), 0), (("--exit-code",), 1)):
        result = diff(interchange(), interchange(message(CHANGED)), *options)
        assert (result.returncode, result.out) == (status, LINE)


def test_it_says_what_it_does_not_compare(diff):
    result = diff(interchange(), message(), "--exit-code")
    assert (result.returncode, result.out) == (0, "no differences\n")
    assert "envelopes, separators and the spelling of numbers are not" in result.err
    stray = diff(interchange(), interchange().replace("UNZ", "XYZ'UNZ"))
    assert "new: 1 stray segment is left out" in stray.err
    later = diff(message(), message(kind="ORDERS:D:01B:UN"))
    assert "the two releases name differently" in later.err


def test_messages_are_paired_by_position(diff):
    two = interchange(message(), message(BODY, "2"))
    three = interchange() + interchange(message(CHANGED, "2"), message(BODY, "3"))
    assert diff(two, three).out == (
        f"message 2\n  {LINE}message 3\n  + Orders ORDERS:D:96A:UN\n"
    )
    assert diff(three, two).out.endswith("message 3\n  - Orders ORDERS:D:96A:UN\n")


def test_files_with_errors(diff):
    result = diff(message(), message(CHANGED, count=99))
    assert (result.returncode, result.out) == (1, LINE)
    assert "new:1: error wrong-count" in result.err
    for unreadable in ("", "%PDF"):
        result = diff(message(), unreadable)
        assert (result.returncode, result.out) == (1, "")
        assert "message 1: not compared" in result.err


def test_standard_input(write):
    old = write("old.edi", interchange())
    assert cli("diff", old, "-", stdin=message(CHANGED)).out == LINE
    assert cli("diff", "-", "-", stdin=message()).returncode == 2
    mixed = cli("diff", "-", "D96A", stdin=message())
    assert mixed.returncode == 2 and "<stdin> is an EDIFACT file" in mixed.err


def test_with_a_guide(diff):
    def guided(old, new):
        return diff(ACME, ACME.replace(old, new), "--guide", GUIDE)

    assert guided("21:400", "21:9").out == "~ lines[0].quantity: 400 becomes 9\n"
    no_field = guided("0022::9", "0022::9++NAME")
    assert no_field.out == "no differences\n"
    assert "there are differences, but only without --guide" in no_field.err
    no_object = guided("21:400", "21:X")
    assert no_object.out.endswith("quantity_details.quantity: 400 becomes 'X'\n")
    assert no_object.returncode == 1 and "compared without the guide" in no_object.err


def test_the_content_decides_the_kind(write):
    old = write("orders.table", message())
    new = write("D96A", f"Sent by our gateway\n{interchange(message(CHANGED))}")
    assert cli("diff", old, new).out == LINE
    utf_16 = write("wide", interchange(message(CHANGED)).encode("utf-16"))
    assert cli("diff", old, utf_16).out == LINE
    quoting = write("quoting.edi", f"{GUIDE.read_text()}# {message()}\n")
    for spec in ("D01B", quoting, ROOT / "examples/conqva.txt", ROOT / "spec_sources"):
        result = cli("diff", spec, old)
        assert (result.returncode, result.out) == (2, "")
        assert f"{spec} is a specification and {old} is an EDIFACT file" in result.err


def test_an_option_of_the_other_kind_is_refused(diff):
    for result in (
        diff(message(), message(), "--messages", "ORDERS"),
        cli("diff", "D96A", "D01B", "--guide", GUIDE),
    ):
        assert (result.returncode, result.out) == (2, "") and " is for " in result.err


def test_exit_code_for_releases():
    assert (
        cli("diff", "D96A", "D01B", "--messages", "ORDERS", "--exit-code").returncode
        == 1
    )
    assert (
        cli("diff", "D96A", "D96A", "--messages", "ORDERS", "--exit-code").returncode
        == 0
    )
