"""The report's section on regions: how far they differ, or where one stands among them."""

import math
from typing import Final, NamedTuple

import numpy as np

from inahsim.export import labels, paper_sheets
from inahsim.export.sheet import Sheet
from inahsim.figures import measures
from inahsim.figures.catalogue import with_region
from inahsim.figures.chart import Chart
from inahsim.figures.maps import region_names, smallest_note
from inahsim.figures.regional import DISTANCE, regional_charts
from inahsim.figures.scales import number
from inahsim.figures.source import Source
from inahsim.figures.words import Words
from inahsim.report.findings import Finding
from inahsim.results.regional_indicators import REGIONAL_INDICATORS
from inahsim.results.regions import BY_REGION
from inahsim.store import kinds
from inahsim.tables.groups import ALL

# The maps of these headlines are shown, and the others are folded away.
_SHOWN: Final = ("people", "no_child")


class Group(NamedTuple):
    title: str
    charts: dict[str, Chart]
    shown: bool


class Section(NamedTuple):
    intro: str
    findings: list[Finding]
    groups: list[Group]
    sheets: list[Sheet]


def regions_section(source: Source, whole: Source, words: Words) -> Section | None:
    """`whole` is the whole run, of which `source` may be one region."""
    results, case = whole.results, source.cases[0]
    if results.kind == kinds.SENSITIVITY or case not in results._having(REGIONAL_INDICATORS):
        return None
    year, region = whole.years(REGIONAL_INDICATORS, [case])[-1], source.results.region_name
    regions = measures.headline(whole, "people").regions(whole, case)
    found = [_finding(whole, words, name, case, region) for name in measures.HEADLINES]
    intro = words.join(
        words("among_regions" if region else "across_regions", year=year, count=len(regions)),
        whole.seeds_note([case]),
        words("region_intervals") * (len(results.seeds[case]) > 1),
        words("ranks_vary") if region else smallest_note(whole, case),
    )
    charts = {
        name: with_region(source, chart, case)
        for name, own in regional_charts(source).items()
        if (chart := own.make(case)).panels
    }
    sheets = []
    if region is None:
        tables, several = [REGIONAL_INDICATORS], len(results.seeds[case]) > 1
        sheets = paper_sheets(
            results, tables=tables, cases=[case], lang=words.lang, intervals=several
        )
    return Section(intro, [each for each in found if each.text], _groups(source, charts), sheets)


def _groups(source: Source, charts: dict[str, Chart]) -> list[Group]:
    lang, groups = source.words.lang, []
    for name in measures.HEADLINES:
        own = {key: charts[key] for key in (f"map_{name}", f"trends_{name}") if key in charts}
        groups.append(Group(measures.headline(source, name).title, own, name in _SHOWN))
    for table in (DISTANCE, "moves"):
        own = {key: charts[key] for key in (table, table + BY_REGION) if key in charts}
        groups.append(Group(labels.title(table, lang), own, bool(source.results.region_name)))
    return [group for group in groups if group.charts]


def _finding(whole: Source, words: Words, name: str, case: str, region: str | None) -> Finding:
    measure = measures.headline(whole, name)
    rows, years = [*measure.regions(whole, case), ALL], whole.years(measure.table, [case])[-1:]
    mean, low, high = (values[:, 0] for values in measure.cells(whole, case, rows, years)[:3])
    names, values = region_names(whole, rows), mean[:-1]
    if not np.isfinite(values).any() or (region and math.isnan(mean[rows.index(region)])):
        return Finding(measure.title, "")

    def figure(row: int) -> str:
        value, start, end = (
            number(each[row], 1, signed=name in measures.SINCE_BASE) for each in (mean, low, high)
        )
        value = words("per_1000" if name == "moves" else "in_percent", value=value)
        return (
            words("with_bounds", value=value, low=start, high=end)
            if low[row] < high[row]
            else value
        )

    def said(row: int) -> str:
        return words("region_at", region=names[row], value=figure(row))

    if region:
        row = rows.index(region)
        rank = 1 + int((values > mean[row]).sum())
        text = words("region_rank", own=said(row), rank=rank, count=len(values))
    else:
        top, bottom = said(int(np.nanargmax(values))), said(int(np.nanargmin(values)))
        text = words("region_range", top=top, bottom=bottom)
    # The moves of all regions together cancel out.
    of_whole = words("region_whole", whole=names[-1], value=figure(-1)) * (name != "moves")
    return Finding(measure.title, words.join(text, of_whole))
