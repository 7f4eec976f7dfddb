"""The workbooks of 介護保険事業状況報告: a row for each insurer, under headers that name ages."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common.frames import Floats
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.errors import InputError
from inahsim.files import parse_number
from inahsim.files.ages import age_named
from inahsim.files.dates import years_in
from inahsim.files.grid import Grid
from inahsim.files.text import read_bytes
from inahsim.files.words import TOTALS, care_state_named, key, plain
from inahsim.files.workbooks import is_workbook, read_sheets

GRADES: Final = CERTIFIED_STATES[1:]
NATION: Final = "全国"
_AGES: Final = re.compile(r"\d+歳以上(?:\d+歳未満)?")
_SEXES: Final = {"male": re.compile("男(?!女)"), "female": re.compile("(?<!男)女")}
_HEADER_ROWS: Final = 12
# Any other date above the table is of its download or its publication.
_DATES_THE_COUNT: Final = re.compile("第.+表|年度|月末|現在")


@dataclass(frozen=True)
class Workbook:
    source: str
    year: int | None  # of the count, if the title tells
    # By prefecture and insurer. The columns are (sex, age, grade); the insured have the grade "".
    counts: pd.DataFrame

    @property
    def is_certified(self) -> bool:
        return bool(self.counts.columns[0][2])


def is_report(path: Path) -> bool:
    try:
        _sheets(path)
    except InputError:
        return False
    return True


def _sheets(path: Path) -> tuple[dict[str, tuple[pd.DataFrame, str]], bool]:
    """The sheets that count by age, and whether there are others."""
    data = read_bytes(path)
    grids = read_sheets(data, path.name, None) if is_workbook(data) else []
    sheets = {grid.source: found for grid in grids if (found := _read_sheet(grid)) is not None}
    if not sheets:
        raise InputError(
            f"{path.name}: this is not a table of 介護保険事業状況報告 by insurer and age; give "
            "the workbooks of 第４－１－１表 (認定者数) and 第２表 (第１号被保険者数) as downloaded"
        )
    return sheets, len(sheets) < len(grids)


def read_workbook(path: Path) -> Workbook:
    sheets, has_others = _sheets(path)
    counts = pd.concat([found for found, _ in sheets.values()], axis=1)
    if counts.columns.duplicated().any():
        raise InputError(f"{path.name}: two sheets have the same ages; keep one table in the file")
    for source, (found, _) in sheets.items():
        for _, insurer in counts.index.difference(found.index)[:1]:
            raise InputError(f"{source}: there is no row for {insurer}; download the file again")
    title = next(iter(sheets.values()))[1]
    years = years_in(title)
    # 令和5年度末 is March 2024.
    year = years.pop() + bool(re.search(r"[\d元]\)?年度", title)) if len(years) == 1 else None
    columns = [dict.fromkeys(each) for each in zip(*counts.columns, strict=True)]
    logging.getLogger("inahsim.files").info(
        f"{path.name}: read {', '.join(columns[2]) or 'the insured'} at {', '.join(columns[1])}; "
        "ignored the other columns" + (" and sheets" if has_others else "")
    )
    return Workbook(path.name, year, counts)


def _read_sheet(grid: Grid) -> tuple[pd.DataFrame, str] | None:
    """The counts by age, and the titles that may date them; None for a sheet of totals, of other
    ages or of notes."""
    top = [[key(cell) for cell in row] for row in grid.cells[:_HEADER_ROWS]]
    found = [(at, row) for at, row in enumerate(top) if "都道府県" in row and "保険者" in row]
    if not found:
        return None
    start, names = found[0]
    places = [names.index("都道府県"), names.index("保険者")]
    named = np.flatnonzero((grid.cells[start + 1 :, places] != "").any(axis=1)) + start + 1
    if not named.size:
        return None
    above = [plain(cell) for cell in grid.cells[:start].ravel()]
    columns, total = _columns(grid.cells[start : named[0]], " ".join(above))
    if not columns:
        return None
    rows = named[(grid.cells[named][:, list(columns)] != "").any(axis=1)]
    counts = _numbers(grid, rows, list(columns))
    if total is not None:
        wrong = np.abs(counts.sum(axis=1) - _numbers(grid, rows, [total])[:, 0]) > 0.5
        for row in rows[wrong][:1]:
            raise InputError(
                f"{grid.source}, row {row + 1}: the counts do not add up to the row's total; "
                "download the file again"
            )
    prefectures, insurers = (pd.Series(map(key, grid.cells[rows, at])) for at in places)
    index = pd.MultiIndex.from_arrays([prefectures.mask(prefectures == "").ffill(), insurers])
    for row in rows[index.duplicated()][:1]:
        raise InputError(f"{grid.source}, row {row + 1}: the insurer comes twice; keep one row")
    title = " ".join(filter(_DATES_THE_COUNT.search, above))
    return pd.DataFrame(counts, index, pd.MultiIndex.from_tuples(columns.values())), title


def _columns(
    headers: "np.typing.NDArray[np.object_]", title: str
) -> tuple[dict[int, tuple[str, str, str]], int | None]:
    """The sex, age and grade of each column that has an age, and the place of their total."""
    graded = any(care_state_named(cell) in GRADES for cell in headers.ravel())
    columns, total, above = {}, None, ""
    for place, cells in enumerate(headers.T):
        # An age stands once, over the first of its grades.
        above = cells[0] or above
        text = key(above + "".join(cells[1:]) if graded else "".join(cells))
        last = next((cell for cell in reversed(cells) if cell), "")
        ages, grade = _AGES.search(text), care_state_named(last) or ""
        if key(last) in TOTALS and (ages or not graded):
            total = place
        elif ages and (grade in GRADES or not graded):
            sex = next((s for s, word in _SEXES.items() if word.search(title + text)), "all")
            columns[place] = sex, str(age_named(ages[0])), grade
    is_one_block = len({own[:2] if graded else own[0] for own in columns.values()}) == 1
    return columns, total if is_one_block else None


def _numbers(grid: Grid, rows: "np.typing.NDArray[np.intp]", places: list[int]) -> Floats:
    cells = grid.cells[rows][:, places]
    codes, texts = pd.factorize(cells.ravel())
    values = np.array([_count(text) for text in texts])[codes].reshape(cells.shape)
    for row, column in np.argwhere(~(values >= 0))[:1]:
        raise InputError(
            f"{grid.source}, row {rows[row] + 1}, column {places[column] + 1}: "
            f"'{cells[row, column]}' is no count; correct it"
        )
    return np.asarray(values)


def _count(text: str) -> float:
    try:
        return 0.0 if plain(text) == "-" else parse_number(text.replace(",", ""))
    except ValueError:
        return np.nan
