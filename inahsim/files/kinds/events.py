"""Rates of birth, marriage and divorce."""

import re
from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.files import meaning
from inahsim.files.account import ignoring
from inahsim.files.ages import split_counts
from inahsim.files.fields import Printed
from inahsim.files.kinds import scales
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.plausible import check_couples, check_fertility, check_smooth, check_tfr
from inahsim.files.kinds.reading import read_rows
from inahsim.files.kinds.source import AGE, SEX, YEAR, Source, by_single_age, number, side_by_side
from inahsim.files.words import ALL, quoted

_COUNTS: Final = re.compile(r"数|(?i:number|count|^births$)")
_AT_RISK: Final = {
    "first_marriage": "never-married person",
    "remarriage": "widowed or divorced person",
    "rate": "married woman",
}
_LEAST_SMOOTH_RATE: Final = 0.005
# Where a band such as "19 and under" really begins.
_YOUNGEST: Final = 15
_YOUNGEST_MOTHER: Final = 12
# Assumed limits of any real population: its TFR, and the births a year to women of one band.
_LOWEST_TFR: Final = 0.6
_HIGHEST_YEARLY_RATE: Final = 0.42
_HIGHEST_TFR: Final = 15
_ROUNDING_OF_TFR: Final = 0.02


def _closed(bands: Bands, youngest: int) -> NDArray[np.int64]:
    edges = bands.edges.copy()
    if edges[0] == 0 and len(edges) > 1 and edges[1] > _YOUNGEST_MOTHER:
        edges[0] = _YOUNGEST if edges[1] > _YOUNGEST else min(youngest, edges[1] - 1)
    return edges


def _rates(bands: Bands) -> tuple[int, NDArray[np.float64]]:
    """Each band keeps its mean rate; an open band has its rate at every age."""
    edges = _closed(bands, _YOUNGEST)
    rates = split_counts(edges, bands.values * np.diff(edges)) if bands.values.size else np.zeros(0)
    if bands.open_value is not None:
        rates = np.append(rates, np.full(max(AGE_LIMIT - edges[-1], 0), bands.open_value))
    return int(edges[0]), np.minimum(rates, 1)[: max(AGE_LIMIT - edges[0], 0)]


def _birth_bands(bands: Bands) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """An open band of mothers is taken to be as wide as the one before it."""
    edges = _closed(bands, _YOUNGEST_MOTHER)
    if bands.open_value is None:
        return edges, bands.values
    width = edges[-1] - edges[-2] if len(edges) > 1 else 1
    end = max(min(edges[-1] + width, AGE_LIMIT), edges[-1] + 1)
    return np.append(edges, end), np.append(bands.values, bands.open_value)


def _births(are_sums: bool, bands: Bands) -> tuple[int, NDArray[np.float64]]:
    edges, values = _birth_bands(bands)
    return int(edges[0]), split_counts(edges, values if are_sums else values * np.diff(edges))


def _are_sums(source: Source, groups: list[Bands], given: str | None) -> bool:
    """Whether a band's value is the sum of its ages' rates, as in Japan's vital statistics."""
    if given is not None:
        if given not in ("mean", "sum"):
            raise source.error("--where bands must be mean or sum")
        return given == "sum"
    doubtful = []
    for bands in groups:
        edges, values = _birth_bands(bands)
        as_sums, as_means = values.sum(), values @ np.diff(edges)
        if as_means - as_sums > _ROUNDING_OF_TFR:
            if bands.total is not None and abs(bands.total - as_sums) < _ROUNDING_OF_TFR:
                return True
            if as_sums < _LOWEST_TFR or values.max() > _HIGHEST_YEARLY_RATE:
                return bool(as_sums >= _LOWEST_TFR)
            doubtful.append((bands.name, as_means, as_sums))
    if doubtful:
        name, as_means, as_sums = doubtful[0]
        raise source.error(
            f"the bands of {name} could hold yearly rates (a TFR of {as_means:.2f}) or sums over "
            f"their ages ({as_sums:.2f}); say which with --where bands=mean or --where bands=sum"
        )
    return False


def _of_women(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    if "sex" not in frame:
        return frame
    if (frame["sex"] == "male").all():
        raise source.error("the rates are by the man's age; give them by the woman's")
    return source.without(frame, frame["sex"] == "male", "rates of men")


def _check_size(source: Source, frame: pd.DataFrame, name: str, most: float) -> None:
    unit = None
    if not (_COUNTS.search(source.wording(name)) or name in source.attrs["scaled"]):
        # A table's rates are all in one unit, which their highest shows best.
        unit = scales.unit_of_events(frame.select_dtypes(float).max().max())
    source.check(frame, name, most, scales.advice(unit))


def fertility(source: Source) -> pd.DataFrame:
    name, given = "births_per_woman", source.where.pop("bands", None)
    rate = number(name, "all_orders", "births_per_1000_women", "births", "rate", required=True)
    printed = Printed("tfr", "number", required=False, blanks=True)
    frame = read_rows(source, YEAR, replace(SEX, required=False), AGE, rate, printed)
    frame = _of_women(source, frame)
    source.require_periods(name)
    if said := source.says(name, meaning.is_of_wives):
        raise source.error(
            f"{quoted(said)} is per married woman; give births per woman, married or not"
        )
    if "tfr" in frame:
        for cells in frame[frame["age"] == ALL].dropna(subset="tfr").to_dict("records"):
            source.printed["tfr", cells.get("year")] = cells["tfr"]
        frame = frame[(frame["age"] != ALL) | frame[name].notna()].drop(columns="tfr")
        ignoring(source.attrs, ["tfr"])
    groups = source.bands(frame, name, may_be_open=False)
    is_banded = any((np.diff(_birth_bands(bands)[0]) > 1).any() for bands in groups)
    _check_size(source, frame[frame["age"] != ALL], name, 3 if is_banded else 1)
    are_sums = _are_sums(source, groups, given)
    if is_banded:
        source.remark(f"a band's value is the {'sum' if are_sums else 'mean'} of its ages' rates")
    rates = [_births(are_sums, bands) for bands in groups]
    check_fertility(source, groups, rates)
    check_smooth(source, groups, _LEAST_SMOOTH_RATE, counts=False)
    return by_single_age(groups, name, rates).drop(columns="sex")


def tfr(source: Source) -> pd.DataFrame:
    frame = read_rows(source, replace(YEAR, required=True), number("tfr", required=True))
    source.require_periods("tfr")
    source.check(frame, "tfr", _HIGHEST_TFR, "give children per woman, such as 1.39")
    frame = source.known(frame, "tfr").sort_values("year")
    check_tfr(source, frame["year"].to_numpy(), frame["tfr"].to_numpy())
    return frame.astype({"year": "Int64"})


def _split_rates(source: Source, frame: pd.DataFrame, name: str) -> pd.DataFrame:
    if said := source.says(name, meaning.is_per_head):
        raise source.error(
            f"{quoted(said)} is per head of population, but the model needs the rate per "
            f"{_AT_RISK[name]}; divide it by their share of the population at each age, and head "
            f"the column {quoted(name)}"
        )
    _check_size(source, frame, name, 1)
    groups = source.bands(frame, name)
    rates = [_rates(bands) for bands in groups]
    check_couples(source, name, groups, rates)
    check_smooth(source, groups, _LEAST_SMOOTH_RATE, counts=False)
    return by_single_age(groups, name, rates)


def marriage(source: Source) -> pd.DataFrame:
    names = ("first_marriage", "remarriage")
    frame = read_rows(source, YEAR, SEX, AGE, *(number(name, required=True) for name in names))
    return side_by_side(*(_split_rates(source, frame, name) for name in names))


def divorce(source: Source) -> pd.DataFrame:
    rate = number("rate", "divorce", "divorce_rate", "離婚率", "有配偶離婚率", required=True)
    frame = _of_women(source, read_rows(source, YEAR, replace(SEX, required=False), AGE, rate))
    return _split_rates(source, frame, "rate").drop(columns="sex")
