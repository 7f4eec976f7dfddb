"""From a run's results to the tables of a paper."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from inahsim.errors import InputError, InputWarning
from inahsim.export.labels import check_language
from inahsim.export.layouts import DIFFERENCES
from inahsim.export.noted import INITIAL_POPULATION, drawn_sheets, initial_sheet, result_sheet
from inahsim.export.regional import LONG_TABLES, is_by_region, region_title
from inahsim.export.selection import ALL, Names, Years, choose_names, choose_years
from inahsim.export.sheet import Sheet
from inahsim.export.writing import choose_format, write_sheets
from inahsim.results.labelling import labelled
from inahsim.results.regions import BY_REGION
from inahsim.store import kinds

if TYPE_CHECKING:
    from inahsim.results import Results


def _table_names(results: Results, tables: Names) -> list[str]:
    known = [*results.table_names, *[INITIAL_POPULATION] * (results.region_name is None)]
    if tables is None:
        return [name for name in known if name not in LONG_TABLES]
    if results.region_name:
        of_whole = [*results._whole().table_names, INITIAL_POPULATION]
        for name in choose_names("table", tables, list(dict.fromkeys([*known, *of_whole]))):
            if name not in known and tables not in (ALL, [ALL]):
                raise InputError(
                    f"the table {name} cannot be had for {results.region_name} alone; "
                    f"leave out --region, or choose from {', '.join(known)}"
                )
    return choose_names("table", tables, known)


def _of_cases(tidy: pd.DataFrame, cases: Sequence[str]) -> pd.DataFrame:
    return pd.concat([tidy[tidy["case"] == case] for case in cases], ignore_index=True)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def paper_sheets(
    results: Results,
    *,
    tables: Names = None,
    years: Years = None,
    cases: Names = None,
    lang: str = "en",
    intervals: bool = False,
    detail: bool = False,
    level: int | None = None,
) -> list[Sheet]:
    """Result tables laid out for print: by default every table, case and table year.

    `detail` adds the sexes, ages and items that the usual layout of a table leaves out.
    A forecast's tables always have intervals, at the `level` of 80 (by default) or 95 percent.
    Tables by region show the last year by default, and have `detail` only if they are named.
    """
    check_language(lang)
    if tables in (DIFFERENCES, [DIFFERENCES]) and len(results.cases) == 1:
        raise InputError("differences need two cases or more: repeat the run with --cases all")
    if tables is None and results.kind == kinds.SENSITIVITY:
        tables = "summary"
    names = _table_names(results, tables)
    results, labels = labelled(results, lang)
    chosen_cases = [labels[case] for case in choose_names("case", cases, list(labels))]
    frames = {
        name: _of_cases(results.estimates(name, level), chosen_cases)
        for name in names
        if name != INITIAL_POPULATION
    }
    usual = sorted(results.table("summary")["year"].unique().tolist())
    known = {year for tidy in frames.values() for year in tidy["year"].unique().tolist()}
    chosen_years = choose_years(years, sorted(known | set(usual)), usual)
    if intervals and all(len(results.seeds[case]) < 2 for case in chosen_cases):
        _warn("one seed gives no intervals; repeat the run with --seeds 10 or more to have them")
    extra = set() if years in ("all", ["all"]) else set(chosen_years) - set(usual)
    if lacking := [name for name, tidy in frames.items() if not extra <= set(tidy["year"])]:
        _warn(
            f"{', '.join(map(str, sorted(extra)))}: not a table year, so absent from "
            f"{', '.join(lacking)}; add it to the run's table_years"
        )

    def sheets_of(name: str) -> Sequence[Sheet | None]:
        if name == INITIAL_POPULATION:
            return [initial_sheet(results, chosen_cases[0], lang)]
        tidy, by_region = frames[name], is_by_region(results, name)
        # A tie has the years of its projection, which need not be table years.
        if years is not None or name.removesuffix(BY_REGION) != "tie":
            tidy = tidy[tidy["year"].isin(chosen_years)]
        if by_region and years is None:
            tidy = tidy[tidy["year"] == tidy.groupby("case")["year"].transform("max")]
        whole = detail and not (by_region and tables is None)
        if results.kind == kinds.RESULTS:
            return [result_sheet(results, name, tidy, lang, intervals, whole)]
        return drawn_sheets(results, name, tidy, lang, level, whole)

    sheets = {name: [sheet for sheet in sheets_of(name) if sheet] for name in names}
    empty = ", ".join(name for name, own in sheets.items() if not own)
    if not any(sheets.values()):
        raise InputError(f"no figures in {empty} for these years and cases: choose others")
    if empty and tables is not None:
        _warn(f"left out {empty}: no figures for these years and cases")
    found = (sheet for own in sheets.values() for sheet in own)
    return [replace(sheet, title=region_title(results, sheet.title, lang)) for sheet in found]


def export(
    results: Results | str | Path,
    out: str | Path,
    *,
    format: str | None = None,
    tables: Names = None,
    years: Years = None,
    cases: Names = None,
    lang: str = "en",
    intervals: bool = False,
    detail: bool = False,
    overwrite: bool = False,
    level: int | None = None,
) -> list[Path]:
    """Write the tables of a run, or of its output folder, and return the files written.

    `format` is csv, xlsx, latex, docx or markdown; by default the suffix of `out` decides.
    """
    from inahsim.results import open_results

    out = Path(out).expanduser()
    format = choose_format(format, out)
    if isinstance(results, str | Path):
        results = open_results(results)
    if format == "csv" and (results.folder / kinds.TABLE_FOLDERS[results.kind]).resolve() in (
        out.resolve(),
        out.resolve().parent,
    ):
        raise InputError(f"{out} is where the run keeps its own tables: choose another folder")
    sheets = paper_sheets(
        results,
        tables=tables,
        years=years,
        cases=cases,
        lang=lang,
        intervals=intervals,
        detail=detail,
        level=level,
    )
    return write_sheets(sheets, format, out, lang, overwrite=overwrite)
