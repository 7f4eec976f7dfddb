"""The methods' results as plain CSV, or as printed tables in the simulation's formats."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Final

import pandas as pd

from inahsim.care.presenting.words import word
from inahsim.disk.saving import save_new
from inahsim.errors import InputError
from inahsim.export import write_sheets
from inahsim.export.formats import delimited, latex, markdown
from inahsim.export.labels import check_language
from inahsim.export.sheet import Sheet, from_frame
from inahsim.export.writing import SUFFIXES, choose_format

_KEYS: Final = (
    *("area", "year", "sex", "ages_improved", "start_age", "age", "size"),
    *("from", "to", "state", "file", "fate", "first_day", "last_day"),
    *("kind", "method", "mortality_ratio", "prevalence_ratio"),
)
# Decimals to print, by the start of a column's name and then by table.
_COLUMN_DECIMALS: Final = {
    **dict.fromkeys(("population", "level_", "survivors", "exits", "spending", "added"), 0),
    **dict.fromkeys(("person_years", "observed", "expected_deaths"), 0),
    **dict.fromkeys(("pct_", "coverage", "mean_age", "rmse_"), 1),
    **dict.fromkeys(("death_rate", "progression_rate", "exit_rate", "qx", "prevalence"), 4),
    "general_death_rate": 4,
    **{f"{years}_ratio": 3 for years in ("life_expectancy", "independent_years", "care_years")},
    **dict.fromkeys(("variance_", "r2_", "stay_0"), 5),
    "penalty": 8,
}
_TABLE_DECIMALS: Final = {
    **dict.fromkeys(("people", "stocks"), 0),
    **dict.fromkeys(("table", "changes", "gaps", "intensities", "hazards", "factors"), 4),
    **dict.fromkeys(("probabilities", "occupancy", "paths", "moves"), 4),
}


def _ten_digits(value: Any) -> str:
    return f"{value:.0f}" if abs(value) >= 1e9 else f"{value:.10g}"


def to_csv(frame: pd.DataFrame) -> str:
    """Ten digits: enough to read a table back unchanged, and to hide the arithmetic's noise."""
    return frame.to_csv(index=False, float_format=_ten_digits, lineterminator="\n")


def check_request(format: str | None, lang: str, out: Path | None, tables: int) -> str:
    """The format to write. Called before the work, so that a slip costs no time."""
    check_language(lang)
    if out is not None:
        format = choose_format(format or (None if out.suffix else "csv"), out)
        if format == "csv" and tables > 1 and out.suffix.lower() == ".csv":
            raise InputError(f"{out} can hold one table, not {tables}: name a folder")
        return format
    format = format or "csv"
    if format not in SUFFIXES:
        raise InputError(f"{format!r} is not a format: choose from {', '.join(SUFFIXES)}")
    if format in ("xlsx", "docx"):
        raise InputError(f"{format} cannot be printed: name a file with --out")
    if format == "csv" and tables > 1:
        raise InputError(f"a CSV holds one table, not {tables}: name a folder with --out")
    return format


def to_text(tables: Mapping[str, pd.DataFrame], format: str, lang: str) -> str:
    if format != "csv":
        render = latex.render if format == "latex" else markdown.render
        return render(_sheets(tables, lang), lang)
    if lang == "en":
        return to_csv(*tables.values())
    return delimited.render(_sheets(tables, lang)[0], lang)


def write(
    tables: Mapping[str, pd.DataFrame], format: str, lang: str, out: Path, *, overwrite: bool
) -> list[Path]:
    """English CSV is the data as printed, which other commands read. The rest is for people."""
    if (format, lang) != ("csv", "en"):
        return write_sheets(_sheets(tables, lang), format, out, lang, overwrite=overwrite)
    single = out.suffix.lower() == ".csv" and not out.is_dir()
    files = {out if single else out / f"{n}.csv": _encoded(t) for n, t in tables.items()}
    return save_new(files, overwrite=overwrite)


def _encoded(frame: pd.DataFrame) -> bytes:
    """Without a byte-order mark, Japanese Excel would garble the names of areas."""
    text = to_csv(frame)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _sheets(tables: Mapping[str, pd.DataFrame], lang: str) -> list[Sheet]:
    return [_sheet(name, frame, lang) for name, frame in tables.items()]


def _sheet(name: str, frame: pd.DataFrame, lang: str) -> Sheet:
    columns = [str(column) for column in frame.columns]
    usual = _TABLE_DECIMALS.get(name, 2)
    decimals = {
        column: next(
            (n for start, n in _COLUMN_DECIMALS.items() if column.startswith(start)), usual
        )
        for column in columns
        if frame[column].dtype.kind == "f"
    }
    worded = [
        c
        for c in ("from", "to", "state", "reason", "source", "model", "kind", "method")
        if c in frame
    ]
    keys = {*columns, *(str(value) for column in worded for value in frame[column].unique())}
    bounded = [column for column in columns if f"{column}_low" in frame]
    sheet = from_frame(
        frame.drop(columns=[f"{column}_{side}" for column in bounded for side in ("low", "high")]),
        name=name,
        title=word(name, lang, "titles"),
        keys=[column for column in columns if column in _KEYS],
        decimals=decimals,
        lang=lang,
        labels={key: word(key, lang) for key in keys - {"all"}},
    )
    intervals: dict[tuple[str, ...], tuple[tuple[float, float], ...]] = {
        (word(column, lang),): tuple(
            zip(frame[f"{column}_low"], frame[f"{column}_high"], strict=True)
        )
        for column in bounded
    }
    with_bounds = (replace(one, intervals=intervals.get(one.header)) for one in sheet.columns)
    return replace(sheet, columns=tuple(with_bounds))
