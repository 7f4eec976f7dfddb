"""What a trial simulates: the run from its base year, or the end of the builder's history."""

import dataclasses
from collections.abc import Callable
from typing import Final

from inahsim.builder.history import history_schedule, run_history, steering_of
from inahsim.builder.plan import BYTES_PER_PERSON, make_ready
from inahsim.builder.recipe import load_recipe
from inahsim.builder.start import plan_start
from inahsim.engine.replicate import Steer, simulate
from inahsim.engine.start import Start
from inahsim.errors import InputError
from inahsim.observers.choosing import Observers
from inahsim.rates.schedule import Schedule, make_schedule
from inahsim.settings import Settings
from inahsim.tables import Cube, make_layout, tabulate

Say = Callable[[str], None]

# The steering of a cohort needs the rates of its whole life.
_LIFETIME: Final = 105


class Projection:
    """Trials from the run's starting population."""

    last_year: int | None = None  # that a target can be of

    def __init__(self, run: Settings) -> None:
        self.settings = run  # those that the fit changes
        self._run = run

    def bytes_needed(self, threads: int) -> int:
        return plan_start(self._run).bytes_needed(threads)

    def prepare(self, settings: Settings, say: Say) -> None:
        """Make the population that all trials start from."""
        self._start = plan_start(settings).build(say)

    def tables(self, settings: Settings, seed: int, threads: int) -> dict[str, Cube]:
        (schedule, steer), start = self._rates(settings), self._start
        layout = make_layout(settings, schedule, start.people, start.households)
        counts = simulate(
            *(start, schedule, seed),
            table_years=layout.table_years,
            threads=threads,
            steer=steer,
            observers=Observers(layout),
        )
        return tabulate(counts, layout)

    def _rates(self, settings: Settings) -> tuple[Schedule, Steer | None]:
        return make_schedule(settings), None


class History(Projection):
    """Trials through the last years of the recipe's history, steered as the builder steers them."""

    def __init__(self, run: Settings, years: int) -> None:
        if run.initpop.records or run.initpop.snapshot:
            raise InputError("the plan fits a recipe's history, but this run is not built from one")
        self._recipe, self._run = load_recipe(run), run
        self.last_year = run.base_year
        span = {"base_year": run.base_year - years, "until": run.base_year}
        self.settings = self._recipe.history.changed(span)

    def bytes_needed(self, threads: int) -> int:
        return 2 * self._run.persons * BYTES_PER_PERSON

    def prepare(self, settings: Settings, say: Say) -> None:
        say(f"Building a population up to {settings.base_year}")
        history = settings.model_copy(update={"until": self._recipe.year})
        recipe, persons = dataclasses.replace(self._recipe, history=history), self._run.persons
        years = run_history(recipe, history_schedule(recipe), persons, "history")
        pop = next((pop for pop in years if pop.year == settings.base_year), None)
        if pop is None:
            raise InputError("the plan's history is longer than the recipe's; shorten it")
        self._start = make_ready(Start((pop,), pop.living * recipe.people / persons, None))

    def _rates(self, settings: Settings) -> tuple[Schedule, Steer | None]:
        last = self._recipe.year
        whole = make_schedule(settings.model_copy(update={"until": last}), last - _LIFETIME)
        base, *steps = (s for s in whole.steps if settings.base_year <= s.year <= settings.until)
        steering = steering_of(self._recipe, whole, self._run.persons)
        return dataclasses.replace(whole, base=base, steps=tuple(steps)), steering.rates
