import pandas as pd
import pytest

from inahsim import care


@pytest.fixture(scope="session")
def published(shared):
    return lambda name: pd.read_csv(shared / "published" / f"{name}.csv", encoding="utf-8")


@pytest.fixture(scope="session")
def official(shared):
    def read(name, year):
        table = pd.read_csv(shared / "official" / f"{name}.csv", encoding="utf-8")
        return table[table["year"] == year]

    return read


@pytest.fixture(scope="session")
def town():
    return care.made_up_histories(50_000, seed=1)


@pytest.fixture(scope="session")
def town_estimate(town):
    return care.estimate(town.register, town.records)
