"""The rows of a table that are added up or set aside before its ages are read."""

from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files.advice import option
from inahsim.files.ages import age_bounds, age_label
from inahsim.files.series import require_unique, whole_among
from inahsim.files.words import ALL, key, listed, quoted

_WIDTHS: Final = (5, 10)
_LEAST_BANDS: Final = 3
# A last band that starts this late holds all who are older.
_OPEN_FROM: Final = 65
_ROUNDING_OF_HALF: Final = 0.002


def added_up(frame: pd.DataFrame, over: str, keys: Sequence[str], name: str) -> pd.DataFrame:
    """The counts `name`, added up over the values of a column such as the districts of a city."""
    source, keys = frame.attrs["source"], [k for k in keys if k in frame]
    others = [str(column) for column in frame if column not in (*keys, name)]
    column = next((other for other in others if key(other) == key(over)), None)
    if column is None:
        raise InputError(
            f"{source}: --where sum names {quoted(over)}, which is not a column to add up over; "
            f"choose from {listed(others, 12)}"
        )
    require_unique(frame, [*keys, column])
    sums = frame.groupby(column, sort=False)[name].sum()
    halves = sums.index[(sums / sums.sum() - 0.5).abs() < _ROUNDING_OF_HALF]
    whole = whole_among(list(sums.index)) or (halves[0] if len(halves) == 1 else None)
    if whole and len(sums) > 2:
        raise InputError(
            f"{source}: {quoted(whole)} in column {quoted(column)} is already the sum of the "
            f"others; give {option('where', column, whole)} in place of --where sum"
        )
    groups = frame.reset_index().groupby(keys, sort=False)
    added = groups.agg({"row": "first", name: "sum"}).reset_index().set_index("row")
    added[name] = added[name].where(groups[name].count().to_numpy() > 0)
    frame.attrs["remarks"].append(f"the {len(sums):,} values of {quoted(column)} are added up")
    added.attrs = frame.attrs
    return added


def bands_from_starts(labels: Sequence[str], *, may_be_open: bool) -> dict[str, str]:
    """The bands that ages such as 0, 1, 5, 10, 15 start. None if the ages are not like that."""
    starts = sorted((age_bounds(label)[0], label) for label in labels if label != ALL)
    if len(starts) <= _LEAST_BANDS or any("-" in label for _, label in starts):
        return {}
    ages = np.array([age for age, _ in starts])
    steps, width = np.diff(ages), int(ages[-1] - ages[-2])
    # The youngest ages may be finer: 0, 1, 5, 10, or 0, 1, 2, 3, 4, 5, 10.
    regular = steps[ages[:-1] >= width]
    if width not in _WIDTHS or (regular == width).sum() < _LEAST_BANDS or (regular % width).any():
        return {}
    if not steps.all() or any(label.endswith("+") for _, label in starts[:-1]):
        return {}
    is_open = starts[-1][1].endswith("+") or (may_be_open and ages[-1] >= _OPEN_FROM)
    # A band that is missing stays a gap.
    ends = ages[:-1] + np.minimum(steps, width)
    lasts = [*(ends - 1).tolist(), None if is_open else int(ages[-1]) + width - 1]
    return {label: age_label(age, last) for (age, label), last in zip(starts, lasts, strict=True)}


def unknown_ages(rows: pd.DataFrame, name: str | None) -> str:
    """What to tell of the rows of unknown age, and of the people in their column `name`."""
    told = f"left out {rows.index.nunique():,} row(s) of unknown age, from row {rows.index[0]}"
    if name is None:
        return told
    when = ""
    if "year" in rows and rows["year"].nunique() > 1:
        year = rows["year"][(rows[name].abs() == rows[name].abs().max()).to_numpy()].max()
        rows, when = rows[rows["year"] == year], f" in {year}, the most of any year"
    sums = rows.groupby("sex", sort=False)[name].sum() if "sex" in rows else {ALL: rows[name].sum()}
    amounts = [f"{amount:,.0f} {sex}".removesuffix(f" {ALL}") for sex, amount in sums.items()]
    return f"{told} ({name}: {' and '.join(amounts)}{when})"
