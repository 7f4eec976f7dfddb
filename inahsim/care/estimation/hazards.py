"""What the spells show with no model: moves, time at risk, and Aalen's estimators by age."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats, Integers
from inahsim.care.common.states import CERTIFIED_STATES, DEAD
from inahsim.care.estimation.histories import DEATH
from inahsim.care.estimation.spells import CENSORED, TICKS_A_YEAR, Spells
from inahsim.codes import AGE_LIMIT, SEXES

_STATES = len(CERTIFIED_STATES)
_DESTINATIONS = (*CERTIFIED_STATES, DEAD)


@dataclass(frozen=True)
class Exposure:
    """One sex's experience. Slot t of `at_risk` is the tick of age that ends at t + 1."""

    sex: str
    at_risk: Integers  # [state, tick]
    tick: Integers  # of each move
    origin: Integers
    to: Integers

    @classmethod
    def by_sex(cls, spells: Spells) -> list["Exposure"]:
        ticks = AGE_LIMIT * TICKS_A_YEAR + 1
        found = []
        for code, sex in enumerate(SEXES):
            if not (own := spells.sex == code).any():
                continue
            state, start, end, to = (
                a[own] for a in (spells.state, spells.start, spells.end, spells.to)
            )
            change = np.bincount(state * ticks + start, minlength=_STATES * ticks)
            change -= np.bincount(state * ticks + end, minlength=_STATES * ticks)
            at_risk = change.reshape(_STATES, ticks).cumsum(axis=1)[:, :-1]
            moved = to != CENSORED
            found.append(cls(sex, at_risk, end[moved] - 1, state[moved], to[moved]))
        return found

    @cached_property
    def person_years(self) -> Floats:
        """[age, state]"""
        years: Floats = self.at_risk.reshape(_STATES, AGE_LIMIT, -1).sum(axis=2).T / TICKS_A_YEAR
        return years

    def moves(self, weights: Floats | None = None) -> Floats:
        """[age, from, to]: the number of moves, or the sum of their weights."""
        shape = AGE_LIMIT, _STATES, _STATES + 1
        cells = np.ravel_multi_index((self.tick // TICKS_A_YEAR, self.origin, self.to), shape)
        return np.bincount(cells, weights, np.prod(shape)).reshape(shape).astype(float)

    def _steps(self) -> Floats:
        """What each move adds to its cumulative hazard."""
        return 1 / self.at_risk[self.origin, self.tick]

    def _birthdays(self) -> Integers:
        ages = np.flatnonzero(self.person_years.any(axis=1))
        return np.arange(ages[0], ages[-1] + 2)

    def mean_ages(self) -> pd.DataFrame:
        counts = self.moves().sum(axis=0)
        sums = self.moves((self.tick + 1) / TICKS_A_YEAR).sum(axis=0)
        origin, to = np.nonzero(counts)
        return frames.rows_of(
            {"sex": self.sex},
            {
                "from": np.array(_DESTINATIONS)[origin],
                "to": np.array(_DESTINATIONS)[to],
                "moves": counts[origin, to].astype(int),
                "mean_age": sums[origin, to] / counts[origin, to],
            },
        )

    def nelson_aalen(self) -> pd.DataFrame:
        """The cumulative hazard of each kind of move at each birthday, and its standard error."""
        ages, steps = self._birthdays(), self._steps()
        hazard, variance = (
            np.cumsum(np.pad(self.moves(weights), ((1, 0), (0, 0), (0, 0))), axis=0)[ages]
            for weights in (steps, steps**2)
        )
        origin, to = np.nonzero(hazard[-1])
        return frames.rows_of(
            {"sex": self.sex},
            {
                "from": np.repeat(np.array(_DESTINATIONS)[origin], len(ages)),
                "to": np.repeat(np.array(_DESTINATIONS)[to], len(ages)),
                "age": np.tile(ages, len(origin)),
                "cumulative_hazard": hazard[:, origin, to].T.ravel(),
                "se": np.sqrt(variance[:, origin, to].T.ravel()),
            },
        )

    def aalen_johansen(self) -> pd.DataFrame:
        """The chance of each state at each birthday, from each state at the first age."""
        ages, steps = self._birthdays(), self._steps()
        identity = np.eye(DEATH + 1)
        ticks, slot = np.unique(self.tick, return_inverse=True)
        factors = np.tile(identity, (len(ticks), 1, 1))
        np.add.at(factors, (slot, self.origin, self.to), steps)
        np.add.at(factors, (slot, self.origin, self.origin), -steps)
        chances = [identity]
        for year in np.split(factors, np.searchsorted(ticks, ages[1:-1] * TICKS_A_YEAR)):
            chances.append(reduce(np.matmul, year, chances[-1]))
        visited = np.flatnonzero(self.person_years.any(axis=0))
        by_origin = np.array(chances)[:, visited].transpose(1, 0, 2).reshape(-1, DEATH + 1)
        return frames.rows_of(
            {"sex": self.sex, "start_age": ages[0]},
            {
                "from": np.repeat(np.array(_DESTINATIONS)[visited], len(ages)),
                "age": np.tile(ages, len(visited)),
            }
            | dict(zip(_DESTINATIONS, np.maximum(by_origin.T, 0), strict=True)),
        )
