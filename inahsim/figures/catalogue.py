"""The figures by name."""

from collections.abc import Callable
from typing import Final

from inahsim.figures import comparisons, portraits
from inahsim.figures.chart import Chart
from inahsim.figures.source import Source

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


def make_chart(source: Source, name: str, case: str) -> Chart:
    """The named chart, which has no panels if the run has no numbers for it."""
    return OF_ALL_CASES[name](source) if name in OF_ALL_CASES else OF_ONE_CASE[name](source, case)
