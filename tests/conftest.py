import itertools
import sys
from importlib import import_module, invalidate_caches

import pytest
from helpers import ROOT
from hypothesis import HealthCheck, Phase, settings

from typedifact_gen.assemble.sources import load_sources
from typedifact_gen.python.package import plan_package

settings.register_profile(
    "seeded",
    derandomize=True,
    phases=[Phase.explicit, Phase.generate, Phase.shrink],
    report_multiple_bugs=False,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_numbers = itertools.count()


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv(
        "TYPEDIFACT_CACHE", str(tmp_path_factory.getbasetemp() / "cache")
    )


@pytest.fixture(scope="session", autouse=True)
def _nothing_fetched(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TYPEDIFACT_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(scope="session")
def generate(tmp_path_factory):
    """Generates releases into a new package, and imports it."""
    folder = tmp_path_factory.mktemp("packages")
    sys.path.append(str(folder))

    def run(releases, guides=()):
        name = f"edi_{next(_numbers)}"
        plan_package(releases, folder / name, guides=guides).apply()
        invalidate_caches()
        return import_module(name)

    return run


@pytest.fixture
def write(tmp_path):
    def run(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return run


@pytest.fixture(scope="session")
def from_guide(generate):
    """Generates a guide file, beside any other sources, and imports its classes."""

    def run(path, *specs):
        package = generate(*load_sources([path, *specs]))
        return import_module(f"{package.__name__}.{path.stem}")

    return run


@pytest.fixture(scope="session")
def acme(from_guide):
    return from_guide(ROOT / "examples/acme.guide")
