"""Sobol indices with bootstrap intervals, by SciPy's estimators."""

from typing import Final

import numpy as np

from inahsim.store.summaries import Floats

COLUMNS: Final = ("first", "first_low", "first_high", "total", "total_low", "total_high")
_RESAMPLES: Final = 400
_TAILS: Final = (0.025, 0.975)
# A spread below this share of the values is rounding error.
_FLAT: Final = 1e-12


def sobol_indices(values: Floats) -> dict[str, Floats]:
    """Each of COLUMNS by [cell, source], from values by [draw, sample, cell].

    The samples are A, B, and then A with B's luck in each source. A cell that never varies, or is
    undefined in some replicate, has no indices.
    """
    draws, samples, cells = values.shape
    found = np.full((len(COLUMNS), cells, samples - 2), np.nan)
    usable = np.isfinite(values).all(axis=(0, 1))
    values = np.where(usable, values, 0)
    usable &= np.ptp(values[:, :2], axis=(0, 1)) > _FLAT * np.abs(values).max(axis=(0, 1))
    if usable.any():
        values = values[..., usable]
        # Whole draws are resampled, as the samples of one share their luck.
        picks = np.random.default_rng(0).integers(draws, size=(_RESAMPLES, draws))
        low, high = np.quantile([_estimate(values[rows]) for rows in picks], _TAILS, axis=0)
        by_order = np.stack([_estimate(values), low, high], axis=1)
        found[:, usable] = by_order.reshape(len(COLUMNS), -1, samples - 2)
    # Chance can take an estimate beyond what a share can be.
    return dict(zip(COLUMNS, found.clip(0, 1) + 0.0, strict=True))


def _estimate(values: Floats) -> Floats:
    """[first or total, cell, source]."""
    from scipy import stats  # slow to import

    by_sample = values.transpose(1, 2, 0)
    outputs = {"f_A": by_sample[0], "f_B": by_sample[1], "f_AB": by_sample[2:]}
    # SciPy drops axes of length one, and cannot then do with a single number: repeat them.
    outputs = {name: np.concatenate([each] * 2, axis=-2) for name, each in outputs.items()}
    result = stats.sobol_indices(func=outputs, n=len(values))
    both = np.reshape([result.first_order, result.total_order], (2, -1, len(by_sample) - 2))
    return both[:, : values.shape[2]]
