"""Checks on the DataFrames that the methods take. A fault is named by the frame's index, which
the reader sets to the row's number in the file."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Final, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from inahsim.errors import InputError, InputWarning

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
_T = TypeVar("_T")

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
    if not (np.isfinite(values) & (values >= 0) & (values <= most)).all():
        _refuse_numbers(frame, column, values, most)
    return values


def _refuse_numbers(frame: pd.DataFrame, column: str, values: Floats, most: float) -> None:
    refuse(frame, frame[column].isna(), column, "the cell is blank; fill it in")
    refuse(frame, ~np.isfinite(values), column, "'{}' is not a number; give one")
    refuse(frame, values < 0, column, "{} is negative; give 0 or more")
    refuse(frame, values > most, column, f"{{}} is above {most:g}; give a share, not a percentage")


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


def each_area(
    frame: pd.DataFrame, keys: Sequence[str], read: Callable[[dict[str, Any], pd.DataFrame], _T]
) -> list[_T]:
    """What `read` makes of each group. Among several areas, one that is at fault is left out."""
    several = "area" in frame and frame["area"].nunique() > 1
    found, faults = [], {}
    for key, rows in groups(frame, keys):
        try:
            found.append(read(key, rows))
        except InputError as error:
            if not several:
                raise
            faults[" ".join(map(str, key.values()))] = error
    if not found:
        raise next(iter(faults.values()))
    for name in list(faults)[:_LISTED]:
        warn(f"{name} is left out: {faults.pop(name)}")
    if faults:
        warn(f"also left out, for faults in their rows: {listing(faults, len(faults))}")
    return found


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


def rows_of(keys: dict[str, Any], columns: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame({**keys, **columns})


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(list(frames), ignore_index=True)


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
