"""Counts of people, by sex or for both."""

import pandas as pd

from inahsim.care.common import frames
from inahsim.codes import SEXES


def summed_over_sexes(frame: pd.DataFrame, column: str = "population") -> pd.DataFrame:
    """Rows for the sex `all`, unless there are some or the frame lacks a sex to add."""
    if "sex" not in frame or set(frame["sex"]) != set(SEXES):
        return frame
    keys = [key for key in ("year", "age") if key in frame]
    counted = frame.assign(**{column: frames.numbers(frame, column)}, _row=frame.index)
    groups = counted.groupby(keys, sort=False)
    uneven = (groups["sex"].transform("size") != 2) | (groups["sex"].transform("nunique") != 2)
    frames.refuse(frame, uneven, "age", "{} needs one row for each sex; give both the same ages")
    both = groups.agg({column: "sum", "_row": "first"}).reset_index().set_index("_row")
    both.attrs = frame.attrs
    return both.assign(sex="all")
