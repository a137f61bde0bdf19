import pytest
from generator.published.acme.content import TABLES
from generator.published.acme.files import document

from typedifact_gen.published.importing import import_guide


@pytest.fixture(scope="session")
def imported(tmp_path_factory):
    """Imports Acme's guide, or other tables, in a layout. Acme's is imported only once."""
    done = {}

    def run(name, tables=TABLES):
        if tables is TABLES and name in done:
            return done[name]
        path = tmp_path_factory.mktemp("published") / f"acme.{name.partition('.')[2]}"
        path.write_bytes(document(name, tables))
        guide = import_guide(path)
        if tables is TABLES:
            done[name] = guide
        return guide

    return run
