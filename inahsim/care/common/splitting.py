"""Counts in bands of age, split into single ages."""

from typing import Final

import numpy as np
import pandas as pd
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, in_age_order
from inahsim.care.common.frames import Floats
from inahsim.codes import AGE_LIMIT

# An open band is taken to run out at this age, or after this many years if that is later.
_LAST_AGE: Final = 105
_LEAST_OPEN_WIDTH: Final = 10
# A cubic never falls if its slope at each knot is at most this multiple of the chords beside it.
_MONOTONE_SLOPE: Final = 3.0
# Stands for nobody in a shape, as a share.
_TRACE: Final = 1e-9
# The multiple of a shape goes on rising or falling for this many years past the last band's middle.
_LONGEST_TREND: Final = 10.0
_PASSES: Final = 12


def single_ages(counts: Floats, bands: Bands) -> Floats:
    """Counts by age from 0 to the limit: a rising spline through the cumulative counts,
    differenced. Each band's total is kept to the last bit."""
    edges = bands.edges
    if bands.open:
        edges[-1] = min(max(_LAST_AGE, edges[-2] + _LEAST_OPEN_WIDTH), AGE_LIMIT)
    cumulative = np.concatenate([[0.0], np.cumsum(counts)])
    chords = counts / np.diff(edges)
    ends = ("not-a-knot", "clamped" if bands.open else "not-a-knot")
    steepest = _MONOTONE_SLOPE * np.minimum(np.r_[chords[0], chords], np.r_[chords, chords[-1]])
    slopes = np.clip(CubicSpline(edges, cumulative, bc_type=ends)(edges, 1), 0, steepest)
    curve = CubicHermiteSpline(edges, cumulative, slopes)

    result = np.zeros(AGE_LIMIT)
    for low, high, below, total in zip(edges, edges[1:], cumulative, counts, strict=False):
        inner = np.maximum.accumulate(np.clip(curve(np.arange(low + 1, high)) - below, 0, total))
        # Whole multiples of the total's last bit subtract and add up without rounding.
        bit = np.spacing(total)
        result[low:high] = np.diff(np.r_[0.0, np.round(inner / bit) * bit, total])
    return result


def split_like(counts: Floats, bands: Bands, shape: Floats) -> Floats:
    """Counts [band, column] by age, as a smooth multiple of `shape` [age, column].

    Within an open band the counts say nothing of age, and near it little. A shape from a life
    table or a care table knows how fast people thin out there. Band totals are kept.
    """
    ages = np.arange(AGE_LIMIT)
    inside = ((ages >= bands.starts[0]) & (ages < bands.end))[:, None]
    total = np.maximum(shape.sum(axis=1, keepdims=True), _TRACE)
    people = inside * np.maximum(shape, _TRACE * total)
    band = bands.holding(ages)
    if len(bands) > 1 and counts.any():
        centres = bands.sums(total[:, 0] * (ages + 0.5)) / bands.sums(total[:, 0])
        curve = CubicSpline(centres, np.eye(len(bands)), bc_type="natural")
        near = np.clip(ages + 0.5, centres[0], centres[-1])
        beyond = np.minimum(ages + 0.5 - near, _LONGEST_TREND)
        spread = inside * (curve(near) + curve(near, 1) * beyond[:, None])
        # A band with nobody in it must not pull its neighbours to nothing.
        usual = bands.sums(people)
        usual *= counts.sum(axis=1, keepdims=True).clip(_TRACE) / usual.sum(axis=1, keepdims=True)
        aims = np.where(counts > 0, counts, np.minimum(usual, counts[counts > 0].min()) / 2)
        for _ in range(_PASSES):
            people = people * np.exp(spread @ np.log(aims / bands.sums(people)))
    return np.asarray(people * (counts / bands.sums(people))[band])


def split_ages(counts: pd.DataFrame) -> pd.DataFrame:
    """Split counts in bands into single ages, keeping each band's total exactly.

    `counts` has `age`, optionally `area`, `year` and `sex`, and columns of counts.
    """
    counts = frames.named(counts, "counts", ["age"])
    keys = ("area", "year", "sex")
    columns = [column for column in counts if column not in (*keys, "age")]
    if not columns:
        raise frames.fault(counts, "there is no column of counts; add one")
    parts = []
    for key, group in frames.groups(counts, keys):
        rows, bands = in_age_order(group)
        split = {str(name): single_ages(frames.numbers(rows, str(name)), bands) for name in columns}
        reached = np.flatnonzero(np.any(list(split.values()), axis=0)).max(initial=bands.starts[-1])
        ages = np.arange(bands.starts[0], reached + 1 if bands.open else bands.end)
        parts.append(frames.rows_of(key, {"age": ages} | {k: v[ages] for k, v in split.items()}))
    return frames.stacked(parts)
