"""The random paths by which rates stray from a run's assumptions, and the file that holds them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Final, Literal, TypeVar

import numpy as np
import pydantic

from inahsim.errors import InputWarning
from inahsim.rates.step import Floats
from inahsim.rates.stored import Document, Part, Status, locate
from inahsim.settings import Settings
from inahsim.settings.keys import kind_of
from inahsim.settings.uncertainty import SOURCES, can_vary
from inahsim.uncertainty.centre import Values
from inahsim.uncertainty.luck import Luck, remembering, stationary

PROCESSES: Final = "uncertainty.processes"
HALF_LIFE: Final = 10.0

_Spread = Annotated[float, pydantic.Field(ge=0)]
_Share = Annotated[float, pydantic.Field(ge=0, le=1)]


class Estimate(Part):
    year: int | None = None  # the last year of its data; without one it holds for every run
    status: Status
    basis: str = ""


class Process(Estimate):
    """Spreads are standard deviations, of the log, of the setting itself, or per resident."""

    source: str
    setting: str
    scale: Literal["log", "plain", "per_resident"] = "log"
    walk: _Spread = 0  # of each year's lasting step
    drift: _Spread = 0  # of the slope
    half_life: Annotated[float, pydantic.Field(gt=0)] = HALF_LIFE  # of an error in the slope
    level: _Spread = 0  # of the level that the swings are around
    swing: _Spread = 0  # of each year's passing shock
    persistence: _Share = 0  # how much of a swing is left a year later
    correlation: _Share = 0  # with the other settings of the source

    @pydantic.model_validator(mode="after")
    def _names_are_known(self) -> "Process":
        kind = kind_of(self.setting)
        if self.source not in SOURCES:
            raise ValueError(f"source must be one of {', '.join(SOURCES)}")
        if not (kind and can_vary(self.setting, kind) and kind.by_year):
            raise ValueError(f"{self.setting} is not a setting that takes a path of years")
        return self

    def deviations(self, luck: Luck, years: int) -> Floats:
        """In each year after the last that is known."""

        def normals(name: str) -> Floats:
            return luck.correlated(name, self.setting, self.correlation, years)

        slopes = self.drift * stationary(normals("drift"), 0.5 ** (1 / self.half_life))
        pull = (1 - self.persistence) * self.level * normals("level")[:1]
        swings = remembering(pull + self.swing * normals("swing"), self.persistence)
        return np.asarray(np.cumsum(self.walk * normals("walk") + slopes) + swings)


class Pace(Estimate):
    """Household trends go on at 1 ± sd times their assumed pace."""

    sd: _Spread


class Processes(Document):
    process: tuple[Process, ...] = ()
    pace: tuple[Pace, ...] = ()

    def known_in(self, year: int) -> tuple[list[Process], Pace | None]:
        """The latest estimate of each from data up to `year`; failing that, the earliest."""
        series: dict[tuple[str, str], list[Process]] = {}
        for each in self.process:
            series.setdefault((each.source, each.setting), []).append(each)
        processes = [_latest(estimates, year) for estimates in series.values()]
        pace = _latest(self.pace, year) if self.pace else None
        last = max((each.year or 0 for each in (*processes, pace) if each), default=0)
        if last > year:
            warnings.warn(
                f"{PROCESSES} has no estimates from data up to {year}, so those of {last} are used",
                InputWarning,
                stacklevel=2,
            )
        return processes, pace


_Estimate = TypeVar("_Estimate", bound=Estimate)


def _latest(estimates: Sequence[_Estimate], year: int) -> _Estimate:
    in_order = sorted(estimates, key=lambda each: each.year or 0)
    return [in_order[0], *(each for each in in_order if (each.year or 0) <= year)][-1]


def processes_path(settings: Settings) -> Path:
    return locate(PROCESSES, settings.uncertainty.get("processes", "japan"), "uncertainty/*.toml")


@dataclass(frozen=True)
class Straying:
    """A process at work on its setting."""

    process: Process
    spread: float
    years: int  # how many of the run's last years are uncertain

    @property
    def source(self) -> str:
        return self.process.source

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.process.setting,)

    def apply(self, values: Values, luck: Luck, people: float) -> None:
        deviations = self.spread * self.process.deviations(luck, self.years)
        later = values[self.process.setting][-self.years :]
        if self.process.scale == "log":
            later *= np.exp(deviations)
        else:
            later += deviations * (people if self.process.scale == "per_resident" else 1)
