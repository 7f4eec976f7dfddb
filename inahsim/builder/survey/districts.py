"""Household numbers that start again in each district, or in each wave of a survey."""

import re
from typing import Final

import numpy as np
import pandas as pd

from inahsim import shell
from inahsim.builder.survey.people import NOT_GIVEN, Ints
from inahsim.builder.survey.sheet import Cells
from inahsim.errors import InputError
from inahsim.files.words import key, keys, listed

_DISTRICT: Final = re.compile(
    "(?:調査)?(?:都道府県|県|市区町村|市町村|地域|地区|区|単位区|基本単位区|地点|町丁字?|行政区)"
    "(?:番号|コード|符号|名|no|id|cd)?"
    "|(?:country|region|prefecture|pref|province|municipality|city|village|area|district"
    "|enumerationdistrict|enumerationarea|ea|psu|cluster)(?:number|no|id|code|name)?"
)
_WAVES: Final = keys("year sample wave survey_year 調査年 調査年度 調査回")
_MOST_WAVES: Final = 20
# Numbers start again if this share of a column's runs of rows begin with the same one.
_SHARE_RESTARTING: Final = 0.9


def read_households(cells: Cells) -> tuple[Ints, np.ndarray, Ints]:
    """A number for each person's household, the name of each household, and their districts."""
    (homes,), names = cells.labels("household")
    _refuse_error_values(cells, "household", homes, names)
    housed, districts, used = homes != NOT_GIVEN, np.zeros(len(homes), np.int64), []
    numbers = homes
    for column in _district_columns(cells):
        (places,), place_names = cells.labels(column)
        known = housed & (places != NOT_GIVEN)
        if len(np.unique(homes[known] * len(place_names) + places[known])) == _count(homes[known]):
            continue
        cells.faults.add(
            housed & ~known, column, "is blank, but household numbers repeat; fill it in"
        )
        _refuse_error_values(cells, column, places, place_names)
        cells.take_in(column, "district")
        used.append(cells.header(column))
        width = len(place_names) + 1
        finer, pairs = pd.factorize((homes * width + places + 1)[housed])
        names = np.r_[[""], place_names].astype(object)[pairs % width] + "/" + names[pairs // width]
        homes = np.full(len(homes), NOT_GIVEN)
        homes[housed] = finer
        districts = pd.factorize(districts * width + places + 1)[0]
    if cells.header("district") not in used:
        cells.leave_out("district")
    if used and used != [cells.header("district")]:
        cells.faults.note(
            housed & (np.bincount(numbers[housed])[numbers] != np.bincount(homes[housed])[homes]),
            f"household numbers start again in each {listed(used)}, so {_count(numbers[housed]):,} "
            f"numbers are read as {len(names):,} households",
        )
    _check_waves(cells, homes)
    _note_restarts(cells, homes)
    return homes, names, districts


def _refuse_error_values(cells: Cells, column: str, numbers: Ints, names: np.ndarray) -> None:
    """All who have a spreadsheet's #REF! would otherwise live together."""
    wrong = [name[0] == "#" and name[-1] in "!?" for name in names]
    cells.faults.add(
        np.array([*wrong, False])[numbers],
        column,
        lambda i: f"{cells.shown(column, i)} is a spreadsheet's error; correct it",
    )


def _count(numbers: Ints) -> int:
    return len(np.unique(numbers))


def _district_columns(cells: Cells) -> list[str]:
    others = [column for column in cells.others() if _DISTRICT.fullmatch(key(column))]
    return ["district"] * cells.given("district") + others


def _check_waves(cells: Cells, homes: Ints) -> None:
    """Several waves would count the population several times."""
    for column in (column for column in cells.others() if key(column) in _WAVES):
        (waves,), names = cells.labels(column)
        if not 1 < len(names) <= _MOST_WAVES:
            continue
        remedy = f"choose one, as with --where {shell.quote(f'{column}={names[0]}')}"
        (ids,), _ = cells.labels("id" if cells.given("id") else "line")
        if pd.DataFrame({"home": homes, "id": ids})[1:].duplicated().any():
            raise InputError(
                f"{cells.attrs['source']}: column {column!r} mixes {listed([*names], 4)}; {remedy}"
            )
        cells.faults.note(
            waves > 0,
            f"the column {column!r} has several values, and all are counted as one population; "
            f"if they are waves, {remedy}",
        )


def _note_restarts(cells: Cells, homes: Ints) -> None:
    """A column of districts under a header that says nothing of it."""
    if homes.max() < 1:
        return
    for column in cells.others():
        texts = np.r_[[None], cells.frame[column].to_numpy(object)]
        starts = np.flatnonzero(texts[1:] != texts[:-1]) + 1
        if not 1 < len(starts) <= len(homes) / 2 or len(set(texts[starts])) < len(starts):
            continue
        again = homes[starts] == homes[starts[0]]
        if homes[starts[0]] != NOT_GIVEN and again.mean() >= _SHARE_RESTARTING:
            cells.faults.note(
                np.isin(np.arange(len(homes)), starts[again][1:]),
                f"household numbers start again where the column {column!r} changes, and are read "
                "as the same households; if it holds districts, give "
                f"--column {shell.quote(f'district={column}')}",
            )
