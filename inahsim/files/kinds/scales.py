"""What to advise for rates that are too large: the one unit that would make them plausible."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.files.ages import age_bounds
from inahsim.files.words import ALL

_UNITS: Final = {
    "percent": (1e-2, "percentages"),
    "per-1000": (1e-3, "per 1,000"),
    "per-100000": (1e-5, "per 100,000"),
}
# Assumed: the yearly risk of dying at these ages, and how many times more or less is plausible.
_OLD_AGES: Final = (65, 75)
_RISK: Final = 0.018
_LEEWAY: Final = 4
# Death rates are highest near the last age, where numbers of deaths have long been falling.
_LAST_TO_HIGHEST: Final = 0.5
# Assumed: the peak of a schedule of births, marriages or divorces.
_PEAKS: Final = (0.018, 1.5)


def advice(unit: str | None) -> str:
    if unit is None:
        return "give rates per person, not counts"
    return f"if the values are {_UNITS[unit][1]}, say so with --where unit={unit}"


def factor(unit: str | None) -> float:
    return _UNITS[unit][0] if unit else 1


def unit_of_mortality(frame: pd.DataFrame, name: str, measure: str) -> str | None:
    rows = frame[frame[name].notna() & (frame["age"] != ALL)]
    bounds = [age_bounds(label) for label in rows["age"]]
    starts, values = np.array([first for first, _ in bounds]), rows[name].to_numpy()
    old = (starts >= _OLD_AGES[0]) & (starts < _OLD_AGES[1]) & (values > 0)
    if not old.any() or values[starts == starts.max()].max() < _LAST_TO_HIGHEST * values.max():
        return None
    width = np.median(np.diff(np.unique(starts))) if measure == "qx" and len(set(starts)) > 1 else 1
    risk = np.median(values[old]) / width
    misses = {unit: abs(np.log(risk * factor(unit) / _RISK)) for unit in _UNITS}
    best = min(misses, key=misses.__getitem__)
    return best if misses[best] < np.log(_LEEWAY) else None


def unit_of_events(peak: float) -> str | None:
    """Rates per 1,000 are the usual ones."""
    fitting = (u for u in ("per-1000", "percent") if _PEAKS[0] <= peak * factor(u) <= _PEAKS[1])
    return next(fitting, None)
