"""From a case's settings to the rates of each of its steps."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.rates import overview
from inahsim.rates.care_table import care_path, read_care_table
from inahsim.rates.costs import CostProfiles, cost_profiles
from inahsim.rates.couples import divorce_rates, marriage_rates
from inahsim.rates.fertility import birth_rates
from inahsim.rates.home import home_rates
from inahsim.rates.institution_rule import rule_path
from inahsim.rates.memory import digest
from inahsim.rates.migration import migration_rates
from inahsim.rates.mortality import death_rates
from inahsim.rates.old_age import coresidence_path, old_age_rates
from inahsim.rates.rate_set import TABLES, RateSet
from inahsim.rates.regions.reading import read_projection, read_regions, region_sources
from inahsim.rates.regions.yearly import regional_rates, tie_rates
from inahsim.rates.step import CareStates, StepRates
from inahsim.settings import Settings
from inahsim.settings.paths import at_year

__all__ = ["CostProfiles", "Schedule", "make_schedule"]

_OWN_FILES = ("mortality", "fertility", "tfr", "marriage", "divorce", "migration", "costs")


@dataclass(frozen=True)
class Schedule:
    """Steps share the arrays that do not change, so none of them may be written to."""

    base: StepRates  # the step that ends in the first year
    steps: tuple[StepRates, ...]
    care_states: CareStates
    costs: CostProfiles
    sources: dict[str, str]  # setting -> hash of the content of its file
    regions: tuple[str, ...] = ()

    def arrays(self) -> dict[str, NDArray[Any]]:
        """All rates by dotted name, stacked along `year`; with one row if they never change."""
        return overview.arrays((self.base, *self.steps))

    def implied(self) -> pd.DataFrame:
        """By year: TFR, life expectancies, mean ages at first marriage and net migration."""
        return overview.implied((self.base, *self.steps))


def make_schedule(settings: Settings, first_year: int | None = None) -> Schedule:
    """The steps from `first_year`, by default the base year, to `settings.until`.

    Reads and checks every rate file. Paths of years hold in all steps, before the base year too.
    """
    first_year = settings.base_year if first_year is None else first_year
    if first_year > settings.until:
        raise ValueError(f"first_year {first_year} is after the last year, {settings.until}")
    years = np.arange(first_year, settings.until + 1)
    rate_set = RateSet(settings.rates.set, settings.rates.last_year)
    care = read_care_table(settings)
    marriage = marriage_rates(settings, rate_set, years)
    birth = birth_rates(settings, rate_set, years)
    death = death_rates(settings, rate_set, care, years)
    divorce = divorce_rates(settings, rate_set, years)
    old_age = old_age_rates(settings, years)
    home = home_rates(settings, years)
    migration = migration_rates(settings, rate_set, years)
    regions = read_regions(settings)
    regional = regional_rates(settings, regions, years)
    tie = tie_rates(read_projection(settings, regions), years)
    base, *steps = (
        StepRates(
            year=year,
            marriage=marriage[step],
            birth=birth[step],
            death=death[step],
            divorce=divorce[step],
            old_age=old_age[step],
            home=home[step],
            migration=migration[step],
            custom={name: at_year(path, year) for name, path in settings.custom.items()},
            regions=regional[step],
            tie=tie[step],
        )
        for step, year in enumerate(years.tolist())
    )
    costs = cost_profiles(settings, rate_set)
    names = regions.names if regions else ()
    return Schedule(base, tuple(steps), care.states, costs, _sources(settings, rate_set), names)


def _sources(settings: Settings, rate_set: RateSet) -> dict[str, str]:
    own = {table: getattr(settings.rates, table) for table in _OWN_FILES}
    return {
        "rates.set": digest(*(path for path in map(rate_set.path, TABLES) if path.is_file())),
        "rates.care": digest(care_path(settings.rates.care)),
        "rates.coresidence": digest(coresidence_path(settings)),
        "institution.rule": digest(rule_path(settings.institution.rule)),
        **{f"rates.{table}": digest(Path(path)) for table, path in own.items() if path},
        **region_sources(settings),
    }
