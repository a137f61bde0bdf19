"""The printer writes what the reader of guide files reads."""

from dataclasses import replace

import pytest
from guide_text import as_built, meaning, read
from helpers import ROOT

from typedifact_gen.guides.printer import print_guide
from typedifact_gen.guides.tree import LiteralSlot

GUIDES = [
    *sorted(ROOT.glob("examples/*.guide")),
    *sorted(ROOT.glob("tests/**/*.guide")),
]


@pytest.mark.parametrize("path", GUIDES, ids=lambda path: path.name)
def test_a_guide_that_is_laid_out_anew_means_the_same(path):
    file = read(path.read_text())
    text = print_guide(as_built(file))
    assert meaning(read(text)) == meaning(file)
    assert read(text).code_lists == file.code_lists


def test_any_text_stays_text():
    file = read("typedifact-guide 1\nmessage M ORDERS:D:96A:UN\n  BGM+220'")
    (message,) = file.messages
    code = "{a}+:'’|?"
    line = replace(
        message.lines[0],
        slots=(LiteralSlot({"": (code,)}, element=1, component=2),),
        comments=("one\nUNS+S'",),
        description="two\x1b\u2028UNS+S'",
    )
    text = print_guide(as_built(file, messages=(replace(message, lines=(line,)),)))
    assert text.splitlines()[3:] == [
        "  # one UNS+S'",
        "  BGM+:?{a?}?+?:?'?’?|??'",
        "    > two UNS+S'",
    ]
    assert read(text).messages[0].lines[0].slots[0].codes == {"": (code,)}
