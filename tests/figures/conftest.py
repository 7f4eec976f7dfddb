import pytest

from tests.figures.runs import ODD_NAMES, made_up_run


@pytest.fixture(scope="session")
def odd(tmp_path_factory):
    """Cases with awkward names, by two seeds. Tests must not change its folder."""
    return made_up_run(tmp_path_factory.mktemp("odd"), list(ODD_NAMES), seeds=2)


@pytest.fixture(scope="session")
def brief(tmp_path_factory):
    """One case, one seed, one year, and no costs."""
    return made_up_run(tmp_path_factory.mktemp("brief"), ["standard"], until=2011, costs=False)


@pytest.fixture(scope="session")
def extinct(tmp_path_factory):
    """Nobody is left from 2018."""
    return made_up_run(tmp_path_factory.mktemp("extinct"), ["a", "b"], extinct_from=2018)
