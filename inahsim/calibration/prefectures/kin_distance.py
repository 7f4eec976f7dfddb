"""Fits the default of `regions.years_apart`, and prints it with two checks.

python -m inahsim.calibration.prefectures.kin_distance ../shared

It meets the Housing and Land Survey's share of old households whose nearest child is an hour or
more away. Assumed: as many have no child in their prefecture.
"""

import sys
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim.codes import OLD_AGE
from inahsim.experiment import run
from inahsim.population.snapshot import Snapshot

_RUN: Final = "prefectures-2020"
_PERSONS: Final = 1_320_000
_YEARS: Final = (2020, 2050)
_AGES: Final = (35, 49)


def surveyed(folder: Path) -> float:
    notes = pd.read_csv(folder / "prefectures" / "child_distance_notes.csv")
    row = notes[(notes["area"] == "Japan") & (notes["measure"] == "child 1 hour or more away")]
    return float(row["percent"].item())


def without_child_near(snapshot: Snapshot) -> "pd.Series[bool]":
    """For the survey's households, by their region: whether no child of the head lives in it.

    The survey's have children, and a main earner aged 65 or over. These have a head of that age
    who has a child, and who lives with no married one.
    """
    people = snapshot.people().set_index("id")
    heads = people.loc[snapshot.households()["head_id"]]
    heads = heads[(heads["age"] >= OLD_AGE) & ~heads["arrangement"].str.endswith("_married_child")]
    pairs = snapshot.kin("children", heads.index)
    regions = (people.loc[pairs[each], "region"].to_numpy() for each in ("id", "relative"))
    far = pd.Series(next(regions) != next(regions)).groupby(pairs["id"].to_numpy()).all()
    return far.set_axis(pd.Index(people.loc[far.index, "region"]))


def away_from_mother(snapshot: Snapshot) -> float:
    """In percent of those of `_AGES` whose mother is alive."""
    people = snapshot.people().set_index("id")
    own = people[people["age"].between(*_AGES) & people["mother"].isin(people.index)]
    hers = people.loc[own["mother"], "region"].to_numpy()
    return float(100 * (own["region"].to_numpy() != hers).mean())


def _populations(years_apart: float) -> tuple[Snapshot, Snapshot]:
    """Of the first year and the last."""
    given = {"regions.years_apart": years_apart}
    results = run(_RUN, persons=_PERSONS, set=given, snapshots=_YEARS, progress=False)
    return results.population(_YEARS[0]), results.population(_YEARS[1])


def fit(shared: Path) -> int:
    """By a parabola through three trials. Simulated figures are too noisy for a search."""
    trials = (20, 35, 50)
    shares = [100 * without_child_near(_populations(years)[0]).mean() for years in trials]
    return round(float(np.polyval(np.polyfit(shares, trials, 2), surveyed(shared))))


if __name__ == "__main__":
    fitted = fit(Path(sys.argv[1]))
    print(f"regions.years_apart = {fitted}")
    first, last = _populations(fitted)
    by_region = 100 * without_child_near(first).groupby(level=0).mean()
    print(f"No child in the prefecture, Yamaguchi: {by_region['Yamaguchi']:.1f}%")
    for each in (first, last):
        print(f"Aged 35-49, not in their mother's, {each.year}: {away_from_mother(each):.1f}%")
