"""The difference between two cases, paired by seed."""

from collections.abc import Iterable
from typing import Final

import numpy as np
import pandas as pd

from inahsim.results.moments import Moments, half_width, tidy
from inahsim.store.summaries import Axes, Floats

# Unless the user names a precision: a tenth of a point for percentages, as papers print them, and
# for other items a share of the reference case's value.
PERCENT_PREFIX: Final = "pct_"
PERCENT_PRECISION: Final = 0.1
RELATIVE_PRECISION: Final = 0.01
MOST_SEEDS: Final = 10**12

_NORMAL_QUANTILE: Final = 1.959963984540054


def paired_difference(
    case: str,
    axes: tuple[Axes, Axes],
    pairs: Iterable[tuple[Floats, Floats]],
    precision: float | None,
) -> pd.DataFrame:
    """The case minus the reference, over the cells that both have.

    `axes` and each of `pairs` hold the case first and the reference second.
    """
    shared = shared_axes(*axes)
    own_cells, reference_cells = (cells_of(shared, each) for each in axes)
    difference, own, reference = Moments(shared), Moments(shared), Moments(shared)
    for own_values, reference_values in pairs:
        first, second = own_values[own_cells], reference_values[reference_cells]
        both = np.isfinite(first) & np.isfinite(second)
        first, second = np.where(both, first, np.nan), np.where(both, second, np.nan)
        difference.add(first - second)
        own.add(first)
        reference.add(second)

    frame = tidy(case, difference.summary())
    sd = frame["sd"].to_numpy()
    base = reference.summary()
    if precision is None:
        items = frame["item"].astype(str)
        percent = (items.str.startswith(PERCENT_PREFIX) | (items == "percent")).to_numpy()
        wanted = np.where(percent, PERCENT_PRECISION, RELATIVE_PRECISION * abs(base.mean.ravel()))
    else:
        wanted = np.full(len(frame), precision)
    independent = own.summary().sd.ravel() ** 2 + base.sd.ravel() ** 2
    within = (frame["low"] <= 0) & (frame["high"] >= 0)
    return frame.assign(
        within_noise=within.astype("boolean").mask(np.isnan(sd)),
        seeds_needed=pd.Series(seeds_needed(sd, wanted)).astype("Int64"),
        precision=wanted,
        variance_ratio=sd**2 / np.where(independent > 0, independent, np.nan),
    )


def seeds_needed(sd: Floats, precision: Floats) -> Floats:
    """The fewest seeds, from two up, whose interval is no wider than plus or minus `precision`."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        normal = np.where(sd == 0, 0, np.ceil((_NORMAL_QUANTILE * sd / precision) ** 2))
    known = normal <= MOST_SEEDS
    seeds = np.where(known, np.maximum(normal, 2), 2)
    # Student's interval is a little wider than the normal one, so a few more may be needed.
    while (short := known & (half_width(sd, seeds * known) > precision)).any():
        seeds += short
    return np.where(known, seeds, np.nan)


def shared_axes(own: Axes, other: Axes) -> Axes:
    return {
        axis: tuple(label for label in labels if label in other[axis])
        for axis, labels in own.items()
    }


def cells_of(wanted: Axes, axes: Axes) -> tuple[np.ndarray, ...]:
    positions = ([axes[axis].index(label) for label in labels] for axis, labels in wanted.items())
    return np.ix_(*(np.array(found, dtype=np.intp) for found in positions))
