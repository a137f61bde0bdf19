import pytest

from typedifact_gen.python import package


@pytest.fixture(scope="session")
def generate_unformatted(generate):
    """For large packages, where most of the time would go to black. It changes no behaviour."""

    def run(*arguments):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(package, "formatted", lambda modules: modules.items())
            return generate(*arguments)

    return run
