"""The built Japan of the tests, divided into made-up regions."""

import warnings

import numpy as np
import pandas as pd

from inahsim.builder.start import plan_start
from inahsim.errors import InputWarning
from inahsim.rates.schedule import make_schedule
from inahsim.settings.inputs import TABLE_FILES
from tests.engine import making
from tests.rates.regions.regional import BANDS, NAMES, tidy

SHARES = np.array([0.1, 0.3, 0.6])
STARTS = np.arange(0, 86, 5)


def census(shares=SHARES, ageing=0.0):
    """[region, sex, band]. With `ageing`, the first region is so much older than the others."""
    start = making.japan()
    nation = np.add.reduceat(start.bases[0].by_marital.sum(axis=0), STARTS, axis=1)
    tilt = np.ones((len(shares), 1, len(BANDS)))
    tilt[0] = np.exp(ageing * np.linspace(-1, 1, len(BANDS)))
    weights = np.asarray(shares)[:, None, None] * tilt
    return (weights / weights.sum(axis=0) * nation * start.people_per_record).round()


def by_region(names=NAMES, **columns):
    return pd.DataFrame({"region": names, **columns})


def moves(people, out, into=None, names=NAMES):
    """So many in each 1,000 of each region leave, at every age; as many come, by these weights."""
    leaving = people * np.asarray(out)[:, None, None] / 1000
    weights = leaving if into is None else people * np.asarray(into)[:, None, None]
    coming = weights / weights.sum(axis=0) * leaving.sum(axis=0)
    return tidy(names, in_migrants=coming, out_migrants=leaving)


def overrides(folder, **files):
    given = {"persons": making.PERSONS, "until": 2020}
    for table, frame in {"people": tidy(population=census()), **files}.items():
        if frame is not None:
            frame.to_csv(folder / f"{table}.csv", index=False)
            given[TABLE_FILES[table]] = str(folder / f"{table}.csv")
    return given


def prepared(folder, set=None, **files):
    """The start and the schedule."""
    settings = making.settings(overrides(folder, **files) | (set or {}))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return plan_start(settings).build(lambda _: None), make_schedule(settings)


def copies(number):
    """Settings for so many copies of the built population, in one market."""
    persons = number * making.PERSONS
    return {"persons": persons, "initpop.build_persons": making.PERSONS}
