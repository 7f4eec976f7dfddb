import pytest

from tests.experiment.small import small_run


@pytest.fixture(scope="session")
def everyone(tmp_path_factory):
    """A closed population, all of whom have histories. Tests must not change it."""
    folder = tmp_path_factory.mktemp("everyone")
    return small_run(
        folder,
        until=2060,
        life_course=True,
        histories=10_000,
        snapshots=[2030],
        set={"table_every": 50},
    )
