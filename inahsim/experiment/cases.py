"""A case made ready to run: its files read and checked, but nothing yet built."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from inahsim.builder.start import Start, StartPlan, plan_start
from inahsim.engine.custom import Event, categories
from inahsim.errors import InputError
from inahsim.experiment.drawing import draws_of, with_draws
from inahsim.rates.schedule import Schedule, make_schedule
from inahsim.settings import Settings
from inahsim.store.kinds import RESULTS
from inahsim.store.metadata import CaseRecord, Inputs
from inahsim.tables import make_layout
from inahsim.tables.asking import checked_extras
from inahsim.tables.extras import Extras
from inahsim.version import __version__

if TYPE_CHECKING:
    from inahsim.uncertainty.draws import Draws


@dataclass(frozen=True)
class Case:
    name: str
    settings: Settings
    schedule: Schedule
    plan: StartPlan  # that of the first seed, where each seed has its own
    events: tuple[Event, ...]
    inputs: Inputs
    kind: str = RESULTS
    draws: "Draws | None" = None  # of a forecast or a sensitivity analysis
    extras: Extras = field(default_factory=Extras)

    def replicates(self, count: int) -> int:
        """How many there are for so many seeds or draws."""
        return self.draws.design.replicates(count) if self.draws else count

    def seed(self, replicate: int) -> int:
        return self.draws.design.seed(replicate) if self.draws else replicate

    def record(self, key: str, start: Start) -> CaseRecord:
        layout = make_layout(
            self.settings, self.schedule, start.people, start.households, categories(self.events)
        )
        implied = self.schedule.implied()
        return CaseRecord(self.name, key, self.inputs, layout.to_json(), start.report, implied)


def prepare(
    name: str, settings: Settings, events: Sequence[Event], *, named: bool, kind: str = RESULTS
) -> Case:
    """`named` puts the case's name before any complaint, for runs of several cases."""
    try:
        schedule, plan = make_schedule(settings), plan_start(settings)
        extras = checked_extras(settings, schedule.care_states.names, categories(events))
        draws = draws_of(kind, settings, schedule)
    except InputError as error:
        if named:
            raise InputError(f"case {name!r}: {error}") from error
        raise
    inputs = Inputs(
        version=__version__,
        # As they will read back from the store: lists for tuples, and text for keys.
        settings=json.loads(json.dumps(settings.flat())),
        sources=schedule.sources | plan.sources,
        events=[(event.name, event.digest) for event in events],
        population=plan.digest,
    )
    return Case(
        name,
        settings,
        schedule,
        plan,
        tuple(events),
        with_draws(inputs, draws),
        kind,
        draws,
        extras,
    )


def check_snapshots(years: Sequence[int], cases: Sequence[Case]) -> None:
    for case in cases:
        first, last = case.settings.base_year, case.settings.until
        for year in years:
            if not first <= year <= last:
                raise InputError(
                    f"--snapshot {year} is outside the years of case {case.name!r}; "
                    f"choose a year from {first} to {last}"
                )
