"""A starting population that the model builds itself."""

import warnings

from inahsim.builder import cache
from inahsim.builder.build import Built, build
from inahsim.builder.history import history_schedule
from inahsim.builder.plan import Say, StartPlan, bytes_to_run, digest_of
from inahsim.builder.recipe import load_recipe
from inahsim.engine.start import Start, divide
from inahsim.errors import InputWarning
from inahsim.settings import Settings
from inahsim.settings.regions import without_regions


class RecipePlan(StartPlan):
    def __init__(self, settings: Settings, seed: int) -> None:
        own = settings.initpop
        self._recipe = recipe = load_recipe(settings)
        self._schedule = history_schedule(recipe)
        self._seed = f"builder {own.seed} {seed if own.per_seed else 1}"
        self._persons, self._blocks, self._copies = divide(
            settings.persons, own.build_persons, own.market_persons
        )
        self.persons, self._own = settings.persons, own
        self.base_persons, self.people = self._persons, recipe.people
        # Files count by their content alone, whether named as shipped or by a path. That of a
        # calibrated set is among the settings. The past has no regions.
        files = {*self._schedule.sources, "rates.households", *without_regions()}
        history = {key: value for key, value in recipe.history.flat().items() if key not in files}
        ages = digest_of(recipe.ages.round(12).tolist())
        shares = [(t.label, round(t.percent, 9), t.tolerance) for t in recipe.targets]
        years = recipe.year, recipe.growth_years, recipe.history_years, recipe.removals
        totals = recipe.people, recipe.households, recipe.founders
        self.sources = {"initpop.recipe": digest_of(shares, years, totals, history)}
        if own.ages:
            self.sources["initpop.ages"] = ages
        self._base = digest_of(
            self.sources, ages, self._schedule.sources, self._persons, self._seed
        )
        self.digest = digest_of(self._base, self._blocks, self._copies)

    def bytes_needed(self, threads: int) -> int:
        return self.bytes_for(self.persons, threads)

    def bytes_for(self, persons: int, threads: int) -> int:
        return bytes_to_run(persons, self._own, threads)

    def built(self, say: Say) -> Built:
        built = cache.load(self._base)
        if built is None:
            say(f"Building a population of {self._persons:,} people, to be kept for later runs")
            built = build(self._recipe, self._schedule, self._persons, self._seed)
            cache.save(self._base, built)
        for warning in built.warnings:
            warnings.warn(warning, InputWarning, stacklevel=2)
        return built

    def build(self, say: Say) -> Start:
        built, recipe = self.built(say), self._recipe
        return Start(
            *((built.population,), recipe.people, recipe.households, built.report),
            blocks_per_base=self._blocks,
            copies_per_block=self._copies,
        )
