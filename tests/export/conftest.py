import pytest

from tests.export.runs import ODD_NAMES, random_run


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """Four cases with awkward names, three seeds, 2010-2020, and an attribute of the user's."""
    folder = tmp_path_factory.mktemp("run")
    return random_run(folder, ODD_NAMES, seeds=3, attributes={"region": ("all", "5-9")})
