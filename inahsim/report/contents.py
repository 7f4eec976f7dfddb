"""Which figures and tables a report has."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Final

from inahsim.errors import InputError, InputWarning
from inahsim.export import paper_sheets
from inahsim.export.regional import is_by_region
from inahsim.export.sheet import Sheet
from inahsim.figures.catalogue import names_for
from inahsim.figures.fans import PREFIX as FAN
from inahsim.figures.source import Source
from inahsim.report.tie import TIE
from inahsim.store import kinds

# The figures in the order of the page, each with the table that holds its numbers.
_FIGURES: Final = {
    "population": "population",
    "pyramid_marital": "pyramid",
    "pyramid_care": "care_levels",
    "household_types": "households",
    "living_arrangements": "living_arrangements",
    "living_with_child": "living_with_child",
    "indicators": "summary",
    "parents": "parents",
    "costs": "costs",
    "differences": "differences",
}
# A forecast shows these, and folds its other fans away.
_FIRST_FANS: Final = ("fan_summary", "fan_households", "fan_events", "fan_drawn_settings")
_TABLES_OF_ALL_CASES: Final = ("summary", "differences")
# A longer table of the user's is printed for the last year alone, or else left to its file.
_MOST_ROWS: Final = 1500


def sheets_of(source: Source, case: str) -> list[Sheet]:
    """The main indicators of every case, then the other tables of one."""
    results = source.results
    several = len(source.cases) > 1
    own = [name for name in results.table_names if name not in _TABLES_OF_ALL_CASES]
    own = [name for name in own if not is_by_region(results, name)]
    years = source.spaced_years([case])
    make = partial(paper_sheets, results, lang=source.words.lang)
    of_all = partial(make, cases=source.cases, years=source.three_years(case) if several else years)
    with warnings.catch_warnings():
        # These would be of empty tables and missing intervals, which nobody asked for by name.
        warnings.simplefilter("ignore", InputWarning)
        if results.kind == kinds.SENSITIVITY:
            return _if_any(partial(make, cases=source.cases, years=source.three_years(case)))
        # Among several cases, the intervals that matter are those of the differences.
        sheets = of_all(tables=["summary"], intervals=not several)
        if source.cases != [source.reference]:
            sheets += of_all(tables=["differences"], intervals=True)
        cells = {name: _cells(source, name) for name in own}
        whole = [name for name in own if cells[name] * len(years) <= _MOST_ROWS]
        sheets += make(tables=[name for name in whole if name != TIE], cases=[case], years=years)
        if case in results._having(TIE):
            sheets += make(tables=[TIE], cases=[case])
        if last := [name for name in own if name not in whole and cells[name] <= _MOST_ROWS]:
            sheets += make(tables=["summary", *last], cases=[case], years=years[-1:])[1:]
        return sheets


def _cells(source: Source, table: str) -> int:
    """Of a declared table in one year. The shipped ones all fit the page."""
    own = source.results.describe(table).declared
    return math.prod(len(sorting.labels) + 1 for sorting in own.by.values()) if own else 0


def _if_any(sheets: Callable[[], list[Sheet]]) -> list[Sheet]:
    """An analysis that was cut short may have no indices yet."""
    try:
        return sheets()
    except InputError:
        return []


def figures_of(source: Source) -> tuple[dict[str, str], dict[str, str]]:
    """Those that are shown and those that are folded away, each with the table of its numbers."""
    names = names_for(source.results)
    if source.results.kind == kinds.RESULTS:
        return {name: table for name, table in _FIGURES.items() if name in names}, {}
    if source.results.kind == kinds.SENSITIVITY:
        return dict.fromkeys(names, "summary"), {}
    fans = {name: name.removeprefix(FAN) for name in names if name.startswith(FAN)}
    shown = {name: fans.pop(name) for name in _FIRST_FANS if name in fans}
    compared = ("population", "indicators", "differences") if len(source.cases) > 1 else ()
    return shown | {name: _FIGURES[name] for name in compared}, fans
