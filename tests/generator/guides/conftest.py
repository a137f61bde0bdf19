import re

import pytest

from typedifact_gen.assemble.sources import load_sources
from typedifact_gen.model.errors import SpecError
from typedifact_gen.python.render import render_package


@pytest.fixture
def check(write):
    """The text has a ^ before each place that the error must name, and it names no other."""

    def run(text, cause, *specs):
        path = write("a.guide", text.replace("^", ""))
        places = [
            f"{path}:{number}:{len(before.replace('^', '')) + 1}"
            for number, line in enumerate(text.split("\n"), 1)
            for before in (line[:n] for n, c in enumerate(line) if c == "^")
        ]
        with pytest.raises(SpecError, match=re.escape(cause)) as caught:
            render_package(*load_sources([path, *specs]))
        said = str(caught.value).splitlines()
        assert [line.partition(": ")[0] for line in said] == places, said

    return run
