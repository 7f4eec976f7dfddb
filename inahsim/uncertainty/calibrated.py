"""What is uncertain about a calibrated set: its parameters, and the pace of its trends."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Final

import numpy as np
import pydantic

from inahsim.errors import InputError
from inahsim.rates.series import along
from inahsim.rates.step import Floats
from inahsim.rates.stored import Part
from inahsim.settings import read_toml
from inahsim.settings.uncertainty import can_vary
from inahsim.uncertainty.centre import Centre, Values, kind
from inahsim.uncertainty.luck import Luck

# Their trends have processes of their own.
_NOT_HOUSEHOLD_TRENDS: Final = ("marriage.", "divorce.", "fertility.", "mortality.", "migration.")
# Stored correlations are rounded, which can leave their matrix just short of a factor.
_LEAST_EIGENVALUE: Final = 1e-6
_ROUNDING: Final = 1e-3  # of values with four digits

_Positive = Annotated[float, pydantic.Field(gt=0)]
Varies = Callable[[str], bool]


class Spread(Part):
    """An entry of [fit.spreads], as `calibrate` writes it."""

    sd: Annotated[float, pydantic.Field(ge=0)]
    low: _Positive
    high: _Positive
    half_life: _Positive | None = None
    correlation: tuple[Annotated[float, pydantic.Field(ge=-1, le=1)], ...]


def read_spreads(path: Path) -> dict[str, Spread]:
    record = read_toml(path).get("fit")
    stored = record.get("spreads", {}) if isinstance(record, dict) else {}
    try:
        spreads = pydantic.TypeAdapter(dict[str, Spread]).validate_python(stored)
        if any(len(each.correlation) != place for place, each in enumerate(spreads.values())):
            raise ValueError
    except ValueError:
        raise InputError(
            f"{path}: [fit.spreads] is not as `inahsim calibrate` wrote it; restore or delete it"
        ) from None
    return spreads


@dataclass(frozen=True)
class Parameters:
    """A set of parameters from the normal distribution of their logs, within their bounds."""

    factor: Floats  # times independent normal numbers, it gives the logs' deviations
    low: Floats
    high: Floats
    weights: dict[str, Floats]  # [number of the setting, parameter]
    source: str = "parameters"

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(self.weights)

    def apply(self, values: Values, luck: Luck, people: float) -> None:
        logs = np.clip(self.factor @ luck.normals("", len(self.low)), self.low, self.high)
        for key, weights in self.weights.items():
            values[key] *= np.exp(weights @ logs)


def parameters(
    spreads: Mapping[str, Spread],
    fitted: Mapping[str, Any],
    centre: Centre,
    spread: float,
    varies: Varies,
) -> Parameters:
    weights: dict[str, Floats] = {}
    named = [(key, _points(at)) for key, _, at in (name.partition("@") for name in spreads)]
    for place, ((key, points), each) in enumerate(zip(named, spreads.values(), strict=True)):
        if key not in fitted or not varies(key) or not can_vary(key, kind(key)):
            continue
        own = weights.setdefault(key, np.zeros((len(centre.numbers(key)), len(spreads))))
        if not points:
            own[:, place] = 1
        elif kind(key).by_year and isinstance(fitted[key], Mapping):
            last_free = max(year for other, years in named if other == key for year in years)
            years = _before_trend(fitted[key], last_free, each.half_life)
            own[:, place] = _along_path(years, points, each.half_life, centre)
        else:
            own[:, place] = np.isin(centre.points(key), points)
        if kind(key).by_year:
            own[centre.years <= centre.last_known(key)] = 0
    sd, low, high = np.array([(each.sd, each.low, each.high) for each in spreads.values()]).T
    factor = spread * sd[:, None] * _correlation_factor(spreads)
    # A bound that is rounded may lie just on the wrong side of the fitted value.
    return Parameters(factor, np.minimum(np.log(low), 0), np.maximum(np.log(high), 0), weights)


def _points(text: str) -> list[int]:
    return [int(point) for point in text.split(",") if point.isdecimal()]


def _before_trend(path: Mapping[int, float], last_free: int, half_life: float | None) -> list[int]:
    """The years of a path as it was fitted, without those into which its trend was carried on."""
    years, values = np.array(list(path)), np.array(list(path.values()))
    for last in range(1, len(years)) if half_life and values.min() > 0 else ():
        assert half_life is not None
        slope = np.log(values[last] / values[last - 1]) / (years[last] - years[last - 1])
        trend = values[last] * np.exp(slope * levelling(years[last:] - years[last], half_life))
        if years[last] >= last_free and np.allclose(values[last:], trend, _ROUNDING, 0):
            return list(years[: last + 1].tolist())
    return list(path)


def _along_path(
    years: list[int], free: list[int], half_life: float | None, centre: Centre
) -> Floats:
    """How far each year's log moves with those of the `free` points."""
    moved = np.isin(years, free).astype(np.float64)
    weights = np.interp(centre.years, years, moved)
    if half_life and len(years) > 1:
        slope = (moved[-1] - moved[-2]) / (years[-1] - years[-2])
        weights += slope * levelling(np.maximum(centre.years - years[-1], 0.0), half_life)
    return np.asarray(weights)


def levelling(years: Floats, half_life: float) -> Floats:
    """How far a slope of 1 has gone after so many years, if it halves every `half_life`."""
    return np.asarray(half_life / math.log(2) * (1 - 0.5 ** (years / half_life)))


def _correlation_factor(spreads: Mapping[str, Spread]) -> Floats:
    below = np.zeros((len(spreads), len(spreads)))
    for place, each in enumerate(spreads.values()):
        below[place, :place] = each.correlation
    matrix = below + below.T + np.eye(len(spreads))
    lift = max(_LEAST_EIGENVALUE - np.linalg.eigvalsh(matrix)[0], 0)
    return np.asarray(np.linalg.cholesky((matrix + lift * np.eye(len(spreads))) / (1 + lift)))


@dataclass(frozen=True)
class Trends:
    """All household trends go faster or slower together."""

    sd: float
    changes: dict[str, Floats]  # of each log, since the base year
    source: str = "households"

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(self.changes)

    def apply(self, values: Values, luck: Luck, people: float) -> None:
        faster = self.sd * luck.normals("", 1)
        for key, change in self.changes.items():
            values[key] *= np.exp(faster * change)


def trends(fitted: Mapping[str, Any], centre: Centre, sd: float, varies: Varies) -> Trends:
    changes = {}
    for key, value in fitted.items():
        if key.startswith(_NOT_HOUSEHOLD_TRENDS) or not varies(key):
            continue
        if isinstance(value, Mapping) and can_vary(key, kind(key)) and kind(key).by_year:
            path = along(value, centre.years)
            if path.min() > 0 and np.ptp(path):
                changes[key] = np.log(path / path[0])
    return Trends(sd, changes)
