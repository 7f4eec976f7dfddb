"""The ages that a table's rows cover."""

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files import age_bounds
from inahsim.rates.own_tables import row_error
from inahsim.rates.step import Floats


def in_age_order(rows: pd.DataFrame, *, gaps_allowed: bool, of: str = "") -> pd.DataFrame:
    """The rows that are not totals, youngest first. `of` says whose they are, for messages."""
    rows = rows[rows["age"] != "all"]
    if rows.empty:
        raise InputError(f"{rows.attrs['source']}: has no rows by age{of}; add them")
    rows = rows.iloc[np.argsort([age_bounds(label)[0] for label in rows["age"]], kind="stable")]
    labels = rows["age"].tolist()
    for row, before, label in zip(rows.index[1:], labels, labels[1:], strict=False):
        end, first = age_bounds(before)[1], age_bounds(label)[0]
        if end is None or first <= end:
            problem = (
                f"{label} overlaps {before}{of}; give each age once, "
                "or pick one year or area with `where`"
            )
            raise row_error(rows, row, "age", problem)
        if first > end + 1 and not gaps_allowed:
            missing = f"age {end + 1} is" if first == end + 2 else f"ages {end + 1}-{first - 1} are"
            raise row_error(rows, row, "age", f"{missing} missing{of}; add the rows")
    return rows


def middle_ages(rows: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
    """The rows in order, and the completed age that each stands for: an open band's first."""
    rows = in_age_order(rows, gaps_allowed=True)
    bounds = [age_bounds(label) for label in rows["age"]]
    return rows, np.array([first if last is None else (first + last) / 2 for first, last in bounds])
