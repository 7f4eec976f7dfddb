"""The rates of all steps together: for storing, and as the figures that they imply."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import SEXES
from inahsim.rates.step import Floats, StepRates

# Mean ages at first marriage count marriages up to this age, as is usual.
_LAST_MARRIAGE_AGE = 50


def arrays(steps: Sequence[StepRates]) -> dict[str, NDArray[Any]]:
    leaves = [dict(_leaves(step, "")) for step in steps]
    stacked = {}
    for name, first in leaves[0].items():
        values = [step[name] for step in leaves]
        constant = all(value is first or np.array_equal(value, first) for value in values)
        stacked[name] = np.array(values[:1] if constant else values)
    return stacked


def implied(steps: Sequence[StepRates]) -> pd.DataFrame:
    rows = []
    for step in steps:
        row = {"year": step.year, "tfr": step.birth.per_woman.sum()}
        for sex, probability in zip(SEXES, step.death.probability, strict=True):
            row[f"e0_{sex}"] = np.cumprod(1 - probability).sum()
        for sex, probability in zip(SEXES, step.marriage.first, strict=True):
            row[f"first_marriage_age_{sex}"] = _mean_age(probability[: _LAST_MARRIAGE_AGE + 1])
        moves = step.migration
        row["net_migration"] = (moves.arrivals - moves.departures).sum() if moves else 0.0
        rows.append(row)
    return pd.DataFrame(rows)


def _leaves(value: object, name: str) -> Iterator[tuple[str, Any]]:
    parts = vars(value) if is_dataclass(value) else value
    if isinstance(parts, Mapping):
        for key, part in parts.items():
            yield from _leaves(part, f"{name}.{key}" if name else key)
    elif value is not None:
        yield name, value


def _mean_age(probability: Floats) -> float:
    """Of a cohort that lives through these rates. Who ends a step aged a marries at a exactly."""
    marrying = -np.diff(np.cumprod(1 - probability), prepend=1)
    if not marrying.any():
        return np.nan
    return float(np.average(np.arange(len(marrying)), weights=marrying))
