"""Inputs for the worked examples: the papers' figures, and a made-up town and nation."""

from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.made_up.nation import made_up_nation
from inahsim.care.made_up.town import (
    PUBLISHED,
    made_up_histories,
    true_intensities,
    true_table,
)
from inahsim.care.presenting.output import to_csv
from inahsim.disk.saving import save_new

# All of these are made up.
_NATIONAL_ONSET: Final = 0.7  # the nation's intensities of first certification over the town's
_OPEN_AGE: Final = 100
_COSTS: Final = (0, 250_000, 400_000, 1_200_000, 1_700_000, 2_500_000, 3_000_000, 3_500_000)
_AREAS: Final = {"city": 1_000_000, "large town": 150_000, "small town": 40_000, "village": 5_000}

# Japan's 2005 census, of which Hashimoto et al.'s inputs are the older part.
_POPULATION_2005: Final = 127_768_000


def write_examples(folder: str | Path, *, overwrite: bool = False) -> list[Path]:
    """Write the inputs of the manual's examples, and a README.txt that says what each is."""
    folder = Path(folder)
    tables = {"fukawa_2015_recipients": _recipients(), "made_up_areas": _areas(), **_nation()}
    files = {folder / path.name: path.read_bytes() for path in sorted(PUBLISHED.iterdir())}
    files |= {folder / f"{name}.csv": to_csv(table).encode() for name, table in tables.items()}
    return save_new(files | _histories(folder, 42_000, 1), overwrite=overwrite)


def write_made_up_histories(
    folder: str | Path, people: int = 42_000, *, seed: int = 1, overwrite: bool = False
) -> list[Path]:
    """Write a made-up register, its records, and the true care table."""
    return save_new(_histories(Path(folder), people, seed), overwrite=overwrite)


def _histories(folder: Path, people: int, seed: int) -> dict[Path, bytes]:
    town = made_up_histories(people, seed=seed)
    tables = {"register": town.register, "records": town.records, "true_table": town.table}
    return {folder / f"made_up_{name}.csv": to_csv(one).encode() for name, one in tables.items()}


def _published(name: str) -> pd.DataFrame:
    return pd.read_csv(PUBLISHED / f"{name}.csv", encoding="utf-8")


def _recipients() -> pd.DataFrame:
    levels = _published("fukawa_2015_levels_thousands")
    people = 1000 * levels.filter(like="level_").to_numpy()
    dying = _published("fukawa_2015_table")["to_dead"].to_numpy().reshape(people.shape)
    total = 1000 * levels["total"].to_numpy()
    counts = {
        "population": total,
        "deaths": -total * np.log1p(-(people * dying).sum(axis=1) / total),
        "level_2": people[:, 2],
        "level_3": people[:, 3],
    }
    return levels[["sex", "age"]].assign(**{k: v.round().astype(int) for k, v in counts.items()})


def _areas() -> pd.DataFrame:
    japan = _published("hashimoto_inputs_2005_reconstructed")
    random = np.random.default_rng(1)
    parts = []
    for name, size in _AREAS.items():
        people = (japan["population"] * size / _POPULATION_2005).round().astype(int)
        counts = {
            "population": people,
            "deaths": random.poisson(people * japan["deaths"] / japan["population"]),
            "in_care": random.binomial(people, japan["in_care"] / japan["population"]),
        }
        keys = {"area": f"made-up {name}", "sex": japan["sex"], "age": japan["age"]}
        parts.append(frames.rows_of(keys, counts))
    return frames.stacked(parts)


def _nation() -> dict[str, pd.DataFrame]:
    rates = true_intensities()
    rates[:, :, 0, :-1] *= _NATIONAL_ONSET
    tables = made_up_nation(true_table(rates), _OPEN_AGE)
    tables["costs"] = pd.DataFrame({"state": CERTIFIED_STATES, "cost": _COSTS})
    return {f"made_up_{name}": table for name, table in tables.items()}
