"""Births, deaths, marriage and divorce in neworder. No households, kin, care or tables.

The population is a DataFrame, as in neworder's examples; each event is a few whole-array steps.
"""

from collections.abc import Callable

import neworder
import numpy as np
import pandas as pd

from benchmarks.model import Model
from benchmarks.peers import inputs
from inahsim.codes import AGE_SLOTS, DIVORCED, FEMALE, MALE, MARRIED, WIDOWED
from inahsim.rates.step import StepRates


class Demography(neworder.Model):
    def __init__(self, people: pd.DataFrame, steps: tuple[StepRates, ...]) -> None:
        timeline = neworder.LinearTimeline(0, len(steps), len(steps))
        super().__init__(timeline, neworder.MonteCarlo.deterministic_identical_stream)
        self.people, self.steps, self.person_years = people.copy(), iter(steps), 0
        self.next_id = int(people.index.max()) + 1

    def step(self) -> None:
        rates = next(self.steps)
        self.person_years += len(self.people)
        self.people["age"] += 1
        self.marry(rates)
        self.give_birth(rates)
        self.die(rates)
        self.divorce(rates)

    def columns(self, *names: str) -> list[np.ndarray]:
        return [self.people[name].to_numpy() for name in names]

    def happens(self, rows: np.ndarray, probability: np.ndarray) -> np.ndarray:
        return rows[self.mc.hazard(probability).astype(bool)] if len(rows) else rows

    def set(self, rows: np.ndarray, marital: int, spouse: np.ndarray | int) -> None:
        self.people.iloc[rows, self.people.columns.get_loc("marital")] = marital
        self.people.iloc[rows, self.people.columns.get_loc("spouse")] = spouse

    def spouses(self, rows: np.ndarray) -> np.ndarray:
        ids = self.people["spouse"].to_numpy()[rows]
        return np.searchsorted(self.people.index.to_numpy(), ids[ids > 0])

    def marry(self, rates: StepRates) -> None:
        sex, age, marital = self.columns("sex", "age", "marital")
        table = np.stack([rates.marriage.first, *[rates.marriage.again] * 3])
        free = np.flatnonzero(marital != MARRIED)
        willing = self.happens(free, table[marital[free], sex[free], age[free]])
        men, women = (willing[sex[willing] == each] for each in (MALE, FEMALE))
        pairs = min(len(men), len(women))
        # Pair them off in order of age, after dropping the surplus at random.
        men, women = (r[np.argsort(self.mc.ustream(len(r)))[:pairs]] for r in (men, women))
        men, women = (rows[np.argsort(age[rows])] for rows in (men, women))
        self.set(men, MARRIED, self.people.index[women])
        self.set(women, MARRIED, self.people.index[men])

    def give_birth(self, rates: StepRates) -> None:
        sex, age, marital = self.columns("sex", "age", "marital")
        women = sex == FEMALE
        wives = np.flatnonzero(women & (marital == MARRIED))
        wanted = rates.birth.per_woman * np.bincount(age[women], minlength=AGE_SLOTS)
        per_wife = wanted / np.maximum(np.bincount(age[wives], minlength=AGE_SLOTS), 1)
        births = len(self.happens(wives, np.minimum(per_wife, 1)[age[wives]]))
        ids = np.arange(self.next_id, self.next_id + births)
        self.next_id += births
        girls = self.mc.hazard(1 - rates.birth.boys, births)
        newborns = pd.DataFrame({"sex": girls, "age": 0, "marital": 0, "spouse": 0}, index=ids)
        self.people = pd.concat([self.people, newborns.astype(self.people.dtypes)])

    def die(self, rates: StepRates) -> None:
        sex, age = self.columns("sex", "age")
        dead = self.mc.hazard(rates.death.probability[sex, age]).astype(bool)
        self.set(self.spouses(np.flatnonzero(dead)), WIDOWED, 0)
        self.people = self.people[~dead]

    def divorce(self, rates: StepRates) -> None:
        sex, age, marital = self.columns("sex", "age", "marital")
        wives = np.flatnonzero((sex == FEMALE) & (marital == MARRIED))
        parting = self.happens(wives, rates.divorce.probability[age[wives]])
        self.set(np.concatenate([parting, self.spouses(parting)]), DIVORCED, 0)


def prepare(model: Model) -> Callable[[], int]:
    people = inputs.people(model)

    def run() -> int:
        demography = Demography(people, model.schedule.steps)
        neworder.run(demography)
        return demography.person_years

    return run
