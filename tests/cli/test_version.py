"""What `--version` says about the engine."""

import pytest
from helpers import cli
from ways import compiled

import typedifact

needs_engine = pytest.mark.skipif(not compiled, reason="the engine is not in use")


@pytest.mark.parametrize(
    ("pure", "shown"),
    [("1", "pure Python"), pytest.param("", "compiled engine", marks=needs_engine)],
)
def test_the_version_says_which_is_in_use(pure, shown):
    result = cli("--version", env={"TYPEDIFACT_PURE": pure})
    assert result.out == f"typedifact {typedifact.__version__} ({shown})\n"
