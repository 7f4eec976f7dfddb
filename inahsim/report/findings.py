"""The headline findings, as sentences made from the run's numbers."""

import math
from collections.abc import Iterator, Mapping
from typing import Final, NamedTuple

import numpy as np

from inahsim.figures.chart import Values
from inahsim.figures.scales import number
from inahsim.figures.source import Source
from inahsim.figures.words import Words
from inahsim.results.forecast import POSITIVE
from inahsim.store import kinds


class Indicator(NamedTuple):
    """words.toml has the subject of its sentence under `item`, and the pattern `unit`."""

    item: str
    unit: str = "in_percent"
    decimals: int = 1
    table: str = "summary"


class Finding(NamedTuple):
    topic: str
    text: str


_POPULATION: Final = Indicator("population_m", "in_people")
_TOPICS: Final[Mapping[str, tuple[Indicator, ...]]] = {
    "people": (_POPULATION, Indicator("pct_65")),
    "households": (Indicator("households_m", "in_households"), Indicator("pct_one_person")),
    "old_age": (Indicator("pct_65_with_child"), Indicator("pct_65_alone")),
    "care": (Indicator("pct_65_level_3"), Indicator("pct_65_institution")),
    "kin": (Indicator("parents_per_person_60_64", "in_people", decimals=2),),
    "costs": (
        Indicator("medical", "in_trillion_yen", table="costs"),
        Indicator("care_by_level", "in_trillion_yen", table="costs"),
    ),
}
_COMPARED: Final = {
    "people": _POPULATION,
    "ageing": Indicator("pct_65", "points", decimals=2),
    "with_child": Indicator("pct_65_with_child", "points", decimals=2),
    "in_institutions": Indicator("pct_65_institution", "points", decimals=2),
}
# Japanese counts in 万 (ten thousand) and 億 (ten thousand 万).
_MYRIAD: Final = 10_000


def _amount(
    words: Words, indicator: Indicator, value: float, size: float, *, signed: bool = False
) -> str:
    """A value without its unit. Millions are written to suit the largest in the sentence."""
    if not indicator.item.endswith("_m"):
        return number(value, indicator.decimals, signed=signed)
    if size < 1:
        return number(value * 1e6, 0, signed=signed)
    if words.lang == "ja" and math.isfinite(value):
        myriads = round(value * 1e6 / _MYRIAD)
        if myriads < _MYRIAD or signed:
            return f"{number(myriads, 0, signed=signed)}万"
        return f"{myriads // _MYRIAD}億{myriads % _MYRIAD:,}万".replace("億0万", "億")
    return f"{number(value, 1 if size >= 10 else 2, signed=signed)} million"


def rough(millions: float) -> float:
    """To three digits, if it is under a million and would be written out to the last person."""
    return float(f"{millions:.3g}") if math.isfinite(millions) and abs(millions) < 1 else millions


def head_count(words: Words, millions: float) -> str:
    return words(_POPULATION.unit, value=_amount(words, _POPULATION, rough(millions), millions))


def _sentence(source: Source, words: Words, case: str, indicator: Indicator) -> str:
    """From the first year to the last in which the indicator is defined."""
    if not source.results.has_table(indicator.table):
        return ""
    years = source.years(indicator.table, [case])
    cells = source.cells(indicator.table, ("case", [case]), ("year", years), item=indicator.item)
    if source.results.region_name and indicator.item.endswith("_m"):
        mean, low, high = map(np.vectorize(rough), cells[:3])
        cells = cells._replace(mean=mean, low=low, high=high)
    known = [pair for pair in zip(years, cells.mean[0], strict=True) if math.isfinite(pair[1])]
    if len(known) < 2:
        return ""
    (first_year, first), (last_year, last) = known[0], known[-1]
    start, end = (
        words(indicator.unit, value=_amount(words, indicator, value, max(first, last)))
        for value in (first, last)
    )
    kind = "share" if indicator.unit == "in_percent" else "amount"
    course = "same" if start == end else f"{kind}_rises" if last > first else f"{kind}_falls"
    at = years.index(last_year)
    if source.results.kind == kinds.FORECAST and cells.low[0, at] < cells.high[0, at]:
        bounds = cells.low[0, at], cells.high[0, at]
        low, high = (_amount(words, indicator, value, max(first, last)) for value in bounds)
        end = words("with_interval", value=end, low=low, high=high)
        course = course.replace("same", f"{kind}_rises" if last > first else f"{kind}_falls")
    subject = words(indicator.item)
    return words(course, subject=subject, start=start, end=end, first=first_year, last=last_year)


def findings(source: Source, words: Words, case: str) -> list[Finding]:
    found = (
        Finding(words(topic), words.join(*(_sentence(source, words, case, i) for i in indicators)))
        for topic, indicators in _TOPICS.items()
    )
    return [finding for finding in found if finding.text]


def _extremes(differences: Values) -> Iterator[tuple[int, str]]:
    alone = len(differences) == 1
    if np.nanmax(differences) > 0:
        yield int(np.nanargmax(differences)), "only" if alone else "above"
    if np.nanmin(differences) < 0:
        yield int(np.nanargmin(differences)), "only" if alone else "below"


def _difference(
    words: Words, indicator: Indicator, side: str, case: str, estimate: Values, size: float
) -> str:
    """`estimate` holds the difference, its bounds, and for a forecast its chance of being above."""
    _, low, high, chance = estimate
    amounts = (_amount(words, indicator, value, size, signed=True) for value in estimate[:3])
    gap, start, end = amounts
    said = words(side, case=case, gap=words(indicator.unit, value=gap))
    if math.isfinite(chance):
        return words("chance", said=said, low=start, high=end, percent=number(100 * chance, 0))
    if math.isnan(low):
        return words("untested", said=said)
    return words("noise" if low <= 0 <= high else "clear", said=said, low=start, high=end)


def _chances(source: Source, items: list[str], cases: list[str], year: int) -> Values:
    """[item, case]. Only a forecast has them."""
    table = source.table("differences").reindex(columns=["item", "case", "year", POSITIVE])
    by_cell = table[table["year"] == year].pivot(index="item", columns="case", values=POSITIVE)
    return by_cell.reindex(index=items, columns=cases).to_numpy(float)


def comparisons(source: Source, words: Words) -> tuple[int, list[Finding]] | None:
    """The last year, and for some indicators the cases furthest from the reference."""
    cases = [case for case in source.cases if case != source.reference]
    years = source.last_years("differences", cases) if cases else []
    if not years:
        return None
    items = [indicator.item for indicator in _COMPARED.values()]
    cells = source.cells("differences", ("item", items), ("case", cases), year=years[-1])
    people = source.cells("summary", ("item", [_POPULATION.item]), ("case", cases), year=years[-1])
    # A difference gets one more decimal than the population that it is part of.
    size = min(float(np.nan_to_num(people.mean).max()), 1.0)
    found = []
    chances = _chances(source, items, cases, years[-1])
    by_item = np.stack([cells.mean, cells.low, cells.high, chances], axis=-1)
    for (topic, indicator), estimates in zip(_COMPARED.items(), by_item, strict=True):
        if np.isfinite(mean := estimates[:, 0]).any():
            sentences = (
                _difference(words, indicator, side, cases[i], estimates[i], size)
                for i, side in _extremes(mean)
            )
            found.append(Finding(words(topic), words.join(*sentences) or words("no_difference")))
    return years[-1], found
