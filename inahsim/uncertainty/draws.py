"""All the draws of one case."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from inahsim.errors import InputError, InputWarning
from inahsim.rates.memory import digest
from inahsim.rates.schedule import Schedule, make_schedule
from inahsim.rates.stored import read_document
from inahsim.settings import Settings
from inahsim.settings.distributions import FIXED
from inahsim.settings.problems import Problems
from inahsim.settings.resolving import calibrated_path, read_calibrated
from inahsim.settings.uncertainty import NOISE, PREFIX, SOURCES, distributions
from inahsim.uncertainty import calibrated
from inahsim.uncertainty.centre import MIGRATION, Centre, Values, Variation
from inahsim.uncertainty.designs import Design, Independent, Saltelli
from inahsim.uncertainty.files import Carried, carry, with_files
from inahsim.uncertainty.own import Own, own
from inahsim.uncertainty.processes import PROCESSES, Processes, Straying, processes_path


@dataclass(frozen=True)
class Draw:
    settings: Settings
    seed: int
    inputs: Values  # the numbers that vary, by name and year


@dataclass(frozen=True)
class Draws:
    settings: Settings
    centre: Centre
    variations: tuple[Variation, ...]
    design: Design
    files: tuple[Carried, ...]

    @property
    def sources(self) -> tuple[str, ...]:
        return _sources(self.variations)

    def draw(self, replicate: int, people: float) -> Draw:
        """`people` is the real population of the base year."""
        keys = dict.fromkeys(key for each in self.variations for key in each.keys)
        values = {key: self.centre.numbers(key) for key in keys}
        for each in self.variations:
            each.apply(values, self.design.luck(replicate, each.source), people)
        values = {key: self.centre.allowed(key, numbers) for key, numbers in values.items()}
        inputs: Values = {}
        for key, numbers in values.items():
            inputs |= self.centre.by_year(key, numbers)
        return Draw(self.with_values(values), self.design.seed(replicate), inputs)

    def with_values(self, values: Values) -> Settings:
        changes = {key: self.centre.setting(key, numbers) for key, numbers in values.items()}
        certain = self.settings.model_copy(update={"uncertainty": {}})
        return with_files(certain.changed(changes), self.files)

    def digests(self) -> dict[str, str]:
        """Of the files that decide the draws, by the setting that names each."""
        files = {PROCESSES: processes_path(self.settings)}
        if self.settings.rates.households:
            files["rates.households"] = calibrated_path(self.settings.rates.households)
        return {key: digest(path) for key, path in files.items()}


def make_draws(settings: Settings, schedule: Schedule, *, sobol: bool = False) -> Draws:
    """Reads and checks all that a case's draws need. `schedule` is the case's own."""
    centre = Centre(settings, schedule)
    given = distributions(settings.uncertainty)
    owns = [own(key, each, centre) for key, each in given.items() if each != FIXED]
    estimated = sorted(_estimated(settings, centre), key=lambda each: SOURCES.index(each.source))
    variations = tuple(each for each in (*estimated, *owns) if each.keys)
    design = Saltelli(_sources(variations)) if sobol else Independent()
    draws = Draws(settings, centre, variations, design, carry(settings))
    for each in variations:
        _try_extremes(draws, each)
    return draws


def _sources(variations: tuple[Variation, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*(each.source for each in variations), NOISE]))


def _estimated(settings: Settings, centre: Centre) -> Iterator[Variation]:
    options, given = settings.uncertainty, distributions(settings.uncertainty)

    def spread(source: str) -> float:
        return float(options.get("spread.all", 1) * options.get(f"spread.{source}", 1))

    def varies(key: str) -> bool:
        """A user's word replaces the estimates, and a population that is closed stays so."""
        is_off = centre.value(key) in (None, {}) or (key == MIGRATION and centre.is_closed)
        return key not in given and not is_off

    stored = read_document(processes_path(settings), Processes)
    processes, pace = stored.known_in(centre.observed_until)
    for process in processes:
        years = settings.until - centre.last_known(process.setting)
        if years > 0 and spread(process.source) and varies(process.setting):
            yield Straying(process, spread(process.source), years)

    if settings.rates.households is None:
        return
    fitted = read_calibrated(settings.rates.households, Problems())
    if pace and spread("households"):
        yield calibrated.trends(fitted, centre, pace.sd * spread("households"), varies)
    if not spread("parameters"):
        return
    if spreads := calibrated.read_spreads(calibrated_path(settings.rates.households)):
        yield calibrated.parameters(spreads, fitted, centre, spread("parameters"), varies)
    else:
        warnings.warn(
            f"the calibrated set {settings.rates.households} does not say how uncertain its "
            "parameters are, so they stay fixed; `inahsim calibrate` writes a set that does",
            InputWarning,
            stacklevel=2,
        )


def _try_extremes(draws: Draws, variation: Variation) -> None:
    """Some values that a setting allows cannot be made into rates, as a life of 110 years."""
    if isinstance(variation, Own):
        key, trials = variation.key, []
        for share in (0.0, 1.0):
            values = {key: draws.centre.numbers(key)}
            variation.take(values, np.full(len(variation.weights), share))
            trials.append(values[key])
        name, remedy = PREFIX + key, "narrow the distribution"
    elif variation.keys == (MIGRATION,):
        key, trials = MIGRATION, [draws.centre.numbers(MIGRATION)]
        name, remedy = "migration", f'or write {PREFIX}{MIGRATION} = "{FIXED}"'
    else:
        return
    for numbers in trials:
        try:
            make_schedule(draws.with_values({key: draws.centre.allowed(key, numbers)}))
        except InputError as error:
            raise InputError(f"{name} cannot be drawn: {error}; {remedy}") from None
