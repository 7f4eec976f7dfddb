"""95% intervals of multistate years, by the delta method on the log of the years."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common.frames import Floats
from inahsim.care.common.intensities import yearly_moves
from inahsim.care.common.table import CareTable
from inahsim.care.multistate.life_table import (
    EVERYONE,
    cohorts,
    measures,
    shares_of,
    years_in_states,
)

_Z: Final = 1.96
_STEP: Final = 1e-6


@dataclass(frozen=True)
class Uncertainty:
    """An estimated table with the sampling error of its log intensities."""

    table: CareTable
    rates: Floats  # [sex, band, from, to]
    errors: Floats  # [sex, band, from, to, source]: independent, of one standard deviation each
    variances: Floats  # [sex, band, from, to]: what is each cell's alone
    entrants: Floats  # [sex]: the people behind the shares at the first age


def expectancy_with_intervals(
    known: Uncertainty,
    ages: Sequence[int] | None,
    start: Sequence[str] | None,
    groups: Mapping[str, Sequence[str]],
) -> pd.DataFrame:
    care = known.table
    names, members = measures(care, groups)
    nudged = [_nudged(known, sex) for sex in range(len(care.sexes))]
    rows = []
    for sex, age, state in cohorts(care, ages, start or (EVERYONE, *care.states)):
        found = years_in_states(shares_of(care, *nudged[sex], age, state)) @ members
        years, cells = found[0], known.rates[sex] > 0
        by_rate, by_entry = np.split((found[1:] - years) / _STEP, [cells.sum()])
        variance = (
            np.sum((known.errors[sex][cells].T @ by_rate) ** 2, axis=0)
            + known.variances[sex][cells] @ by_rate**2
            + care.entry[sex] @ by_entry**2 / known.entrants[sex]
        )
        factor = np.exp(_Z * np.sqrt(variance) / np.where(years > 0, years, 1))
        row = {"sex": care.sexes[sex], "age": age, "from": state}
        row |= dict(zip(names, years, strict=True))
        for name, low, high in zip(names, years / factor, years * factor, strict=True):
            row |= {f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
    return pd.DataFrame(rows)


def _nudged(known: Uncertainty, sex: int) -> tuple[Floats, Floats]:
    """Moves and entry shares: as they are, then with each intensity and each share a step up."""
    rates, entry = known.rates[sex], known.table.entry[sex]
    band, origin, to = np.nonzero(rates)
    each = np.arange(len(band))
    raised = rates[band]
    raised[each, origin, to] *= 1 + _STEP
    count = 1 + len(band) + len(entry)
    moves = np.repeat(known.table.moves[sex][None], count, axis=0)
    moves[1 + each, band] = yearly_moves(raised)
    entries = np.tile(entry, (count, 1))
    entries[-len(entry) :] += _STEP * np.eye(len(entry))
    return moves, entries
