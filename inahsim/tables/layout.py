"""All that is needed, beside a replicate's counts, to make its tables."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING, Final

import numpy as np

from inahsim.errors import InputError
from inahsim.rates.step import CareStates, Floats
from inahsim.tables.extras import Extras, make_extras

if TYPE_CHECKING:
    from inahsim.rates.schedule import Schedule
    from inahsim.settings import Settings

FORMAT: Final = 1
_OPTIONAL: Final = ("regions", "tie_years", "tie_ages")


@dataclass(frozen=True)
class CostBasis:
    """Relative costs per head by age, and the base year's totals in trillion yen, where known."""

    medical: tuple[float, ...]
    care: tuple[float, ...]
    medical_total: float | None
    medical_65: float | None
    care_total: float | None
    care_65: float | None


@dataclass(frozen=True, eq=False)
class Layout:
    """The same for every replicate of a case."""

    years: tuple[int, ...]  # every year from the base year
    table_years: tuple[int, ...]
    people: float  # real totals of the base year
    households: float | None
    care_states: CareStates
    costs: CostBasis
    # The inputs of the step that ends in each year. They stand in where nobody was at risk.
    death_probability: Floats  # [year, sex, age]
    births_per_woman: Floats  # [year, age]
    attributes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # their categories
    extras: Extras = field(default_factory=Extras)
    regions: tuple[str, ...] = ()
    # Of the projection that the run is tied to: its years, and the first age of each of its bands.
    tie_years: tuple[int, ...] = ()
    tie_ages: tuple[int, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and self.to_json() == other.to_json()

    def to_json(self) -> str:
        """A text from which `from_json` restores the layout exactly."""
        stored = {
            "format": FORMAT,
            "years": self.years,
            "table_years": self.table_years,
            "people": self.people,
            "households": self.households,
            "care_states": asdict(self.care_states),
            "costs": asdict(self.costs),
            "death_probability": self.death_probability.tolist(),
            "births_per_woman": self.births_per_woman.tolist(),
            "attributes": dict(self.attributes),
            **self.extras.stored(),
            **{name: getattr(self, name) for name in _OPTIONAL if getattr(self, name)},
        }
        return json.dumps(stored, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> Layout:
        """The layout that `to_json` wrote."""
        stored = json.loads(text)
        if stored["format"] > FORMAT:
            raise InputError(
                f"These results have table format {stored['format']}, and this version of inahsim"
                f" reads up to format {FORMAT}. Upgrade inahsim."
            )
        costs = stored["costs"]
        profiles = {name: tuple(costs[name]) for name in ("medical", "care")}
        return cls(
            years=tuple(stored["years"]),
            table_years=tuple(stored["table_years"]),
            people=stored["people"],
            households=stored["households"],
            care_states=CareStates(**{k: tuple(v) for k, v in stored["care_states"].items()}),
            costs=CostBasis(**(costs | profiles)),
            death_probability=np.array(stored["death_probability"], dtype=np.float64),
            births_per_woman=np.array(stored["births_per_woman"], dtype=np.float64),
            attributes={name: tuple(labels) for name, labels in stored["attributes"].items()},
            extras=Extras.from_stored(stored),
            **{name: tuple(stored.get(name, ())) for name in _OPTIONAL},
        )


def make_layout(
    settings: Settings,
    schedule: Schedule,
    people: float,
    households: float | None,
    attributes: Mapping[str, Sequence[str]] = MappingProxyType({}),
) -> Layout:
    """The layout of a case, given the base year's real numbers of people and households."""
    steps = (schedule.base, *schedule.steps)
    states, costs = schedule.care_states, schedule.costs.of_population(people)
    return Layout(
        years=tuple(int(step.year) for step in steps),
        table_years=settings.years_of_tables(),
        people=float(people),
        households=None if households is None else float(households),
        care_states=CareStates(
            names=tuple(map(str, states.names)),
            levels=tuple(map(int, states.levels)),
            independent=tuple(map(bool, states.independent)),
        ),
        costs=CostBasis(
            medical=tuple(costs.medical.tolist()),
            care=tuple(costs.care.tolist()),
            medical_total=costs.medical_total,
            medical_65=costs.medical_65,
            care_total=costs.care_total,
            care_65=costs.care_65,
        ),
        death_probability=np.stack([step.death.probability for step in steps]),
        births_per_woman=np.stack([step.birth.per_woman for step in steps]),
        attributes={name: tuple(labels) for name, labels in attributes.items()},
        extras=make_extras(settings, states.names, attributes, schedule.regions),
        regions=schedule.regions,
        tie_years=tuple(step.year for step in schedule.steps if step.tie and step.tie.is_due),
        tie_ages=tuple(schedule.base.tie.starts.tolist()) if schedule.base.tie else (),
    )
