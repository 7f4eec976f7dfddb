"""The figures by name."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from inahsim.export.regional import is_by_region, region_note, region_title
from inahsim.figures import comparisons, fans, portraits, ranking
from inahsim.figures.chart import Chart
from inahsim.figures.regional import regional_charts
from inahsim.figures.requested import Requested, requested_charts
from inahsim.figures.source import Source
from inahsim.results import Results
from inahsim.results.regions import region_label
from inahsim.store import kinds
from inahsim.store.draws import DRAWN

OF_ALL_CASES: Final[dict[str, Callable[[Source], Chart]]] = {
    "population": comparisons.population,
    "indicators": comparisons.indicators,
    "costs": comparisons.costs,
    "differences": comparisons.differences,
}
OF_ONE_CASE: Final[dict[str, Callable[[Source, str], Chart]]] = {
    "pyramid_marital": portraits.pyramid_marital,
    "pyramid_care": portraits.pyramid_care,
    "household_types": portraits.household_types,
    "living_arrangements": portraits.living_arrangements,
    "living_with_child": portraits.living_with_child,
    "parents": portraits.parents,
}
NAMES: Final = (*OF_ALL_CASES, *OF_ONE_CASE)
_OF_INDICES: Final[dict[str, Callable[[Source, str], Chart]]] = {
    "sources": ranking.sources,
    "sources_by_year": ranking.sources_by_year,
}
# Medians do not add up, so a forecast has fans in place of stacked bars.
_UNSTACKED: Final = ("living_with_child", "parents")
_NATIONAL: Final = ("costs", "parents")


def names_for(results: Results) -> tuple[str, ...]:
    if results.kind == kinds.SENSITIVITY:
        return tuple(_OF_INDICES)
    lacking = _NATIONAL if results.region_name else ()
    if results.kind == kinds.RESULTS:
        return tuple(name for name in NAMES if name not in lacking)
    tables = [name for name in (*results.table_names, DRAWN) if results.has_table(name)]
    # A fan cannot show a table with a row for each region.
    tables = [name for name in tables if name != "destinations" and not is_by_region(results, name)]
    plain = (name for name in (*OF_ALL_CASES, *_UNSTACKED) if name not in lacking)
    return (*plain, *(fans.PREFIX + name for name in tables))


def further_charts(source: Source) -> dict[str, Requested]:
    """Those of the tables that the run made on request, by names that no shipped one has."""
    if source.results.kind != kinds.RESULTS:
        return {}
    taken = {*NAMES, *regional_charts(source)}
    return {"table_" * (n in taken) + n: chart for n, chart in requested_charts(source).items()}


def make_chart(source: Source, name: str, case: str) -> Chart:
    """The named chart, which has no panels if the run has no numbers for it."""
    if name in OF_ALL_CASES:
        return OF_ALL_CASES[name](source)
    if name.startswith(fans.PREFIX):
        return fans.fan(source, name.removeprefix(fans.PREFIX), case)
    return (OF_ONE_CASE | _OF_INDICES)[name](source, case)


def with_region(source: Source, chart: Chart, case: str) -> Chart:
    """Under the region's name and with its size, if the chart is of one region."""
    results, lang = source.results, source.words.lang
    if results.region_name is None:
        return chart
    return replace(
        chart,
        title=region_title(results, chart.title, lang),
        caption=source.words.join(region_note(results, case, lang), chart.caption),
        region=region_label(results.region_name, lang),
    )
