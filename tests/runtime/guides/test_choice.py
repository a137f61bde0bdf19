"""Which of several classes for one identifier reads a message."""

import pytest
from helpers import codes, message

import typedifact
from typedifact.tooling import GuideChoice

GUIDE = """typedifact-guide 1
message Invoice PROBE:1:1:ZZ
  BGM+380+{number}'
  DTM+137:{issued: date}:102'
  VAL+BY+{buyer}'
  VAL+SU+{supplier}'
message Credit PROBE:1:1:ZZ
  BGM+{kind: 381|396}+{number}'
  DTM+137:{issued: date}:102'     0..1
message Order PROBE:1:1:ZZ
  BGM+220+{number}'
  PAC'                            0..
    LIN+{lines}'
message Gift PROBE:1:1:ZZ
  BGM+220+{number}'
  PAC'                            1..
    LIN+{lines}'
      CCI+Z01'
message Own PROBE:1:1:ZZ:X
  BGM+381+{number}+9'
message Twin PROBE:1:1:ZZ:Y
  BGM+{kind}+{number}'
message Other PROBE:1:1:ZZ:Y
  BGM++{number: int}'
"""
NAMES = ["Invoice", "Credit", "Order", "Gift", "Own", "Twin", "Other"]
INVOICE = "BGM+380+1'DTM+137:20260115:102'VAL+SU+A'VAL+BY+B'"


@pytest.fixture(scope="module")
def classes(from_lab):
    module = from_lab(GUIDE)
    return [getattr(module, name) for name in NAMES]


def judged(guides, body, code=""):
    """The name of the class that took the message, by a rule on each; and the findings."""
    taken = []
    watched = [type(cls.__name__, (cls,), {}) for cls in guides]
    for cls in watched:
        cls.rule(lambda item: taken.append(type(item).__name__))
    text = message(body, kind=f"PROBE:1:1:ZZ{code}")
    (found,) = typedifact.read(text, guides=watched, strict=False)
    return "".join(taken), codes(found.findings)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("body", "code", "name", "found"),
    [
        (INVOICE, "", "Invoice", []),
        ("BGM+381+1'", "", "Credit", []),
        ("BGM+396+1'DTM+137:20260115:102'", "", "Credit", []),
        ("BGM+220+1'PAC'LIN+1'", "", "Order", []),
        ("BGM+220+1'PAC'LIN+1'CCI+Z01'", "", "Gift", []),
        ("BGM+381+1+9'", ":X", "Own", []),
        ("BGM+396+1'", ":X", "Credit", []),
        # A faulty message is judged by the class that its codes name.
        ("BGM+381+1'VAL+BY+B'", "", "Credit", ["not-in-guide"]),
        ("BGM+380+1'", "", "", ["missing-segment"] * 3),
    ],
)
def test_a_message_takes_the_class_that_it_fits(classes, step, body, code, name, found):
    assert judged(classes[::step], body, code) == (name, found)


def test_of_classes_that_look_alike_the_first_is_used_with_a_note(classes):
    assert judged(classes, "BGM++1'", ":Y")[1] == ["missing-value"]
    assert judged(classes[::-1], "BGM++1'", ":Y") == ("Other", [])
    (note,) = GuideChoice(classes).notes()
    assert note.startswith("Twin and Other cannot be told apart") and note.endswith(
        "Twin"
    )


def test_between_files_the_first_is_used(classes, from_lab):
    loose = from_lab(
        "typedifact-guide 1\nmessage Any PROBE:1:1:ZZ open\n  BGM++{a}'"
    ).Any
    assert judged([classes[1], loose], "BGM+999+1'")[1] == ["wrong-code"]
    assert judged([loose, classes[1]], "BGM+999+1'") == ("Any", [])
    assert GuideChoice([loose, classes[1]]).notes() == [
        "own.Credit is not used for PROBE:1:1:ZZ, since own.Any was given first"
    ]
