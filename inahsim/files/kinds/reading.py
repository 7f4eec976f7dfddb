"""A file as rows of one year, sex and age each, whatever its kind."""

from dataclasses import replace

import numpy as np
import pandas as pd

from inahsim.codes import SEXES
from inahsim.files.account import ignoring
from inahsim.files.ages import UNKNOWN_AGE
from inahsim.files.fields import Field
from inahsim.files.kinds.rows import added_up, bands_from_starts, unknown_ages
from inahsim.files.kinds.source import Source
from inahsim.files.options import read_options
from inahsim.files.reader import read_frame
from inahsim.files.series import is_area, mixture, require_unique
from inahsim.files.words import ALL


def _of_known_age(source: Source, frame: pd.DataFrame, counts: list[str]) -> pd.DataFrame:
    if "age" not in frame or not (unknown := frame["age"] == UNKNOWN_AGE).any():
        return frame
    rows = frame[unknown]
    for cells in rows.to_dict("records"):
        for name in counts:
            cell = (f"unknown {name}", cells.get("year"), cells.get("sex"))
            source.printed[cell] = np.nan_to_num(cells[name])
    if "sex" in rows and rows["sex"].isin(SEXES).any():
        rows = rows[rows["sex"] != ALL]
    for name in rows.select_dtypes(float).columns:
        if rows[name].abs().sum() > 0:
            told = unknown_ages(rows, name if name in counts else None)
            source.held.setdefault(name, []).append(f"{source.path.name}: {told}")
    return source.without(frame, unknown, "unknown age")


def _by_sex(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    if "sex" not in frame or (both := frame["sex"] == ALL).all() or not both.any():
        return frame
    if "year" in frame and (lost := set(frame["year"][both]) - set(frame["year"][~both])):
        source.warn(f"left out {len(lost)} year(s) that are not given by sex, from {min(lost)}")
    if "population" in frame:
        totals = frame[both & (frame["age"] == ALL)].dropna(subset="population")
        for cells in totals.to_dict("records"):
            source.printed["population", cells.get("year")] = cells["population"]
    return source.without(frame, both, "totals of both sexes")


def read_rows(source: Source, *fields: Field, can_sum: bool = False) -> pd.DataFrame:
    """The table's `fields`. If it `can_sum`, `--where sum` adds up the last over a column."""
    summed = source.where.pop("sum", None) if can_sum else None
    options = replace(read_options(source.where, source.columns), one_series=True, summed=summed)
    frame, source.held = read_frame(source.path, fields, options, keep_other=True)
    keys = [wanted.name for wanted in fields if wanted.kind != "number"]
    if summed:
        if (blank := frame[fields[-1].name].isna()).any():
            source.warn(
                f"{blank.sum():,} cell(s) have no value and add nothing to the sums, from row "
                f"{frame.index[blank][0]}"
            )
        frame = added_up(frame, summed, keys, fields[-1].name)
    source.attrs = frame.attrs
    # Every operation on a frame copies its attrs.
    frame.attrs = {"source": source.path.name}
    ignoring(source.attrs)
    for name in frame.columns:
        if is_area(name) and frame[name].nunique() > 1:
            raise mixture(frame, name, can_sum=can_sum)
    frame = _of_known_age(source, frame, [f.name for f in fields if f.counts and f.name in frame])
    require_unique(frame, keys)
    frame = frame[[wanted.name for wanted in fields if wanted.name in frame]]
    frame.attrs = {}
    if "age" in frame:
        source.starts = bool(bands_from_starts(list(frame["age"].unique()), may_be_open=True))
    return _by_sex(source, frame)
