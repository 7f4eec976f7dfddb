"""From a run's results to the tables of a paper."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from inahsim.errors import InputError, InputWarning
from inahsim.export.drawn import forecast_sheets, sobol_sheets
from inahsim.export.labels import age_label, check_language, label, phrase, title
from inahsim.export.layouts import DIFFERENCES, with_unit
from inahsim.export.requested import layout_for
from inahsim.export.selection import Names, Years, choose_names, choose_years
from inahsim.export.sheet import Sheet, from_frame
from inahsim.export.widening import printable, widen
from inahsim.export.writing import choose_format, write_sheets
from inahsim.results import Forecast
from inahsim.results.forecast import USUAL_LEVEL
from inahsim.results.labelling import labelled
from inahsim.store import kinds

if TYPE_CHECKING:
    from inahsim.results import Results

INITIAL_POPULATION = "initial_population"


def _seeds_sentence(results: Results, cases: Sequence[str], paired: bool, lang: str) -> str:
    common = set(results.seeds[results.cases[0]])
    seeds = {c: [s for s in results.seeds[c] if not paired or s in common] for c in cases}
    first = seeds[cases[0]]
    if len(first) == 1 and all(own == first for own in seeds.values()):
        return phrase("note_one_seed", lang, seed=first[0])
    if all(len(own) == len(first) for own in seeds.values()):
        return phrase("note_seeds", lang, count=len(first))
    counts = phrase("list_joint", lang).join(f"{case}: {len(own)}" for case, own in seeds.items())
    return phrase("note_uneven_seeds", lang, counts=counts)


def _note(results: Results, sentences: Sequence[str], lang: str) -> str:
    joint = phrase("sentence_joint", lang)
    source = phrase("note_source", lang, version=results.version, run=results.run_name)
    return phrase("note", lang) + joint.join([*filter(None, sentences), source])


def _drawn_sheets(
    results: Results, name: str, tidy: pd.DataFrame, lang: str, level: int | None, detail: bool
) -> list[Sheet]:
    """Those of a forecast or a sensitivity analysis, which always have their intervals."""
    layout = layout_for(name, results.describe(name), detail=detail)
    if not isinstance(results, Forecast):
        sheets = sobol_sheets(tidy, layout, lang)
    elif (tidy := printable(tidy, layout)).empty:
        sheets = []
    else:
        sheets = forecast_sheets(results, tidy, layout, lang, level or USUAL_LEVEL)
    return [replace(sheet, note=_note(results, [sheet.note], lang)) for sheet in sheets]


def _result_sheet(
    results: Results, name: str, tidy: pd.DataFrame, lang: str, intervals: bool, detail: bool
) -> Sheet | None:
    layout = layout_for(name, results.describe(name), detail=detail)
    tidy = printable(tidy, layout)
    if tidy.empty:
        return None
    cases, paired = list(tidy["case"].unique()), name == DIFFERENCES
    intervals = intervals and bool(tidy["low"].notna().any())
    sentences = [
        layout.sentence(lang),
        phrase("note_case", lang, case=cases[0]) * (len(cases) == 1),
        phrase("note_reference", lang, case=results.cases[0]) * paired,
        _seeds_sentence(results, cases, paired, lang),
        phrase("note_intervals", lang) * intervals,
        layout.mark_note(lang) * bool(tidy["marked"].any()),
    ]
    return widen(tidy, layout, lang=lang, intervals=intervals, note=_note(results, sentences, lang))


def _initial_sheet(results: Results, case: str, lang: str) -> Sheet | None:
    report = results.initial_population(case).dropna(axis="columns", how="all")
    if report.empty:
        return None

    def worded(item: str) -> str:
        """An item such as "male 20-24 never_married", word by word."""
        words = [age_label(w, lang) if w[0].isdigit() else label(w, lang) for w in item.split()]
        return phrase("list_joint", lang).join(words)

    return from_frame(
        report.assign(item=report["item"].map(worded)),
        name=INITIAL_POPULATION,
        title=with_unit(title(INITIAL_POPULATION, lang), "percent", lang),
        keys=["group", "item"],
        note=_note(results, [phrase("note_case", lang, case=case)], lang),
        lang=lang,
    )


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
    """
    check_language(lang)
    if tables in (DIFFERENCES, [DIFFERENCES]) and len(results.cases) == 1:
        raise InputError("differences need two cases or more: repeat the run with --cases all")
    if tables is None and results.kind == kinds.SENSITIVITY:
        tables = "summary"
    names = choose_names("table", tables, [*results.table_names, INITIAL_POPULATION])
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
            return [_initial_sheet(results, chosen_cases[0], lang)]
        tidy = frames[name][frames[name]["year"].isin(chosen_years)]
        if results.kind == kinds.RESULTS:
            return [_result_sheet(results, name, tidy, lang, intervals, detail)]
        return _drawn_sheets(results, name, tidy, lang, level, detail)

    sheets = {name: [sheet for sheet in sheets_of(name) if sheet] for name in names}
    empty = ", ".join(name for name, own in sheets.items() if not own)
    if not any(sheets.values()):
        raise InputError(f"no figures in {empty} for these years and cases: choose others")
    if empty and tables is not None:
        _warn(f"left out {empty}: no figures for these years and cases")
    return [sheet for own in sheets.values() for sheet in own]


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
