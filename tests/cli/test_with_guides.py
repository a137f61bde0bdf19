"""The commands that work through a guide, with no generation step."""

import csv
import io
import json
import re

import pytest
from forked import cli
from helpers import ROOT, interchange, message

TABLE = """typedifact-table 1
release SHOP uses D96A
message NOTE:1:1:ZZ Note
  UNH M 1
  TXX M 1
  DTM C 9
  BOX C 99
  CNT C 1
  UNT M 1
message MEMO:1:1:ZZ Memo
  UNH M 1
  TXX M 1
  UNT M 1
segment TXX Text
  Z001 M 1 an..70 Words
segment BOX Box
  Z002 M 1 an..35 Label
  Z003 C 1 n..9 Weight
  Z004 C 1 an..3 Colour
"""
GUIDE = """typedifact-guide 1
message Note NOTE:1:1:ZZ
  TXX+{title}'
  DTM+137:{sent: datetime}:203'  0..1
  BOX+{label}+{weight?}+{colour?: RED|TAN}'  0..  boxes: Box
  CNT+2:{= count(boxes)}'
message Memo MEMO:1:1:ZZ
  TXX+{title}'
"""
NOTE = "TXX+FIRST'DTM+137:202601150930:203'BOX+A+-1.50+RED'BOX+B'CNT+2:2'"


def note(body=NOTE, reference="1"):
    return message(body, reference, "NOTE:1:1:ZZ")


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shop")
    (folder / "shop.table").write_text(TABLE)
    (folder / "shop.guide").write_text(GUIDE)
    return folder / "shop.guide", folder / "shop.table"


@pytest.fixture
def run(sources):
    def command(*arguments, stdin=b""):
        return cli(*arguments, "--guide", sources[0], "--spec", sources[1], stdin=stdin)

    return command


def test_validate_show_and_ack_judge_by_the_guide(run):
    assert (
        run("validate", "-", stdin=interchange(note())).out
        == "1 file, 1 message: valid\n"
    )
    bad = interchange(note(NOTE.replace("RED", "PEA")))
    found = run("validate", "-", stdin=bad)
    assert found.returncode == 1
    assert (
        "error wrong-code: BOX (colour) is 'PEA'; expected 'RED' or 'TAN'" in found.out
    )
    assert "! error wrong-code" in run("show", "-", stdin=bad).out
    assert "UCM+1+NOTE:1:1:ZZ+4'UCS+4'UCD+12+4'" in run("ack", "-", stdin=bad).out
    assert run("validate", "-", "--warn", "wrong-code", stdin=bad).returncode == 0


def test_a_message_that_the_guide_lacks_does_not_pass(run):
    found = run("validate", "-", stdin=interchange())
    assert found.returncode == 1
    assert "the guide has no message 'ORDERS:D:96A:UN'" in found.out


def test_several_processes(run, write):
    files = [write("a.edi", note()), write("b.edi", note(NOTE.replace("2:2", "2:3")))]
    assert run("validate", *files, "-j", 2).out.endswith(
        "2 files, 2 messages: 1 error; 1 file failed\n"
    )


def test_json_there_and_back(run):
    second = "TXX+SECOND'BOX+C'CNT+2:1'"
    printed = run("to-json", "-", stdin=interchange(note(), note(second, "2"))).out
    assert [json.loads(line) for line in printed.splitlines()] == [
        {
            "title": "FIRST",
            "sent": "2026-01-15T09:30:00",
            "boxes": [
                {"label": "A", "weight": "-1.50", "colour": "RED"},
                {"label": "B"},
            ],
        },
        {"title": "SECOND", "boxes": [{"label": "C"}]},
    ]
    assert (
        run("from-json", "-", stdin=printed).out == f"{note()}\n{note(second, '2')}\n"
    )


def test_json_that_fits_two_classes_or_none(run):
    assert (
        "fits Note and Memo; choose with --name"
        in run("from-json", "-", stdin='{"title": "X"}').err
    )
    assert (
        run("from-json", "-", "--name", "Memo", stdin='{"title": "X"}').out
        == "UNH+1+MEMO:1:1:ZZ'TXX+X'UNT+3+1'\n"
    )
    for text, cause in [
        ('{"titel": "X"}', "titel"),
        ("[1]", "expected a JSON object"),
        (json.dumps({"title": "X" * 71}), "too-long"),
    ]:
        result = run("from-json", "-", "--name", "Memo", stdin=text)
        assert (result.returncode, result.out) == (1, "") and cause in result.err


def test_sample(run):
    least, full = run("sample", "note").out, run("sample", "NOTE", "--full").out
    assert least.splitlines()[2:-1] == [
        "UNH+1+NOTE:1:1:ZZ'",
        "TXX+EXAMPLE'",
        "CNT+2:0'",
        "UNT+4+1'",
    ]
    assert "DTM+137:202601150930:203'\nBOX+EXAMPLE+1+RED'\nCNT+2:1'" in full
    assert run("validate", "-", stdin=full).returncode == 0
    assert "It has MEMO, NOTE, as the classes " in run("sample", "INVOIC").err


def test_the_sample_of_an_open_guide_has_the_mandatory_rows(sources, write):
    guide = write(
        "a.guide",
        "typedifact-guide 1\nmessage A NOTE:1:1:ZZ open\n  BOX+++{colour: TAN}'\n",
    )
    result = cli("sample", "NOTE", "--guide", guide, "--spec", sources[1])
    assert result.out.splitlines()[3:5] == ["TXX+EXAMPLE'", "BOX+EXAMPLE++TAN'"]


def test_one_table_for_all_files_less_the_bad_message(run, write):
    first = write(
        "a.edi",
        interchange(
            note(),
            note("TXX+BAD'BOX+X'CNT+2:9'", "2"),
            note("TXX+C,D'BOX+Y'CNT+2:1'", "3"),
        ),
    )
    result = run(
        "to-csv",
        first,
        write("b.edi", "%PDF"),
        write("c.edi", note("TXX+E'BOX+Z+1'CNT+2:1'")),
        "--rows",
        "boxes",
    )
    assert result.out.splitlines() == [
        "title,sent,label,weight,colour",
        "FIRST,2026-01-15T09:30:00,A,-1.50,RED",
        "FIRST,2026-01-15T09:30:00,B,,",
        '"C,D",,Y,,',
        "E,,Z,1,",
    ]
    assert (result.returncode, re.findall(r"error ([a-z-]+):", result.err)) == (
        1,
        ["wrong-total", "not-edifact"],
    )


def test_text_stays_text_in_a_spreadsheet(run):
    boxes = "BOX+=1?+1'BOX+?+1'BOX+-2'BOX+@A1'BOX+ =B2'BOX+A=B'"
    rows = csv.DictReader(
        io.StringIO(
            run(
                "to-csv", "-", "--rows", "boxes", stdin=note(f"TXX+T'{boxes}CNT+2:6'")
            ).out
        )
    )
    assert [row["label"] for row in rows] == [
        "'=1+1",
        "'+1",
        "-2",
        "'@A1",
        "' =B2",
        "A=B",
    ]


def test_a_table_has_the_columns_of_one_class(run):
    both = interchange(note(), message("TXX+M'", "2", "MEMO:1:1:ZZ"))
    mixed = run("to-csv", "-", stdin=both)
    assert mixed.out.splitlines() == ["title,sent", "FIRST,2026-01-15T09:30:00"]
    assert mixed.returncode == 1 and "a Memo is left out" in mixed.err
    chosen = run("to-csv", "-", "--name", "Memo", stdin=both)
    assert (chosen.returncode, chosen.out.splitlines()) == (0, ["title", "M"])
    wrong = run("to-csv", "-", "--rows", "box", stdin=both)
    assert wrong.returncode == 2 and "its paths are boxes" in wrong.err


def test_no_severity_hides_that_a_message_is_left_out(run):
    result = run("to-json", "-", "--ignore", "missing-segment", stdin=note("CNT+2:0'"))
    assert (result.returncode, result.out) == (1, "") and "is left out" in result.err


def test_rules_in_a_python_file(sources, write, tmp_path):
    assert cli("generate", *sources, "--out", tmp_path / "shop_edi").returncode == 0
    rules = write(
        "rules.py",
        """from shop_edi.shop import Note
from typedifact import Breach

@Note.rule
def weighed(note):
    for box in note.boxes:
        if box.weight is None:
            yield Breach(box, "weight", "a box needs a weight")
""",
    )
    text = interchange(note())
    assert (
        "error broken-rule: a box needs a weight (BOX, segment 5 of message 1)"
        in cli("validate", "-", "--guide", rules, stdin=text).out
    )
    assert (
        "UCM+1+NOTE:1:1:ZZ+4'UCS+5" in cli("ack", "-", "--guide", rules, stdin=text).out
    )


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.py", "import nowhere", "a.py: ModuleNotFoundError"),
        ("a.py", "", "imports no message class"),
        ("a.table", TABLE, "is no guide"),
        (
            "a.guide",
            "typedifact-guide 1\nmessage A ORDERS:D:96A:UN open\n  BGM+2200'\n",
            "a.guide:3",
        ),
    ],
    ids=["broken-script", "empty-script", "table", "long-literal"],
)
def test_what_is_no_guide(write, name, content, cause):
    result = cli(
        "validate", ROOT / "examples/order.edi", "--guide", write(name, content)
    )
    assert result.returncode and cause in result.err and "Traceback" not in result.err


def test_inspect():
    lines = cli("inspect", ROOT / "examples/acme.guide").out.splitlines()
    assert lines[0] == "guide acme: Order ORDERS:D:96A:UN:EAN008 ORDERS:D:01B:UN:EAN010"
    assert lines[12].split() == [
        "PRI+AAA:{price}'",
        "optional",
        "SG28/SG32",
        "line",
        "16",
    ]
    (order,) = json.loads(cli("inspect", ROOT / "examples/acme.guide", "--json").out)[
        "messages"
    ]
    delivery = order["lines"][7]["values"]
    assert [(v["id"], v["required"]) for v in delivery[:4]] == [
        ("3035", True),
        ("3039", False),
        ("3055", False),
        ("3036", True),
    ]


def test_the_page_for_a_partner_stands_alone(sources, write, tmp_path):
    guide = write(
        "shop.guide", GUIDE.replace("  TXX", "  > <script>alert(1)</script>\n  TXX", 1)
    )
    assert cli("docs", guide, sources[1], "--out", tmp_path / "site").returncode == 0
    page = (tmp_path / "site/guide-shop.html").read_text()
    assert 'href="guide-shop.html"' in (tmp_path / "site/index.html").read_text()
    assert "<code>137</code> Document/message date/time" in page
    assert "The number of segments BOX (no. 4)" in page
    assert "&lt;script&gt;" in page and "<script" not in page
    assert {link[0] for link in re.findall(r'(?:href|src)="(?!data:)(.*?)"', page)} == {
        "#"
    }


MEMOS = """typedifact-guide 1
message Yes MEMO:1:1:ZZ
  TXX+{answer: YES|JA}'
message No MEMO:1:1:ZZ
  TXX+{refusal: NO}'
"""
ANY_MEMO = "message Any MEMO:1:1:ZZ\n  TXX+{words}'\n"


def memos(*words):
    return interchange(
        *(
            message(f"TXX+{word}'", str(n), "MEMO:1:1:ZZ")
            for n, word in enumerate(words)
        )
    )


def test_every_command_takes_the_class_that_a_message_fits(sources, write):
    options = ["--guide", write("memos.guide", MEMOS), "--spec", sources[1]]

    def run(*words):
        result = cli(*words, "-", *options, stdin=memos("NO", "JA"))
        return result.returncode, result.out, result.err

    assert run("validate") == (0, "1 file, 2 messages: valid\n", "")
    assert run("show")[0] == 0 and "UCM" not in run("ack")[1]
    assert run("to-json") == (0, '{"refusal":"NO"}\n{"answer":"JA"}\n', "")
    note = "note: <stdin>: 1 message is left out: the class is No, which was not asked for\n"
    assert run("to-json", "--name", "Yes") == (0, '{"answer":"JA"}\n', note)
    assert run("to-csv", "--name", "No") == (
        0,
        "refusal\r\nNO\r\n",
        note.replace("No,", "Yes,"),
    )
    assert "is 'JA'; expected 'NO'" in run("validate", "--name", "No")[1]


def test_classes_that_look_alike_get_a_note_and_obey_name(sources, write, tmp_path):
    text = f"typedifact-guide 1\n{ANY_MEMO}{ANY_MEMO.replace('Any', 'All').replace('words', 'all')}"
    guide = write("alike.guide", text)
    made = cli("generate", guide, sources[1], "--out", tmp_path / "edi")
    assert made.returncode == 0 and "Any and All cannot be told apart" in made.err
    options = ["to-csv", "-", "--guide", guide, "--spec", sources[1]]
    first, named = (
        cli(*options, *more, stdin=memos("A")) for more in ([], ["--name", "All"])
    )
    assert first.out == "words\r\nA\r\n" and "cannot be told apart" in first.err
    assert (named.out, named.err) == ("all\r\nA\r\n", "")


def test_the_first_guide_file_judges(sources, write):
    strict = ["--guide", write("z.guide", MEMOS)]
    loose = ["--guide", write("a.guide", f"typedifact-guide 1\n{ANY_MEMO}")]
    command = ["validate", "-", "--spec", sources[1]]
    result = cli(*command, *strict, *loose, stdin=memos("MAYBE"))
    assert result.returncode == 1 and result.out.count("error wrong-code") == 1
    assert "note: a.Any is not used for MEMO:1:1:ZZ, since z.Yes" in result.err
    assert cli(*command, *loose, *strict, stdin=memos("MAYBE")).returncode == 0
