"""`to-json` agrees with the library."""

from helpers import ROOT, cli

import typedifact


def test_it_prints_what_the_library_returns():
    path = ROOT / "tests/stored/v1/pickles/lenient.edi"
    (found,) = typedifact.read(path, strict=False)
    assert cli("to-json", path).out == found.to_json() + "\n"
