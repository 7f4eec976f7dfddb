"""Counts of people against the totals that their file prints, and against what is plausible."""

from collections.abc import Sequence
from typing import Final

import numpy as np

from inahsim.codes import SEXES
from inahsim.files.ages import OLDEST_LABEL, age_label
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.source import Source

_TOLERANCE: Final = 0.01
_PERHAPS_UNKNOWN: Final = ", perhaps with people of unknown age"
_OLDEST_EXPECTED: Final = 99
# Assumed: men for each woman, in a population large enough for chance to matter little.
_SEX_RATIO: Final = (0.6, 1.6)
_FEW_PEOPLE: Final = 500
_SUMS_OF_SHARES: Final = (1, 100)


def _people(bands: Bands) -> float:
    return float(bands.values.sum() + (bands.open_value or 0))


def _differs(found: float, printed: float, cells: int, unit: float) -> bool:
    """Whether a sum of `cells`, each rounded to the `unit`, is too far from the printed one."""
    return abs(found - printed) > max(_TOLERANCE * abs(printed), unit * np.sqrt(cells))


def _restated_problem(bands: Bands, unit: float) -> str | None:
    values = np.append(bands.values, bands.open_value or 0)
    places = {int(edge): place for place, edge in enumerate(bands.edges)}
    for (first, end), printed in bands.restated.items():
        is_open = end > OLDEST_LABEL + 1
        if first in places and (is_open or end in places):
            cells = values[places[first] : None if is_open else places[end]]
            if _differs(cells.sum(), printed, len(cells), unit):
                return (
                    f"the ages {age_label(first, None if is_open else end - 1)} of {bands.name} "
                    f"sum to {cells.sum():,.0f}, but their own row has {printed:,.0f}; the finer "
                    "ages are used"
                )
    return None


def check_totals(source: Source, groups: Sequence[Bands], name: str) -> None:
    """Warn where the ages do not add up to the totals and broader bands beside them."""
    unit = 10.0 ** source.attrs["scaled"].get(name, 0)
    problems: dict[str, str] = {}
    both: dict[int | None, list[float]] = {}
    for bands in groups:
        people, cells = _people(bands), len(bands.edges)
        unknown = source.printed.get((f"unknown {name}", bands.year, bands.sex), 0)
        # A total may or may not take in those of unknown age.
        if bands.total and all(
            _differs(people + n, bands.total, cells, unit) for n in (0, unknown)
        ):
            problems.setdefault(
                "total",
                f"the ages of {bands.name} sum to {people:,.0f}, but its total is "
                f"{bands.total:,.0f}{_PERHAPS_UNKNOWN * (bands.total > people + unknown)}; "
                "the ages are used",
            )
        if problem := _restated_problem(bands, unit):
            problems.setdefault("restated", problem)
        both.setdefault(bands.year, []).append(bands.total or people + unknown)
    for year, sexes in both.items():
        printed = source.printed.get((name, year))
        if printed and len(sexes) == len(SEXES) and _differs(sum(sexes), printed, 4, unit):
            problems.setdefault(
                "sexes",
                f"men and women{f' of {year}' * bool(year)} sum to {sum(sexes):,.0f}, but the "
                f"total of both is {printed:,.0f}; men and women are used",
            )
    for problem in problems.values():
        source.warn(problem)
    if not problems and any(bands.total for bands in groups):
        source.remark(
            f"the ages agree with the file's own totals, within {_TOLERANCE:.0%} or rounding"
        )


def check_population(source: Source, groups: Sequence[Bands]) -> None:
    problems: dict[str, str] = {}
    years: dict[int | None, dict[str, float]] = {}
    for bands in groups:
        years.setdefault(bands.year, {})[bands.sex] = _people(bands)
        if bands.edges[0] > 0:
            problems.setdefault("start", f"{bands.name} has nobody below age {bands.edges[0]}")
        if bands.open_value is None and bands.edges[-1] <= _OLDEST_EXPECTED:
            problems.setdefault("end", f"{bands.name} has nobody above age {bands.edges[-1] - 1}")
    has_fractions = any((bands.values % 1).any() for bands in groups)
    for year, sexes in years.items():
        men, women = (sexes.get(sex, 0) for sex in SEXES)
        when = f" in {year}" * bool(year)
        sums = (sum(sexes.values()), *sexes.values())
        if has_fractions and any(
            abs(s / n - 1) < _TOLERANCE for s in sums for n in _SUMS_OF_SHARES
        ):
            problems.setdefault(
                "shares", f"the values{when} look like shares of a whole, not numbers of people"
            )
        if min(men, women) > _FEW_PEOPLE and not _SEX_RATIO[0] <= men / women <= _SEX_RATIO[1]:
            problems.setdefault(
                "ratio",
                f"there are {men:,.0f} men and {women:,.0f} women{when}, which is not plausible; "
                "see that the columns are those of the sexes",
            )
    for problem in problems.values():
        source.warn(problem)
