"""The free numbers of the settings, as one vector for the optimiser.

Each parameter is the log of a value over its start, so 0 is the start and values stay positive.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Final

import numpy as np

from inahsim.calibration.plan import Fit
from inahsim.calibration.trends import carried_on
from inahsim.errors import InputError
from inahsim.rates.step import Floats
from inahsim.settings import Settings, kinds
from inahsim.settings.keys import advice, kind_of
from inahsim.settings.paths import at_year
from inahsim.settings.resolving import as_layer

# A prior lets a value be a factor of e from its start; less where the setting's range is narrow.
_SPREAD: Final = 1.0
_SPREADS_IN_RANGE: Final = 8
# No value goes further from its start than this, in logs.
_FURTHEST: Final = 10.0
_HALVINGS: Final = 40
_DIGITS: Final = 4
# The key under which a plain number is held as a table of one point.
_WHOLE: Final = -1


@dataclass(frozen=True)
class Parameter:
    setting: str
    points: tuple[int, ...]
    start: float  # of the first point
    spread: float
    low: float
    high: float

    @property
    def name(self) -> str:
        at = "" if self.points == (_WHOLE,) else "@" + ",".join(map(str, self.points))
        return self.setting + at


class Parameters:
    def __init__(self, fits: Mapping[str, Fit], settings: Settings) -> None:
        self.fits = fits
        self._starts = {key: _start(key, fit, settings) for key, fit in fits.items()}
        self.each = [p for key, fit in fits.items() for p in _free(key, fit, self._starts[key])]
        self.spreads = np.array([parameter.spread for parameter in self.each])
        self.low = np.array([parameter.low for parameter in self.each])
        self.high = np.array([parameter.high for parameter in self.each])

    def prior(self) -> Floats:
        """[row, parameter]: times the vector, how far it is from the prior, in spreads."""
        unit = np.eye(len(self.each))
        rows = list(unit / self.spreads)
        for i, (one, following) in enumerate(pairwise(self.each)):
            smooth = self.fits[one.setting].smooth
            if smooth and one.setting == following.setting:
                rows.append((unit[i + 1] - unit[i]) / smooth)
        return np.array(rows)

    def values(self, vector: Floats) -> dict[str, Any]:
        """The settings that a vector stands for, rounded as they are written."""
        tables = {key: _points(start) for key, start in self._starts.items()}
        for parameter, step in zip(self.each, vector, strict=True):
            table = tables[parameter.setting]
            for point in parameter.points:
                table[point] = rounded(table[point] * math.exp(step))
        for key, fit in self.fits.items():
            if fit.half_life:
                tables[key] = _with_trend(key, tables[key], fit, fit.half_life)
        return {key: _like(self._starts[key], table) for key, table in tables.items()}


def rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _points(value: Any) -> dict[int, float]:
    if isinstance(value, tuple):
        return dict(enumerate(value))
    return dict(value) if isinstance(value, dict) else {_WHOLE: value}


def _like(start: Any, table: dict[int, float]) -> Any:
    if isinstance(start, tuple):
        return tuple(table.values())
    return table if isinstance(start, dict) else table[_WHOLE]


def _start(key: str, fit: Fit, settings: Settings) -> Any:
    kind = kind_of(key)
    if kind is None:
        raise InputError(f"cannot fit {key}: it is not a setting; {advice(key)}")
    value: Any = as_layer(settings if fit.start is None else settings.changed({key: fit.start}))
    value = value.get(key)
    if key.startswith(("initpop.", "where.", "columns.")) or key in ("care.entry", "table_years"):
        raise InputError(f"cannot fit {key}; fit the rates and factors of events")
    if value is None or value == {}:
        raise InputError(f"cannot fit {key} from nothing; give it a start with --set or in a plan")
    if not isinstance(value, float | dict | tuple):
        raise InputError(f"cannot fit {key}: it is a choice or a whole number, not a rate")
    is_path = kind.is_table and kind not in (kinds.CURVE, kinds.FACTORS)
    if fit.at and is_path:
        # A number becomes a path that leaves from it in the base year.
        years = {*fit.at, *(value if isinstance(value, dict) else [settings.base_year])}
        value = {year: at_year(value, year) for year in sorted(years)}  # type: ignore[arg-type]
        value = as_layer(settings.changed({key: value}))[key]
    if fit.half_life and not (is_path and len(_points(value)) > 1):
        raise InputError(f"{key}: half_life needs a path of two or more years; give it as `start`")
    return value


def _free(key: str, fit: Fit, start: Any) -> list[Parameter]:
    table = _points(start)
    points = sorted(set(fit.at or [point for point, value in table.items() if value > 0] or table))
    for point in points:
        if point not in table:
            known = "no points" if _WHOLE in table else f"only {', '.join(map(str, table))}"
            raise InputError(f"cannot fit {key} at {point}: it has {known}; change what is named")
        if table[point] <= 0:
            raise InputError(
                f"cannot fit {key} from {table[point]:g}; give it a start above 0 with --set "
                "or in a plan"
            )
    parameters = []
    for group in [points] if fit.together else [[point] for point in points]:
        low, high = (_reach(key, start, group, way * _FURTHEST) for way in (-1, 1))
        spread = fit.spread or min(_SPREAD, (high - low) / _SPREADS_IN_RANGE)
        for point in group:
            low = max(low, math.log(fit.low / table[point])) if fit.low else low
            high = min(high, math.log(fit.high / table[point])) if fit.high else high
        if not low <= 0 <= high or low == high:
            raise InputError(f"{key}: its start must lie between low and high; change one of them")
        parameters.append(Parameter(key, tuple(group), table[group[0]], spread, low, high))
    return parameters


def _allows(key: str, value: object) -> bool:
    kind = kind_of(key)
    assert kind is not None
    try:
        kind.check(value)
    except ValueError:
        return False
    return True


def _reach(key: str, start: Any, points: list[int], furthest: float) -> float:
    """How far the points can go together before the setting's own check refuses them."""
    table, allowed, refused = _points(start), 0.0, furthest
    for _ in range(_HALVINGS):
        middle = (allowed + refused) / 2
        moved = table | {point: table[point] * math.exp(middle) for point in points}
        allowed, refused = (
            (middle, refused) if _allows(key, _like(start, moved)) else (allowed, middle)
        )
    return allowed


def _with_trend(key: str, path: dict[int, float], fit: Fit, half_life: float) -> dict[int, float]:
    """The path with its trend carried on for as long as that stays within bounds."""
    longer = dict(path)
    for year, value in carried_on(path, half_life).items():
        within = (fit.low or 0) <= value <= (fit.high or math.inf)
        if not (within and _allows(key, {year: value})):
            break
        longer[year] = rounded(value)
    return longer


def is_point_of(name: str, setting: str) -> bool:
    """Whether the parameter of this name belongs to the setting."""
    return name == setting or name.startswith(f"{setting}@")
