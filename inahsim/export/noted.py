"""One result table as sheets, with the note that says what its figures rest on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from inahsim.export.drawn import forecast_sheets, sobol_sheets
from inahsim.export.labels import age_label, label, phrase, title
from inahsim.export.layouts import DIFFERENCES, with_unit
from inahsim.export.regional import layout_in, region_note
from inahsim.export.sheet import Sheet, from_frame
from inahsim.export.widening import printable, widen
from inahsim.results import Forecast
from inahsim.results.forecast import USUAL_LEVEL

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


def drawn_sheets(
    results: Results, name: str, tidy: pd.DataFrame, lang: str, level: int | None, detail: bool
) -> list[Sheet]:
    """Those of a forecast or a sensitivity analysis, which always have their intervals."""
    layout = layout_in(results, name, detail=detail)
    whose = "" if tidy.empty else region_note(results, tidy["case"].iloc[0], lang)
    if not isinstance(results, Forecast):
        sheets = sobol_sheets(tidy, layout, lang)
    elif (tidy := printable(tidy, layout)).empty:
        sheets = []
    else:
        sheets = forecast_sheets(results, tidy, layout, lang, level or USUAL_LEVEL)
    return [replace(sheet, note=_note(results, [whose, sheet.note], lang)) for sheet in sheets]


def result_sheet(
    results: Results, name: str, tidy: pd.DataFrame, lang: str, intervals: bool, detail: bool
) -> Sheet | None:
    layout = layout_in(results, name, detail=detail)
    tidy = printable(tidy, layout)
    if tidy.empty:
        return None
    cases, paired = list(tidy["case"].unique()), name == DIFFERENCES
    intervals = intervals and bool(tidy["low"].notna().any())
    sentences = [
        region_note(results, cases[0], lang),
        layout.sentence(lang),
        phrase("note_case", lang, case=cases[0]) * (len(cases) == 1),
        phrase("note_reference", lang, case=results.cases[0]) * paired,
        _seeds_sentence(results, cases, paired, lang),
        phrase("note_intervals", lang) * intervals,
        layout.mark_note(lang) * bool(tidy["marked"].any()),
    ]
    return widen(tidy, layout, lang=lang, intervals=intervals, note=_note(results, sentences, lang))


def initial_sheet(results: Results, case: str, lang: str) -> Sheet | None:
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
