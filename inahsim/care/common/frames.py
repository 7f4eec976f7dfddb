"""Checks on the DataFrames that the methods take. A fault is named by the frame's index, which
the reader sets to the row's number in the file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Final, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.files import age_bounds

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

# How many rows or names a message lists.
_LISTED: Final = 5


def named(frame: pd.DataFrame, name: str, columns: Iterable[str] = ()) -> pd.DataFrame:
    """The frame, with `name` to go by in messages unless it came from a file."""
    frame = frame.copy(deep=False)
    frame.attrs = {"source": frame.attrs.get("source", name), "role": name.replace(" ", "-")}
    if missing := [column for column in columns if column not in frame]:
        raise fault(frame, f"no column {listing(missing)}; it has {listing(frame.columns, 20)}")
    if frame.empty:
        raise fault(frame, "there are no rows")
    return frame


def fault(frame: pd.DataFrame, message: str) -> InputError:
    return InputError(f"{frame.attrs['source']}: {message}")


def listing(items: Iterable[object], most: int = _LISTED) -> str:
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def refuse(frame: pd.DataFrame, wrong: ArrayLike, column: str, message: str) -> None:
    """Raise for the first row that is `wrong`. `{}` in the message stands for its cell."""
    rows = np.flatnonzero(wrong)
    if not rows.size:
        return
    cell = frame[column].iloc[rows[0]]
    shown = f"{cell:%Y-%m-%d}" if isinstance(cell, pd.Timestamp) else str(cell)
    others = f" (likewise row {listing(frame.index[rows[1:]])})" if rows.size > 1 else ""
    raise InputError(
        f"{frame.attrs['source']}, row {frame.index[rows[0]]}, column {column}: "
        f"{message.replace('{}', shown.removesuffix('.0'))}{others}"
    )


def numbers(frame: pd.DataFrame, column: str, *, most: float = np.inf) -> Floats:
    """A column of finite numbers from 0 to `most`."""
    values = pd.to_numeric(frame[column], errors="coerce").to_numpy(float, na_value=np.nan)
    refuse(frame, ~np.isfinite(values), column, "'{}' is not a number; give one")
    refuse(frame, values < 0, column, "{} is negative; give 0 or more")
    refuse(frame, values > most, column, f"{{}} is above {most:g}; give a share, not a percentage")
    return values


def positive(value: float, name: str) -> None:
    if not 0 < value < np.inf:
        raise InputError(f"{name} is {value:g}; give a number above 0")


def groups(
    frame: pd.DataFrame, keys: Sequence[str]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The rows of each combination of those keys that the frame has, in the frame's order."""
    present = [key for key in keys if key in frame]
    if not present:
        yield {}, frame
        return
    for key in present:
        refuse(frame, frame[key].isna(), key, "the cell is empty; fill it in")
    for values, rows in frame.groupby(present, sort=False, observed=True):
        rows.attrs = frame.attrs
        yield dict(zip(present, values, strict=True)), rows


def of_sex(frame: pd.DataFrame, sex: str) -> pd.DataFrame:
    """One sex's rows. A frame without sexes serves for either."""
    if "sex" not in frame:
        return frame
    rows = frame[frame["sex"] == sex]
    if rows.empty:
        raise fault(frame, f"there are no rows for the sex '{sex}'; add them")
    return rows


def one_year(frame: pd.DataFrame) -> pd.DataFrame:
    if "year" in frame and frame["year"].nunique() > 1:
        years = sorted(frame["year"].dropna().unique())
        raise fault(
            frame,
            f"it holds the years {years[0]} to {years[-1]}; keep one of them, as with "
            f"--where {frame.attrs['role']}:year={years[-1]}",
        )
    return frame


@dataclass(frozen=True)
class Bands:
    """Adjoining bands of age. The last has no end if `open`."""

    starts: tuple[int, ...]
    end: int  # the first age past the last band
    open: bool

    @classmethod
    def regular(cls, first: int, last: int, width: int) -> "Bands":
        """Bands of one width from `first`, then `last` and over."""
        if width < 1 or not 0 <= first <= last < AGE_LIMIT:
            raise InputError(
                f"bands of {width} years from {first} to {last} make no sense; give a width of 1 "
                f"or more, and ages in order below {AGE_LIMIT}"
            )
        return cls((*range(first, last, width), last), AGE_LIMIT, True)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def edges(self) -> Integers:
        return np.array([*self.starts, self.end])

    @property
    def labels(self) -> list[str]:
        ends = self.edges[1:] - 1
        labels = [f"{a}-{b}" if b > a else str(a) for a, b in zip(self.starts, ends, strict=True)]
        return [*labels[:-1], f"{self.starts[-1]}+"] if self.open else labels

    def holding(self, ages: ArrayLike) -> Integers:
        """The band of each age. Ages outside the bands go to the nearest."""
        return np.maximum(np.searchsorted(self.starts, np.asarray(ages), side="right") - 1, 0)

    def sums(self, by_age: Floats) -> Floats:
        """Totals by band of an array whose first axis is age from 0."""
        return np.add.reduceat(by_age[: self.end], list(self.starts), axis=0)


def ages(frame: pd.DataFrame) -> tuple[Integers, Integers, NDArray[np.bool_]]:
    """Each row's first age, the first age past it, and whether its band is open."""
    codes, labels = pd.factorize(frame["age"].astype(str).str.removesuffix(".0"))
    refuse(frame, codes < 0, "age", "the cell is empty; fill it in")
    bounds = np.zeros((len(labels), 3), dtype=np.int64)
    for code, label in enumerate(labels):
        if label == "all":
            refuse(frame, codes == code, "age", "a total over ages has no use here; remove it")
        try:
            low, high = age_bounds(label)
        except ValueError:
            refuse(frame, codes == code, "age", "'{}' is no age; write 65, 65-69 or 85+")
        bounds[code] = low, AGE_LIMIT if high is None else high + 1, high is None
    first, past, is_open = bounds[codes].T
    too_old = (first >= AGE_LIMIT) | (past > AGE_LIMIT)
    refuse(frame, too_old, "age", f"{{}} goes past {AGE_LIMIT - 1}; end with an open band")
    return first, past, is_open.astype(bool)


def in_age_order(frame: pd.DataFrame) -> tuple[pd.DataFrame, Bands]:
    """One row for each band, sorted, with no gap and no overlap."""
    first, past, is_open = ages(frame)
    order = np.argsort(first, kind="stable")
    frame, first, past = frame.iloc[order], first[order], past[order]
    for row in (np.flatnonzero(first[1:] != past[:-1]) + 1).tolist():
        before = f"{frame['age'].iloc[row - 1]} (row {frame.index[row - 1]})"
        problem = (
            f"there is a gap between {before} and {{}}; add the ages between"
            if first[row] > past[row - 1]
            else f"{{}} overlaps {before}; keep one row for each age, or select with --where"
        )
        refuse(frame, np.arange(len(frame)) == row, "age", problem)
    return frame, Bands(tuple(first.tolist()), int(past[-1]), bool(is_open[order[-1]]))


def rows_of(keys: dict[str, Any], columns: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame({**keys, **columns})


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(list(frames), ignore_index=True)
