"""Putting the report together, and writing it."""

import math
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Final

import jinja2

from inahsim.disk.saving import write_all
from inahsim.errors import InputError, InputWarning
from inahsim.export import paper_sheets
from inahsim.export.selection import Names
from inahsim.export.sheet import Sheet
from inahsim.figures import palette
from inahsim.figures.catalogue import further_charts, make_chart, names_for
from inahsim.figures.fans import PREFIX as FAN
from inahsim.figures.scales import number
from inahsim.figures.source import Source, opened
from inahsim.figures.words import Words
from inahsim.report import geometry
from inahsim.report.assumptions import assumption_sheets, limits
from inahsim.report.findings import comparisons, findings
from inahsim.report.ranking import leading_sources
from inahsim.report.typeface import with_font
from inahsim.store import kinds, paths
from inahsim.store.reports import is_report

if TYPE_CHECKING:
    from inahsim.results import Results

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


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("inahsim.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        across=geometry.across,
        down=geometry.down,
        line_path=geometry.line_path,
        band_path=geometry.band_path,
        segments=geometry.segments,
        number=number,
        isfinite=math.isfinite,
        palette=palette,
        fills=(*palette.KINDS, *palette.GRADES, palette.UNGRADED),
    )
    return environment.get_template("page.html")


def _sheets(source: Source, case: str) -> list[Sheet]:
    """The main indicators of every case, then the other tables of one."""
    results = source.results
    several = len(source.cases) > 1
    own = [name for name in results.table_names if name not in _TABLES_OF_ALL_CASES]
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
        sheets += make(tables=whole, cases=[case], years=years)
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


def _figures(source: Source) -> tuple[dict[str, str], dict[str, str]]:
    """Those that are shown and those that are folded away, each with the table of its numbers."""
    names = names_for(source.results)
    if source.results.kind == kinds.RESULTS:
        return _FIGURES, {}
    if source.results.kind == kinds.SENSITIVITY:
        return dict.fromkeys(names, "summary"), {}
    fans = {name: name.removeprefix(FAN) for name in names if name.startswith(FAN)}
    shown = {name: fans.pop(name) for name in _FIRST_FANS if name in fans}
    compared = ("population", "indicators", "differences") if len(source.cases) > 1 else ()
    return shown | {name: _FIGURES[name] for name in compared}, fans


def _scope(source: Source, words: Words, case: str) -> str:
    years = source.years("summary", source.cases)
    count = len(source.cases)
    return words(
        "scope",
        run=source.results.run_name,
        first=years[0],
        last=years[-1],
        cases=words("one_case" if count == 1 else "many_cases", count=count),
        persons=number(source.results.persons(case), 0),
    )


def _page(source: Source) -> bytes:
    kind, case = source.results.kind, source.cases[0]
    words, of_indices = Words("inahsim.report", source.words.lang, kind), kind == kinds.SENSITIVITY
    sheets = _sheets(source, case)
    printed = {sheet.name for sheet in sheets}
    shown, folded = _figures(source)
    charts = {name: make_chart(source, name, case) for name in shown | folded}
    for name, own in further_charts(source).items():
        shown, charts[name] = shown | {name: own.table}, own.make(case)
    costs = charts.get("costs", charts.get("fan_costs"))
    page = _template().render(
        words=words,
        results=source.results,
        case=case,
        reference=source.reference,
        scope=_scope(source, words, case),
        seeds_note="" if of_indices else source.seeds_note([case]),
        findings=leading_sources(source, case) if of_indices else findings(source, words, case),
        comparisons=None if of_indices else comparisons(source, words),
        figures=[
            (name, charts[name], table if table in printed else None)
            for name, table in (shown | folded).items()
            if charts[name].panels
        ],
        unfolded=sum(bool(charts[name].panels) for name in shown),
        sheets=sheets,
        limits=limits(source, words, with_costs=bool(costs and costs.panels)),
        assumptions=assumption_sheets(source, words),
    )
    return with_font(page).encode(errors="replace")


def write_report(
    results: "Results | str | Path",
    out: str | Path | None = None,
    *,
    lang: str = "en",
    cases: Names = None,
    overwrite: bool = False,
) -> Path:
    """Write the report of a run or its folder, and return its path.

    It goes into the run's folder as report.html or report-ja.html unless `out` names a file.
    `cases` are compared, and the first of them is shown in detail. Only an earlier report is
    replaced, unless `overwrite` is set.
    """
    results = opened(results)
    source = Source(results, cases=cases, lang=lang)
    if out is None and source.cases != source.results.cases:
        raise InputError("a report of chosen cases needs a file of its own; name one with --out")
    path = results.folder / paths.REPORTS[lang] if out is None else Path(out).expanduser()
    if path.is_dir() or path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} is no name for a report; give --out a file ending in .html")
    runs_own = path == results.folder / paths.REPORT
    if path.exists() and not (overwrite or runs_own or is_report(path)):
        raise InputError(
            f"{path} is not an earlier report; choose another name, or replace it with --overwrite"
        )
    write_all({path: _page(source)})
    return path
