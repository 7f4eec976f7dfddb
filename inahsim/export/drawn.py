"""What the tables of forecasts and sensitivity analyses print that a run's do not."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Final

import pandas as pd

from inahsim.export.labels import label, phrase, source_label, title
from inahsim.export.layouts import DIFFERENCES, Layout, with_unit
from inahsim.export.sheet import Column, Sheet
from inahsim.export.widening import widen
from inahsim.results import Forecast
from inahsim.results.drawn import Drawn
from inahsim.results.forecast import LEVELS, POSITIVE

# For the labels that carry a unit of their own.
_WITHOUT_UNIT: Final = {"population_m": "population", "households_m": "household_count"}


def span(counts: Iterable[int]) -> str:
    """One count, or the least and the most."""
    least, *others = sorted(set(counts))
    return f"{least:,}–{others[-1]:,}" if others else f"{least:,}"


def draw_counts(forecast: Forecast, cases: Sequence[str], reference: str | None = None) -> str:
    shared = set(forecast.seeds[reference]) if reference else None
    own = (set(forecast.seeds[case]) for case in cases)
    return span(len(draws & shared if shared else draws) for draws in own)


def covered(results: Drawn, cases: Sequence[str], lang: str) -> str:
    """The sources of uncertainty in any of these cases, as part of a sentence."""
    sources = dict.fromkeys(source for case in cases for source in results.sources(case))
    names = (source_label(source, lang, within_sentence=True) for source in sources)
    return phrase("list_joint", lang).join(names)


def forecast_sheets(
    forecast: Forecast, tidy: pd.DataFrame, layout: Layout, lang: str, level: int
) -> list[Sheet]:
    """A table's medians and intervals. Differences are followed by their chances of being positive.

    Each sheet's note is left for the caller to open and to close.
    """
    cases = list(tidy["case"].unique())
    reference = forecast.cases[0] if layout.table == DIFFERENCES else None
    count = draw_counts(forecast, cases, reference)
    opening = [
        layout.sentence(lang),
        phrase("note_case", lang, case=cases[0]) * (len(cases) == 1),
        phrase("note_shared_draws", lang, case=reference) * bool(reference),
    ]

    def note(*sentences: str) -> str:
        return phrase("sentence_joint", lang).join(filter(None, [*opening, *sentences]))

    sources = covered(forecast, [reference, *cases] if reference else cases, lang)
    kind = phrase("note_forecast_intervals", lang, level=level, sources=sources)
    marks = layout.mark_note(lang) * bool(tidy["marked"].any())
    said = note(phrase("note_draws", lang, count=count), kind, marks)
    sheet = widen(tidy, layout, lang=lang, intervals=True, note=said)
    sheets = [replace(sheet, statistics=("median", *LEVELS[level]))]
    if reference:
        items = {
            key: replace(
                each, name=_WITHOUT_UNIT.get(each.name, each.name), decimals=0, unit="", scale=1
            )
            for key, each in layout.items.items()
        }
        differs = (tidy["p2.5"] != 0) | (tidy["p97.5"] != 0)
        chances = widen(
            tidy.assign(mean=100 * tidy[POSITIVE].where(differs)),
            replace(layout, items=items, decimals=0),
            lang=lang,
            intervals=False,
            note=note(phrase("note_share_of_draws", lang, count=count)),
        )
        heading = with_unit(title(POSITIVE, lang), "percent", lang)
        sheets.append(replace(chances, name=POSITIVE, title=heading))
    return sheets


def sobol_sheets(tidy: pd.DataFrame, layout: Layout, lang: str) -> list[Sheet]:
    """For each figure that varies, its sources from the largest down."""
    tidy = tidy[tidy["total"].notna()]
    if tidy.empty:
        return []
    names = list(tidy.columns)
    keys = names[tidy["case"].nunique() == 1 : names.index("item") + 1]
    figure = tidy.groupby(keys, sort=False).ngroup()
    tidy = tidy.assign(figure=figure).sort_values(["figure", "total"], ascending=[True, False])

    def key_cell(key: str, value: object) -> str | int:
        if key == "item":
            return layout.heading(str(value), lang)
        return int(str(value)) if key == "year" else layout.value(key, str(value), lang)

    def column(index: str) -> Column:
        values, low, high = (100 * tidy[index + end] for end in ("", "_low", "_high"))
        header = (with_unit(label(f"{index}_index", lang), "percent", lang),)
        bounds = tuple(zip(low, high, strict=True))
        return Column(header=header, values=tuple(values), decimals=0, intervals=bounds)

    rows = zip(tidy[keys].to_numpy().tolist(), tidy["source"], strict=True)
    sentences = (
        phrase("note_case", lang, case=tidy["case"].iloc[0]) * ("case" not in keys),
        phrase("note_sobol", lang, count=span(tidy["draws"])),
    )
    sheet = Sheet(
        name=layout.table,
        title=phrase("sobol_title", lang, title=layout.title(lang)),
        stub_headers=(
            *(layout.key(key, lang) for key in keys),
            label("source_of_uncertainty", lang),
        ),
        stub=tuple((*map(key_cell, keys, row), source_label(each, lang)) for row, each in rows),
        columns=(column("total"), column("first")),
        note=phrase("sentence_joint", lang).join(filter(None, sentences)),
        statistics=("estimate", "low", "high"),
    )
    return [sheet]
