"""Derives the ages of net migrants: the 2020 census less the survivors of the 2015 census.

python -m inahsim.calibration.migrants ../shared/official rates/migration/japan-2020.csv
"""

import sys
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim.builder import census
from inahsim.codes import SEXES
from inahsim.rates.schedule import make_schedule
from inahsim.settings import Settings

_FIRST, _LAST = 2015, 2020
_BAND: Final = _LAST - _FIRST
# Among older people the difference says more of the life table's errors than of migrants.
_AGES: Final = 60


def net_migrants(official: Path) -> pd.DataFrame:
    """People a year by sex and five-year age, in the layout of `rates.migration`."""
    ages = range(_AGES + _BAND)
    expected, found = (
        census.people(official, year)[list(SEXES)].to_numpy().T[:, ages] for year in (_FIRST, _LAST)
    )
    for step in make_schedule(Settings().changed({"base_year": _FIRST, "until": _LAST})).steps:
        expected = np.roll(expected, 1, axis=1) * (1 - step.death.probability[:, ages])
    by_cohort = (found - expected).reshape(len(SEXES), -1, _BAND).sum(axis=2) / _BAND
    # The youngest were born between the censuses, so take them to move as often as the next.
    by_cohort[:, 0] = by_cohort[:, 1] / 2
    # A cohort spends half of the five years in its last age band, and half in the one below.
    by_age = (by_cohort[:, :-1] + by_cohort[:, 1:]) / 2
    by_age[:, 0] += by_cohort[:, 0] / 2
    source = f"fitted: censuses of {_FIRST} and {_LAST}"
    rows = [
        (sex, f"{first}-{first + _BAND - 1}", int(round(net, -2)), source)
        for sex, row in zip(SEXES, by_age, strict=True)
        for first, net in zip(range(0, _AGES, _BAND), row, strict=True)
    ]
    rows += [(sex, f"{_AGES}+", 0, "assumed") for sex in SEXES]
    return pd.DataFrame(rows, columns=["sex", "age", "net", "source"])


if __name__ == "__main__":
    net_migrants(Path(sys.argv[1])).to_csv(sys.argv[2], index=False, lineterminator="\n")
