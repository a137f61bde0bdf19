"""`draft`: what it prints for given files, and that the guide gives those files back."""

import inspect
import re
from importlib import import_module
from itertools import pairwise

import pytest
import specimen
from forked import cli
from helpers import BODY, HEAD, codes, interchange, message

from typedifact_gen.assemble.sources import load_sources
from typedifact_gen.authoring import vocabulary

D01B = "ORDERS:D:01B:UN"
FIRST = (
    f"{HEAD}FTX+AAI+++RING?: TWICE'NAD+BY+B1::92'RFF+VA:XX1'NAD+SU+S1::92'"
    "NAD+DP+++STORE+QUAY 7:GATE B+PORTVILLE++1234'"
    "LIN+1++A1:SA'QTY+21:12:PCE'PRI+AAA:1.50'LIN+2++A2:SA'QTY+21:3'UNS+S'CNT+2:2'"
)
SECOND = (
    f"{HEAD}DTM+2:202602010800:203'NAD+BY+B1::92'NAD+SU+S2::92'"
    "LIN+1++A3:SA'QTY+21:1'UNS+S'CNT+2:1'"
)


def drafted(*messages, options=()):
    result = cli("draft", "-", *options, stdin="".join(messages))
    assert result.returncode == 0, result.err
    return result.out


def lines_of(guide):
    kept = (line for line in guide.splitlines() if line and line[0] != "#")
    return [re.sub(r"(?<=\S) +", " ", line) for line in kept]


def test_two_orders():
    assert lines_of(drafted(message(FIRST), message(SECOND, "2"))) == [
        "typedifact-guide 1",
        "message Order ORDERS:D:96A:UN",
        "  BGM+{document_type}+{number}+{function}'",
        "  DTM+137:{issued: date}:102'",
        "  DTM+2:{requested_delivery: datetime}:203' 0..1",
        "  FTX+AAI+++{note: text}' 0..1",
        "  NAD+BY+{buyer}::92'",
        "    RFF+VA:{buyer_vat_number}' 0..1",
        "  NAD+SU+{supplier}::92'",
        "  NAD+DP+++{name}+{street: lines}+{city}++{postcode}' 0..1 delivery_party: DeliveryParty",
        "  LIN+{number: int}++{supplier_article}:SA' 1.. lines: Line",
        "    QTY+21:{ordered_quantity}:{ordered_quantity_unit?}'",
        "    PRI+AAA:{net_price}' 0..1",
        "  UNS+S'",
        "  CNT+2:{= count(lines)}'",
    ]


# The bodies of some orders, and a line that their guide must have.
CASES = {
    "Plain": ([FIRST, SECOND], "UNS+S'"),
    "TakingTurns": (
        [f"{HEAD}NAD+BY+1'NAD+SU+2'NAD+BY+3'NAD+DP+4'UNS+S'"],
        "NAD+{role: BY|SU}+{id}' 1.. parties: Party",
    ),
    "NoSuchDay": (
        ["BGM+220+1'DTM+137:20260231:102'UNS+S'"],
        "DTM+137:{issued}:102'",
    ),
    "SometimesNoDate": (
        ["BGM+220+1'DTM+137:20260115:102'UNS+S'", "BGM+220+1'DTM+137'UNS+S'"],
        "DTM+137:{issued?: date}:{issued_format?: 102}'",
    ),
    "SometimesOnlyAFormat": (
        ["BGM+220+1'DTM+137:202601150930:203'UNS+S'", "BGM+220+1'DTM+137::203'UNS+S'"],
        "DTM+137:{issued?: datetime}:203'",
    ),
    "SometimesNoMoment": (
        [
            f"BGM+220+1'DTM+137{day}'UNS+S'"
            for day in (":20260115:102", ":202601150930:203", "")
        ],
        "DTM+137:{issued?: moment}:{issued_format?: 102|203}'",
    ),
    "SometimesNoFormat": (
        ["BGM+220+1'DTM+137:20260115:102'UNS+S'", "BGM+220+1'DTM+137:2026'UNS+S'"],
        "DTM+137:{issued}:{issued_format?}'",
    ),
    "TwoFormats": (
        ["BGM+220+1'DTM+137:202601150930:203'UNS+S'", f"{HEAD}UNS+S'"],
        "DTM+137:{issued: moment}:102|203'",
    ),
    "DayAndMonth": (
        ["BGM+220+1'DTM+137:202601:610'UNS+S'", f"{HEAD}UNS+S'"],
        "DTM+137:{issued}:{issued_format}'",
    ),
    "NoSeconds": (
        [
            f"BGM+220+1'DTM+137:{d}'UNS+S'"
            for d in ("20260115093000:204", "202601150930:203", "20260115:102")
        ],
        "DTM+137:{issued}:{issued_format}'",
    ),
    "SometimesAnAgency": (
        [f"{HEAD}NAD+BY+1::9'UNS+S'", f"{HEAD}NAD+BY+2'UNS+S'"],
        "NAD+BY+{buyer}::{buyer_id_agency?}'",
    ),
    "WrongCount": ([f"{BODY}CNT+2:7'"], "CNT+2:{line_count: int}'"),
    "LeadingZero": ([f"{HEAD}LIN+01'UNS+S'"], "LIN+{number}' 1.. lines: "),
    "Separators": ([f"{HEAD}RFF+?+?'|:X'UNS+S'"], "RFF+?+?'?|:{reference_code}'"),
    "Braces": ([f"{HEAD}RFF+{{a}}:X'UNS+S'"], "RFF+{reference_kind}:{reference}'"),
    "NoValue": (
        [f"{HEAD}RFF+on:X'UNS+S'", f"{HEAD}RFF+on'UNS+S'"],
        "RFF+on:{reference_on?}'",
    ),
    "Flag": ([f"{HEAD}NAD+BY'UNS+S'", f"{HEAD}UNS+S'"], "NAD+BY' 0..1 has_buyer: bool"),
    "SometimesBare": (
        [f"{HEAD}NAD+BY'UNS+S'", f"{HEAD}NAD+BY+1'UNS+S'", f"{HEAD}UNS+S'"],
        "NAD+BY+{id?}' 0..1 buyer: Buyer",
    ),
    "BareRepeats": ([f"{HEAD}NAD+BY'NAD+BY'UNS+S'"], "NAD+{buyer_roles: BY}' 1.."),
    "NoQualifier": (
        [f"{HEAD}LIN+1'PRI'PRI'PRI+AAA:1'UNS+S'"],
        "PRI+{kind?}:{price?}' 1.. prices: Price",
    ),
    "Gap": ([f"{HEAD}NAD+BY+++A::C'UNS+S'"], "{buyer_name}::{buyer_name_line_3}'"),
    "DatedReference": (
        [f"{HEAD}RFF+ON:1'DTM+171:20260101:102'RFF+CT:2'UNS+S'"],
        "DTM+171:{order_date: date}:102'",
    ),
    "Copies": (
        [
            f"{HEAD}LIN+1'GIR+001+A:BN'GIR+002+B:BN'GIR+002+C:BX'LIN+2'GIR+001+D:BN'UNS+S'"
        ],
        "GIR+{set_number}+{number}:{kind}' 1.. identity_sets: IdentitySet",
    ),
    "OneCopy": ([f"{HEAD}LIN+1'GIR+001+A:BN'UNS+S'"], "GIR+{set_number}+"),
    "CodesThatCount": (
        [f"{HEAD}LIN+1'GIR+1+A'GIR+2+B'UNS+S'"],
        "GIR+1+{product_number}'",
    ),
    "NoWordTwice": (
        [f"{HEAD}NAD+BY+1'FII+BF+7'ALC+A+X'MOA+204:1'ALC+C'MOA+23:2'UNS+S'"],
        "MOA+23:{charge_amount}'",
    ),
    "FromTheCodeList": ([f"{HEAD}NAD+FW+1'UNS+S'"], "NAD+FW+{freight_forwarder}'"),
}


@pytest.fixture(scope="module")
def guides(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drafts")
    for name, (bodies, _) in CASES.items():
        texts = (message(body, str(n)) for n, body in enumerate(bodies))
        guide = drafted(*texts, options=["--name", name])
        (folder / f"{name.lower()}.guide").write_text(guide)
    return folder


@pytest.fixture(scope="module")
def package(guides, generate):
    return generate(*load_sources(sorted(guides.iterdir())))


@pytest.mark.parametrize("name", CASES)
def test_a_draft_gives_its_samples_back(name, guides, package):
    bodies, line = CASES[name]
    assert line in "\n".join(lines_of((guides / f"{name.lower()}.guide").read_text()))
    cls = getattr(import_module(f"{package.__name__}.{name.lower()}"), name)
    for text in map(message, bodies):
        order = cls.parse(text)
        assert set(codes(order.findings)) <= {"unknown-code", "bad-date"}
        assert order.serialize() == text


def test_releases_share_a_class_where_they_can():
    guide = lines_of(drafted(message(), message(reference="2", kind=f"{D01B}:EAN010")))
    assert guide[1] == f"message Order ORDERS:D:96A:UN {D01B}:EAN010"
    assert "    QTY+21:{ordered_quantity: decimal}'" in guide
    newer = message(f"{HEAD}LIN+1'GIS+1'UNS+S'", "2", D01B)
    assert [x for x in lines_of(drafted(message(), newer)) if x[0] == "m"] == [
        "message OrderD96A ORDERS:D:96A:UN",
        f"message OrderD01B {D01B}",
    ]


def test_samples_in_two_orders_keep_their_names():
    swapped = BODY.replace("NAD+BY", "NAD+X").replace("NAD+SU", "NAD+BY")
    both = message() + message(swapped.replace("NAD+X", "NAD+SU"), "2")
    result = cli("draft", "-", stdin=both)
    assert "  NAD+BY+{buyer}::92'\n  NAD+SU+{supplier}::92'\n" in result.out
    assert result.returncode == 0 and "differ in the order of their NAD" in result.err


def test_a_faulty_sample_is_drafted_with_a_note():
    result = cli("draft", "-", stdin=message("BGM+220+1'ZZZ+1'UNS+S'"))
    assert result.returncode == 0 and "<stdin> has 2 errors" in result.err
    assert "  DTM+{moment_kind?}' 0..1" in lines_of(result.out)
    assert "  # No sample has this DTM, but the UN's table makes it" in result.out


def test_a_value_that_was_never_sent_is_explained():
    guide = drafted(message(f"{HEAD}LIN+1'QTY+21'UNS+S'"))
    assert "    # No sample has 6060 here, but the UN makes it mandatory." in guide


@pytest.mark.parametrize(
    ("right", "wrong"), [("UNZ+1+", "UNZ+2+"), ("+260115:", "+2601:")]
)
def test_an_error_in_the_envelope_gets_a_note(right, wrong):
    text = interchange(message())
    assert right in text and "error" not in cli("draft", "-", stdin=text).err
    result = cli("draft", "-", stdin=text.replace(right, wrong))
    assert result.returncode == 0 and "<stdin> has 1 error" in result.err


@pytest.mark.parametrize(
    ("segment", "element"),
    [("DTM+{}:1'", "2005"), ("RFF+{}:1'DTM+171:1'", "1153"), ("NAD+{}+1+2'", "3035")],
)
def test_names_are_short_and_made_of_whole_words(segment, element):
    tag = segment[:3]
    stated = getattr(import_module("unedifact.d96a.segments"), tag)._layout.code_lists
    meanings = {code: stated[element].get(code) for code in map(str, range(400))}
    meanings |= {a + b: stated[element].get(a + b) for a in "ABCDE" for b in "ABCDEFGH"}
    meanings = {code: name for code, name in meanings.items() if name}
    texts = (message(f"{HEAD}{segment.format(code)}UNS+S'") for code in meanings)
    names = re.findall(r"(?:\{|  )([a-z]\w*)", drafted(*texts))
    assert len(names) > len(meanings) > 15
    known = " ".join([*meanings.values(), inspect.getsource(vocabulary)]).lower()
    known = set(re.findall("[a-z0-9]+", known + known.replace("'", "")))
    for name in names:
        words = [word for word in name.split("_") if word not in ("of", "n", "other")]
        assert len(name) <= 50 and set(words) <= known, name
        assert all(one != other for one, other in pairwise(words)), name


def test_a_table_of_ones_own(write):
    parcel = interchange(message("BOX+1'", kind="PARCEL:D:42A:UN"))
    refused = cli("draft", "-", stdin=parcel)
    assert (refused.returncode, refused.out) == (1, "")
    assert "no table of 'PARCEL:D:42A:UN'" in refused.err and "--spec" in refused.err
    guide = drafted(parcel, options=["--spec", write("d42a.zip", specimen.archive())])
    assert "  BOX+{box_kind}'" in guide


@pytest.mark.parametrize(
    ("text", "options", "status", "says"),
    [
        ("%PDF-1.4", [], 1, "<stdin>: the input is not EDIFACT"),
        ("UNB+UNOC:3+A+B+260115:0930+1'UNZ+0+1'", [], 1, "it has no message"),
        (message(), ["--name", "order"], 2, "--name takes a class name"),
        (message(), ["--name", "None"], 2, "--name takes a class name"),
        (
            message() + message(reference="2", kind="ORDRSP:D:96A:UN"),
            ["--name", "Order"],
            2,
            "the files have ORDERS, ORDRSP",
        ),
    ],
)
def test_refusals(text, options, status, says):
    result = cli("draft", "-", *options, stdin=text)
    assert (result.returncode, result.out) == (status, "") and says in result.err


def test_the_later_elements_of_unh(write):
    texts = [message(BODY), message(BODY, "2").replace(":UN'", ":UN+TRIP 7+1:F'")]
    guide = drafted(*texts)
    assert lines_of(guide)[0:3:2] == [
        "typedifact-guide 2",
        "  UNH+++{common_access_reference?}+{sequence_of_transfers?}:{first_and_last_transfer?}'",
    ]
    options = "--guide", write("own.guide", guide)
    records = cli("to-json", "-", *options, stdin="".join(texts)).out
    back = cli("from-json", "-", *options, stdin=records).out
    assert back.replace("\n", "") == "".join(texts)
