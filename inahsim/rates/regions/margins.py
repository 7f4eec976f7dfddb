"""regions.moves: those who leave and reach each region in a year, by sex and single age."""

from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.files import Field, read_table
from inahsim.files.words import ALL
from inahsim.folders import shipped
from inahsim.rates.memory import remembered
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.regions.by_age import bands_of, spans
from inahsim.rates.regions.rows import AGE, SEX, error, number
from inahsim.rates.step import Floats

_PER_1000: Final = -3
_COUNTS: Final = ("out_migrants", "in_migrants")
_RATES: Final = ("out_rate", "in_rate")
MEASURES: Final = (
    *(number(name, counts=True) for name in _COUNTS),
    *(number(name, power=_PER_1000) for name in _RATES),
)
# Assumed: at 18 and 19, after school, people move six times as often as at 15 to 17.
AFTER_SCHOOL: Final = np.array([1.0, 1, 1, 6, 6])
TEENS: Final = (15, 20)
_FLAT_FROM: Final = 75


@dataclass(frozen=True)
class Margins:
    leavers: Floats  # [place, sex, completed age]
    arrivals: Floats  # the same; but only their sums over each group are known
    group: NDArray[np.int64]  # [sex, band]: the cells that the file does not tell apart share one


def usual_rates() -> Floats:
    """[sex, completed age]: the nation's rates of moving, in proportion to each other."""
    path = shipped("rates") / "regions" / "movers.csv"

    def read() -> Floats:
        rows = read_table(path, (SEX, AGE, Field("rate", "number")))
        rows["age"] = rows["age"].str.rstrip("+").astype(int)
        each = (rows[rows["sex"] == sex].sort_values("age") for sex in SEXES)
        return np.stack([np.interp(np.arange(AGE_LIMIT), r["age"], r["rate"]) for r in each])

    return remembered(path, "usual rates", read)


def from_totals(leavers: Floats, arrivals: Floats, people: Floats) -> Margins:
    weights = _usual_movers(people, people.sum(axis=0))
    weights /= weights.sum(axis=(1, 2), keepdims=True)
    group = np.zeros((len(SEXES), len(BAND_STARTS)), np.int64)
    return Margins(leavers[:, None, None] * weights, arrivals[:, None, None] * weights, group)


def read_margins(rows: pd.DataFrame, people: Floats, everyone: Floats) -> Margins:
    """From rows that have their `place`. `everyone` is the `people` of all regions together."""
    columns = next((pair for pair in (_COUNTS, _RATES) if set(pair) <= set(rows)), None)
    if columns is None:
        raise error(rows, "needs both in_migrants and out_migrants, or in_rate and out_rate")
    rows = rows.assign(**{name: ALL for name in ("sex", "age") if name not in rows})
    is_by_sex = bool((rows["sex"] != ALL).any())
    sexes = [slice(sex, sex + 1) for sex in range(len(SEXES))] if is_by_sex else [slice(None)]
    counts = np.zeros((len(columns), *people.shape))
    edges = set(BAND_STARTS)
    for way, column in enumerate(columns):
        groups = bands_of(
            rows, column, counts=columns == _COUNTS, sexes=SEXES if is_by_sex else [ALL]
        )
        for place, own in enumerate(groups):
            for sex, bands in zip(sexes, own, strict=True):
                edges &= {first for first, _, _ in spans(bands)}
                for first, end, value in spans(bands):
                    residents = people[place, sex, first:end]
                    total = value * residents.sum() / 1000 if columns == _RATES else value
                    weights = _shape(people[place], everyone, first, end)[sex] + 1e-12
                    counts[way, place, sex, first:end] += total * weights / weights.sum()
    group = np.searchsorted(sorted(edges), BAND_STARTS, side="right") - 1
    by_sex = np.stack([group, group + len(edges) * is_by_sex])
    return Margins(counts[0], counts[1], by_sex)


def _usual_movers(residents: Floats, everyone: Floats) -> Floats:
    """A region's movers are more like the nation's in their ages than its own people suggest."""
    return np.asarray(everyone * usual_rates() * (residents > 0))


def _shape(residents: Floats, everyone: Floats, first: int, end: int) -> Floats:
    """[sex, age]: weights for the movers of a band."""
    if (first, end) == TEENS:
        return np.asarray(residents[:, first:end] * AFTER_SCHOOL)
    is_flat = end - first <= BAND_STARTS[1] or first >= _FLAT_FROM
    return (residents if is_flat else _usual_movers(residents, everyone))[:, first:end]
