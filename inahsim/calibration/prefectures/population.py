"""The rates that decide how many people each prefecture has, fitted together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np

from inahsim.builder.recipe import load_recipe
from inahsim.calibration.prefectures import censuses, factors, moves
from inahsim.calibration.prefectures.censuses import BAND_OF_AGE, by_band
from inahsim.calibration.prefectures.cohorts import Rates, by_age
from inahsim.calibration.prefectures.gravity import fit_gravity
from inahsim.calibration.present.known import Known
from inahsim.calibration.present.rebuilding import ORIGINS, run_name
from inahsim.codes import FEMALE
from inahsim.rates.regions.margins import AFTER_SCHOOL, TEENS
from inahsim.rates.schedule import make_schedule
from inahsim.rates.step import Floats, StepRates
from inahsim.settings import Settings, load_run

CENSUS_EVERY: Final = 5


def national(year: int) -> Settings:
    """The first case of the national run that starts from a census."""
    return next(iter(load_run(run_name(year)).cases.values()))


@dataclass(frozen=True)
class Origin:
    """A census to start from, and what is known when the projection is made."""

    known: Known
    year: int
    schedule: Floats  # [sex, age]: the national rates of moving, of which only the shape counts

    def people(self, year: int) -> Floats:
        """[prefecture, sex, age]"""
        return by_age(censuses.people(self.known, year), censuses.nation(self.known, year))

    def past(self, first: int, last: int) -> tuple[StepRates, ...]:
        """The national rates of earlier years, as the start's history has them."""
        history = load_recipe(national(max(self.year, ORIGINS[0]))).history
        return make_schedule(history.changed({"base_year": first, "until": last})).steps

    @cached_property
    def flows(self) -> Floats:
        return fit_gravity(moves.registered(self.known))

    @cached_property
    def mortality(self) -> Floats:
        return factors.mortality(self.known)

    @cached_property
    def registered(self) -> Rates:
        """The rates before the censuses have their say."""
        people = self.people(self.year)
        nation = people.sum(axis=0)
        of_band = by_band(nation * self.schedule) / by_band(nation)
        # As a run reads a band's rate.
        shape = np.ones_like(nation)
        shape[:, slice(*TEENS)] = AFTER_SCHOOL
        return Rates(
            fertility=np.ones(len(people)),
            mortality=factors.mortality_by_age(self.mortality),
            immigrants=censuses.foreigners(self.known),
            moves=moves.first_guess(self.known, by_band(people), of_band, self.flows),
            within_band=shape / (by_band(nation * shape) / by_band(nation))[:, BAND_OF_AGE],
            people=people.sum(axis=(1, 2)),
        )

    def between_censuses(self, last: int) -> Rates:
        """The rates of the five years up to a census."""
        first = last - CENSUS_EVERY
        start, end = self.people(first), by_band(self.people(last))
        return moves.fit_to_cohorts(self.registered, start, end, self.past(first, last))

    @cached_property
    def rates(self) -> Rates:
        """Those of the last five years, moved to the registers' latest balance."""
        first = self.year - CENSUS_EVERY
        steps = self.past(first, self.year)
        if self.known.year > self.year:
            steps += make_schedule(national(self.year).changed({"until": self.known.year})).steps
        change = moves.change_in_net(self.known, self.year)
        rates = self.between_censuses(self.year)
        return moves.fit_to_change(rates, self.people(first), change, steps)

    @cached_property
    def factors(self) -> dict[str, Floats]:
        """Those that need no simulation, apart from mortality."""
        step = self.past(self.year - 1, self.year)[0]
        births = self.people(self.year)[:, FEMALE] @ step.birth.per_woman
        return {
            "fertility": factors.standardised(self.rates.fertility * births, births),
            "care": factors.care(self.known),
            **factors.couples(self.known, self.year, step),
        }
