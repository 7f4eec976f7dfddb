"""Finds every problem in a run's settings and files, without simulating."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from inahsim.builder.start import plan_start
from inahsim.builder.survey.faults import ContradictionsError
from inahsim.errors import InputError, InputWarning
from inahsim.limits import MAX_YEARS, require_memory
from inahsim.project.regions import by_region, in_words, region_faults
from inahsim.rates.schedule import make_schedule
from inahsim.settings import Settings
from inahsim.settings.inputs import TABLE_FILES
from inahsim.settings.keys import KEYS, READER_OPTIONS
from inahsim.settings.kinds import shown
from inahsim.settings.model import Overrides
from inahsim.settings.problems import Problems
from inahsim.settings.regions import Regions
from inahsim.settings.run import read_run
from inahsim.tables.asking import checked_extras

_RATE_SOURCES = [key for key in KEYS if key.startswith("rates.") and key != "rates.households"]
_RATE_SOURCES += ["institution.rule", "care.entry"]


@dataclass(frozen=True)
class Check:
    problems: tuple[str, ...]
    # By case and table year: TFR, life expectancies, mean ages at first marriage, net migration.
    # It is empty if there are problems, since the figures would not be those of the inputs meant.
    implied: pd.DataFrame
    # By case and region: the people, households, yearly moves and factors of the base year.
    regions: pd.DataFrame = field(default_factory=pd.DataFrame)
    # What the regions and the tie are, in words.
    notes: tuple[str, ...] = ()


def check_run(
    run: str | Path, overrides: Overrides = (), *, cases: str | Sequence[str] | None = "all"
) -> Check:
    """Read a run with all its files, and list its problems or else what its inputs imply."""
    problems = Problems()
    try:
        chosen = read_run(run, overrides, problems).select(cases)
    except InputError as error:
        return Check((*problems.messages, str(error)), pd.DataFrame())
    implied, regional = [], []
    cases_with: dict[str, list[str]] = {}
    notes_of: dict[str, list[str]] = {}
    for name, settings in chosen.items():
        workable = _workable(settings)
        faults = list(_start_faults(workable))
        try:
            schedule = make_schedule(workable)
            rows, told = schedule.implied(), list(in_words(workable))
            regional.append(by_region(workable, name))
        except InputError as error:
            faults += [str(error), *_rate_faults(workable), *region_faults(workable)]
        else:
            faults += _table_faults(workable, schedule.care_states.names)
            rows.insert(0, "case", name)
            implied.append(rows[rows["year"].isin(workable.years_of_tables())])
            for note in told:
                notes_of.setdefault(note, []).append(name)
        for fault in dict.fromkeys(faults):
            cases_with.setdefault(fault, []).append(name)
    for fault, names in cases_with.items():
        problems.add(_which(names, len(chosen)), fault)
    if problems.messages:
        return Check(tuple(problems.messages), pd.DataFrame())
    notes = (
        ": ".join(filter(None, (_which(names, len(chosen)), note)))
        for note, names in notes_of.items()
    )
    national, regions = (pd.concat(each, ignore_index=True) for each in (implied, regional))
    return Check((), national, regions, tuple(notes))


def _which(names: Sequence[str], count: int) -> str:
    """Words for some of so many cases; none for all of them."""
    more = f" and {len(names) - 1} more" if len(names) > 1 else ""
    return f"case {shown(names[0])}{more}" if len(names) < count else ""


def _workable(settings: Settings) -> Settings:
    """Without the conflicts that are reported already, so that the files can still be read."""
    if settings.regions.people is None:
        settings = settings.model_copy(update={"regions": Regions()})
    flat = settings.flat()
    update: dict[str, object] = {
        option: {
            table: given
            for table, given in getattr(settings, option).items()
            if Path(flat[TABLE_FILES[table]] or "").is_absolute()
        }
        for option in READER_OPTIONS
    }
    until = min(max(settings.until, settings.base_year + 1), settings.base_year + MAX_YEARS)
    update["until"] = until
    update["table_years"] = tuple(
        y for y in settings.table_years if settings.base_year <= y <= until
    )
    if settings.initpop.records:
        update["initpop"] = settings.initpop.model_copy(update={"snapshot": None})
    return settings.model_copy(update=update)


def _table_faults(settings: Settings, care_states: Sequence[str]) -> Iterator[str]:
    for name, table in settings.tables.items() or [("", None)]:
        try:
            checked_extras(settings.model_copy(update={"tables": {name: table}}), care_states, {})
        except InputError as error:
            yield str(error)


def _rate_faults(settings: Settings) -> Iterator[str]:
    """A schedule stops at its first faulty file, so try each beside the defaults of the others."""
    flat = settings.flat()
    own = [key for key in _RATE_SOURCES if flat[key] != KEYS[key].default]
    for suspect in own:
        try:
            make_schedule(settings.changed({k: KEYS[k].default for k in own if k != suspect}))
        except InputError as error:
            yield str(error)


def _start_faults(settings: Settings) -> Iterator[str]:
    try:
        plan = plan_start(settings)
    except ContradictionsError as error:
        yield from error.each
        return
    except InputError as error:
        yield str(error)
        recipe = KEYS["initpop.recipe"].default
        if settings.initpop.ages and settings.initpop.recipe != recipe:
            # A faulty recipe would hide a faulty file of ages.
            yield from _start_faults(settings.changed({"initpop.recipe": recipe}))
        return
    try:
        what = f"a replicate of {plan.persons:,} people"
        require_memory(plan.bytes_needed(1), what, count=plan.persons)
    except InputError as error:
        # A run is often checked on a smaller machine than it will run on.
        warnings.warn(f"on this machine, {error}", InputWarning, stacklevel=3)
