"""Putting the report together, and writing it."""

import math
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from inahsim.disk.saving import write_all
from inahsim.errors import InputError
from inahsim.export.regional import region_title
from inahsim.export.selection import Names
from inahsim.figures import palette, tiling
from inahsim.figures.catalogue import further_charts, make_chart, with_region
from inahsim.figures.scales import number
from inahsim.figures.selection import region_part
from inahsim.figures.source import Source, opened
from inahsim.figures.words import Words
from inahsim.report import geometry
from inahsim.report.assumptions import assumption_sheets, limits
from inahsim.report.contents import figures_of, sheets_of
from inahsim.report.findings import comparisons, findings
from inahsim.report.ranking import leading_sources
from inahsim.report.regions import regions_section
from inahsim.report.tie import tie_findings
from inahsim.report.typeface import with_font
from inahsim.results.regions import region_label
from inahsim.shell import quote
from inahsim.store import kinds, paths
from inahsim.store.reports import is_report

if TYPE_CHECKING:
    from inahsim.results import Results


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
        tile_box=geometry.tile_box,
        tiling=tiling,
        number=number,
        isfinite=math.isfinite,
        palette=palette,
        fills=(*palette.KINDS, *palette.GRADES, palette.UNGRADED),
    )
    return environment.get_template("page.html")


def _scope(source: Source, words: Words, case: str) -> str:
    years = source.years("summary", source.cases)
    count, region = len(source.cases), source.results.region_name
    return words(
        "region_scope" if region else "scope",
        region=region_label(region or "", words.lang),
        run=source.results.run_name,
        first=years[0],
        last=years[-1],
        cases=words("one_case" if count == 1 else "many_cases", count=count),
        persons=number(source.results.persons(case), 0),
    )


def _page(source: Source, whole: Source) -> bytes:
    """`whole` is the whole run, of which `source` may be one region."""
    kind, case = source.results.kind, source.cases[0]
    words, of_indices = Words("inahsim.report", source.words.lang, kind), kind == kinds.SENSITIVITY
    sheets = sheets_of(source, case)
    printed = {sheet.name for sheet in sheets}
    shown, folded = figures_of(source)
    charts = {name: make_chart(source, name, case) for name in shown | folded}
    for name, own in further_charts(source).items():
        shown, charts[name] = shown | {name: own.table}, own.make(case)
    charts = {name: with_region(source, chart, case) for name, chart in charts.items()}
    region = source.results.region_name
    costs = charts.get("costs", charts.get("fan_costs"))
    page = _template().render(
        words=words,
        results=source.results,
        title=region_title(source.results, source.results.title, words.lang),
        region=region and region_label(region, words.lang),
        option=f" --region {quote(region)}" if region else "",
        regions=regions_section(source, whole, words),
        tie=[] if of_indices else tie_findings(source, words, case),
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
        limits=limits(whole, words, with_costs=bool(costs and costs.panels), region=region),
        assumptions=assumption_sheets(whole, words, region=region),
    )
    return with_font(page).encode(errors="replace")


def _usual_path(results: "Results", lang: str) -> Path:
    if results.region_name is None:
        return results.folder / paths.REPORTS[lang]
    name = paths.REPORTS[lang].replace("report", region_part(results))
    return results.folder / paths.REGION_REPORTS / name


def write_report(
    results: "Results | str | Path",
    out: str | Path | None = None,
    *,
    lang: str = "en",
    cases: Names = None,
    overwrite: bool = False,
) -> Path:
    """Write the report of a run or its folder, and return its path.

    It goes into the run's folder as report.html or report-ja.html, or for one region as
    regions/NAME.html, unless `out` names a file.
    `cases` are compared, and the first of them is shown in detail. Only an earlier report is
    replaced, unless `overwrite` is set.
    """
    results = opened(results)
    source = Source(results, cases=cases, lang=lang)
    if out is None and source.cases != source.results.cases:
        raise InputError("a report of chosen cases needs a file of its own; name one with --out")
    path = _usual_path(results, lang) if out is None else Path(out).expanduser()
    if path.is_dir() or path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} is no name for a report; give --out a file ending in .html")
    runs_own = path == results.folder / paths.REPORT
    own_reports = [(results.folder / name).resolve() for name in paths.REPORTS.values()]
    if results.region_name and path.resolve() in own_reports:
        raise InputError(f"{path} is the report of the whole run; choose another name")
    if path.exists() and not (overwrite or runs_own or is_report(path)):
        raise InputError(
            f"{path} is not an earlier report; choose another name, or replace it with --overwrite"
        )
    whole = source
    if results.region_name:
        whole = Source(results._whole(), cases=[source.names[c] for c in source.cases], lang=lang)
    write_all({path: _page(source, whole)})
    return path
