import pytest
from helpers import ROOT


@pytest.fixture(scope="session")
def acme(from_guide):
    return from_guide(ROOT / "examples/acme.guide")


@pytest.fixture(scope="session")
def beta(from_guide):
    return from_guide(ROOT / "examples/beta.guide")
