"""The care table of Fukawa (2015), with its moves into care fitted to the certified."""

from typing import Final

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from inahsim.builder import census
from inahsim.calibration.present.known import Known
from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE, SEXES
from inahsim.rates.care_table import care_path, read_care_table
from inahsim.rates.schedule import make_schedule
from inahsim.rates.step import Floats
from inahsim.settings import Settings

_BANDS: Final = {"65-69": 65, "70-74": 70, "75-79": 75, "80-84": 80, "85-89": 85, "90+": 90}
_GRADES: Final = {2: ["care1", "care2", "care3"], 3: ["care4", "care5"]}
_PUBLISHED: Final = "fukawa-2015"
_MOVES: Final = ["to_0", "to_1", "to_2", "to_3", "to_dead"]
# A factor of e between neighbouring bands weighs as a gap of this much in a log share.
_SMOOTHING: Final = 0.05
_HEADING: Final = """\
# format = 1
# Yearly moves between care levels and to death. Written by `python -m inahsim.calibration.present`
# Source: Fukawa T.; 高齢者の自立状態の遷移 (base year 2015); as in fukawa-2015.csv
# Fitted: a factor by age band on the moves up into level 2 and into level 3; staying takes the rest
# Fitted to: those certified at grades 1-3 and 4-5 by age; in 2020 and in fiscal 2023 (MHLW)
"""


def care_table(known: Known, year: int) -> str:
    """The text of the table. A cohort that lives through it is certified as people are."""
    settings = Settings().changed({"base_year": year, "until": year + 1, "rates.care": _PUBLISHED})
    published, dying = read_care_table(settings), make_schedule(settings).base.death.probability
    people = census.people(known.official, year)[list(SEXES)].to_numpy().T
    people = np.pad(people, ((0, 0), (0, AGE_LIMIT)))[:, :AGE_LIMIT]
    firsts = list(_BANDS.values())
    wanted = _certified(known, np.add.reduceat(people.sum(axis=0), firsts))
    people = np.stack([people, _survivors(people, dying)])
    # A row of the table is for those who start the year at its ages.
    band = np.maximum(np.searchsorted(firsts, np.arange(AGE_SLOTS) - 1, side="right") - 1, 0)

    def changed(logs: Floats) -> Floats:
        moves = published.moves.copy()
        for level, factors in zip(_GRADES, np.exp(logs).reshape(len(_GRADES), -1), strict=True):
            for lower in range(level):
                more = moves[:, :, lower, level] * (factors[band] - 1)
                moves[:, :, lower, level] += more
                moves[:, :, lower, lower] -= more
        return moves

    def gaps(logs: Floats) -> Floats:
        shares = _shares(changed(logs), published.entry, dying)[..., list(_GRADES)]
        found = np.add.reduceat((shares * people[..., None]).sum(axis=1), firsts, axis=1)
        steps = np.diff(logs.reshape(len(_GRADES), -1))
        return np.concatenate([np.log(found / wanted).ravel(), _SMOOTHING * steps.ravel()])

    moves = changed(least_squares(gaps, np.zeros(len(_GRADES) * len(_BANDS))).x)
    rows = pd.read_csv(care_path(_PUBLISHED), comment="#")
    sexes, ages = rows["sex"].map(SEXES.index), rows["age"].str[:2].astype(int) + 1
    rows[_MOVES] = moves[sexes, ages, rows["from"]].round(4)
    return _HEADING + rows.to_csv(index=False, lineterminator="\n")


def _survivors(people: Floats, dying: Floats) -> Floats:
    """Those alive at the end of fiscal 2023, three and a half years after the census."""
    later = [people]
    for _ in range(4):
        later.append(np.roll(later[-1], 1, axis=1) * (1 - dying[:, :AGE_LIMIT]))
    return (later[3] + later[4]) / 2


def _certified(known: Known, people: Floats) -> Floats:
    """[2020 or fiscal 2023, band, level]. Those of 2020 are split into grades as the later are."""
    rates = pd.read_csv(known.folder / "national/care_certified_rate_by_age_2020.csv")
    grades = pd.read_csv(known.folder / "prefectures/care_certified_fy2023.csv")
    grades = grades.groupby("age").sum(numeric_only=True).loc[list(_BANDS)]
    later = np.column_stack([grades[names].sum(axis=1) for names in _GRADES.values()])
    in_all = people * rates.set_index("age")["percent_certified"][list(_BANDS)] / 100
    return np.stack([later * (in_all / grades["total"]).to_numpy()[:, None], later])


def _shares(moves: Floats, entry: Floats, dying: Floats) -> Floats:
    """[sex, age, level], of a cohort that lives through a four-level table and the life table."""
    shares = np.zeros((len(SEXES), AGE_LIMIT, entry.shape[1]))
    shares[:, OLD_AGE] = entry
    for age in range(OLD_AGE + 1, AGE_LIMIT):
        before, risks = shares[:, age - 1], moves[:, age, :, -1]
        aligned = risks * (dying[:, age] / (before * risks).sum(axis=1))[:, None]
        onward = moves[:, age, :, :-1] / (1 - risks)[..., None]
        after = np.einsum("sf,sft->st", before * np.maximum(1 - aligned, 1e-6), onward)
        shares[:, age] = after / after.sum(axis=1, keepdims=True)
    return shares
