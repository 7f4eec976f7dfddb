"""The second line of defence: does what was read look like a real population's table?

The limits are assumed. They are wide enough for any nation since 1800, so a warning most often
means that a unit, a measure or a cell is not what it was taken for.
"""

from collections.abc import Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.files.ages import age_label
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.source import Source

Floats = NDArray[np.float64]

TFR: Final = (0.6, 9.0)
_MOTHERS_AGE: Final = (21, 37)
_TFR_LEAP: Final = 1.6
_TFR_ROUNDING: Final = 0.05
# A value is a spike if it is this many times both its neighbours, or as far below them, in a table
# whose other ages are mostly within `_SMOOTH` of theirs.
_SPIKE: Final = 4
_SMOOTH: Final = 0.12
_LAST_SMOOTH_AGE: Final = 90
_LEAST_AGES: Final = 6
_OLD_AGE: Final = 65
_OLD_MIGRANTS: Final = 0.15
_MARRYING_AGES: Final = (20, 50)
_LEAST_EVER_MARRIED: Final = 0.5
_LEAST_REMARRIAGE: Final = 0.015
_DIVORCE: Final = (0.0003, 0.15)
_PER_HEAD: Final = "see that its rates are per person at risk, not per head of population"


def check_smooth(source: Source, groups: Sequence[Bands], least: float, *, counts: bool) -> None:
    """Warn of one age that is far from both its neighbours, where they are `least` or more."""
    for bands in groups:
        values = bands.values / np.diff(bands.edges) if counts else bands.values
        if len(values) < _LEAST_AGES:
            continue
        logs = np.log(np.maximum(values, least / 100))
        up, down = logs[1:-1] - logs[:-2], logs[1:-1] - logs[2:]
        spikes = (up * down > 0) & (np.minimum(abs(up), abs(down)) > np.log(_SPIKE))
        if not spikes.any():
            continue
        telling = np.minimum(values[:-2], values[2:]) >= least
        telling |= values[1:-1] >= least * _SPIKE**2
        telling &= (bands.edges[1:-2] > 1) & (bands.edges[1:-2] < _LAST_SMOOTH_AGE)
        spikes &= telling
        if spikes.any() and np.median(abs(up + down)[telling] / 2) < _SMOOTH * _roughness(bands):
            place = int(np.argmax(np.where(spikes, abs(up + down), 0))) + 1
            before, value, after = bands.values[place - 1 : place + 2]
            age = age_label(int(bands.edges[place]), int(bands.edges[place + 1]) - 1)
            source.warn(
                f"{bands.name} has {value:g} at age {age}, between {before:g} and {after:g}; "
                "see that it is no slip"
            )
            return


def _roughness(bands: Bands) -> float:
    """Wide bands bend more from one to the next, and chance moves them less."""
    return float(np.median(np.diff(bands.edges)) ** 2)


def check_fertility(
    source: Source, groups: Sequence[Bands], rates: Sequence[tuple[int, Floats]]
) -> None:
    problems: dict[str, str] = {}
    for bands, (first, values) in zip(groups, rates, strict=True):
        tfr = float(values.sum())
        if not TFR[0] <= tfr <= TFR[1]:
            problems.setdefault(
                "level",
                f"the rates of {bands.name} give a TFR of {tfr:.3g}, which is not plausible; see "
                "that they are births per woman, at all ages and of all orders",
            )
            continue
        age = first + 0.5 + values @ np.arange(len(values)) / tfr
        if not _MOTHERS_AGE[0] <= age <= _MOTHERS_AGE[1]:
            problems.setdefault(
                "age",
                f"the rates of {bands.name} make mothers {age:.1f} years old on average, which is "
                "not plausible; see that they are yearly rates by the mother's age",
            )
        # The total of all ages may instead be the general fertility rate, which is far lower.
        printed = source.printed.get(("tfr", bands.year), bands.total)
        if printed and printed >= TFR[0] and abs(printed - tfr) > _TFR_ROUNDING * printed:
            problems.setdefault(
                "printed",
                f"the rates of {bands.name} give a TFR of {tfr:.2f}, but the file prints "
                f"{printed:g}; the rates are used",
            )
    for problem in problems.values():
        source.warn(problem)


def check_tfr(source: Source, years: NDArray[np.int64], tfr: Floats) -> None:
    if (odd := (tfr < TFR[0]) | (tfr > TFR[1])).any():
        source.warn(
            f"a TFR of {tfr[odd][0]:g} in {years[odd][0]} is not plausible; see that the column "
            "holds children per woman"
        )
    elif (leaps := (abs(np.diff(np.log(tfr))) > np.log(_TFR_LEAP)) & (np.diff(years) == 1)).any():
        place = int(leaps.argmax())
        source.warn(
            f"the TFR goes from {tfr[place]:g} in {years[place]} to {tfr[place + 1]:g} a year "
            "later; see that it is no slip"
        )


def check_migrants(source: Source, groups: Sequence[Bands]) -> None:
    """Warn of net migrants who are as old as a population is."""
    for bands in groups:
        values = np.append(bands.values, bands.open_value or 0)
        old = values[bands.edges >= _OLD_AGE].sum()
        if bands.edges[0] == 0 and (bands.values > 0).all() and old > _OLD_MIGRANTS * values.sum():
            source.warn(
                f"{old / values.sum():.0%} of the migrants of {bands.name} are {_OLD_AGE} or "
                "older; see that they are net migrants, and not a population"
            )
            return


def _problem_of_couples(name: str, rates: Floats) -> str | None:
    if name == "first_marriage":
        married = -np.expm1(-rates.sum())
        if married < _LEAST_EVER_MARRIED:
            return f"has only {married:.0%} marry between 20 and 50; {_PER_HEAD}"
    elif name == "remarriage":
        if 0 < rates.max() < _LEAST_REMARRIAGE:
            return f"has at most {rates.max():.2%} of the widowed and divorced remarry; {_PER_HEAD}"
    elif rates.any() and not _DIVORCE[0] <= rates.mean() <= _DIVORCE[1]:
        return f"has {rates.mean():.3%} of wives aged 20-49 divorce each year; check the unit"
    return None


def check_couples(
    source: Source, name: str, groups: Sequence[Bands], rates: Sequence[tuple[int, Floats]]
) -> None:
    """Warn of rates of marriage or divorce that no society has."""
    young, old = _MARRYING_AGES
    for bands, (first, values) in zip(groups, rates, strict=True):
        is_covered = first <= young and first + len(values) >= old
        if is_covered and (
            problem := _problem_of_couples(name, values[young - first : old - first])
        ):
            source.warn(f"{bands.name} {problem}")
            return
