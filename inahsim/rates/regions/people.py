"""regions.people, which names the regions, and `regions.only`, which merges them."""

from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim import prefectures
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.files.kinds.counts import single_ages
from inahsim.files.words import listed, quoted
from inahsim.limits import MAX_REGIONS
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.regions.by_age import bands_of, in_bands, spans
from inahsim.rates.regions.names import (
    NATION,
    REST,
    are_all_prefectures,
    identity,
    is_other_level,
    suggestion,
)
from inahsim.rates.regions.roster import Places, Roster, has_all, rows_of
from inahsim.rates.regions.rows import caution, error
from inahsim.rates.step import Floats

# The coarsest ages that can be split: the width of a band, and the start of the open one.
_WIDEST: Final = 10
_LOWEST_OPEN: Final = 75
# How far rounding may take a sum from its total.
_ROUNDING: Final = 0.005
_NEARLY_ALL_PREFECTURES: Final = 40


def people_by_age(rows: pd.DataFrame, names: Sequence[str], column: str) -> Floats:
    """[place, sex, completed age]."""
    groups = bands_of(rows_of(rows, names), column, counts=column == "population")
    people = np.zeros((len(groups), len(groups[0]), AGE_LIMIT))
    is_coarse = False
    for place, sexes in enumerate(groups):
        for sex, bands in enumerate(sexes):
            *closed, (last, _, _) = spans(bands)
            widest = max((end - first for first, end, _ in closed), default=AGE_LIMIT)
            if widest > _WIDEST or last < _LOWEST_OPEN:
                raise error(
                    rows,
                    f"the age bands of {bands.sex} are too wide to split; give five-year bands "
                    f"to 85+, or at the least ten-year bands to {_LOWEST_OPEN}+",
                )
            is_coarse |= widest > BAND_STARTS[1] or last < BAND_STARTS[-1]
            counts = single_ages(bands)[1]
            people[place, sex, : len(counts)] = counts
        if not people[place].any():
            raise error(rows, f"{quoted(names[place])} has no people; delete its rows")
    if is_coarse:
        caution(rows, "its ages are split smoothly into five-year bands to 85+; give those if any")
    return people


def places_named(rows: pd.DataFrame, only: Sequence[str]) -> tuple[list[str], list[str]]:
    """The file's regions in its order, and those among them that `only` keeps."""
    typed: dict[str, str] = {}
    for name in rows["region"].unique():
        typed.setdefault(identity(name), name)
    typed.pop(NATION, None)
    for name in only:
        if identity(name) not in typed:
            raise InputError(
                f"regions.only: {quoted(name)} is not a region of {rows.attrs['source']}; "
                f"{suggestion(name, typed.values())}choose from {listed(list(typed.values()))}"
            )
    wanted = set(map(identity, only)) - {identity(REST)}
    names, kept = list(typed.values()), [name for same, name in typed.items() if same in wanted]
    if are_all_prefectures(names):
        # The prefectures are the whole country, so any cities beside them are counted twice.
        cities = [name for name in names if is_other_level(name)]
        names = [name for name in names if name not in cities]
        if cities and not has_all(rows, [NATION]):
            caution(
                rows,
                f"left out {listed(cities, 3)}, as the 47 prefectures cover Japan; to make a city "
                "a region, take it out of its prefecture and name that 'Rest of' it",
            )
    return names, kept


def make_roster(rows: pd.DataFrame, only: Sequence[str]) -> Roster:
    """From rows that count people."""
    names, kept = places_named(rows, only)
    has_nation = has_all(rows, [NATION])
    are_parts = set(kept) <= set(names)
    if kept and has_nation and not (are_parts and _adds_up(rows, names)):
        return _against_nation(rows, kept)
    if not are_parts:
        raise error(rows, "has no rows for all Japan, from which to take regions.only; add them")
    require_number(rows, names, kept)
    people = people_by_age(rows, [*names, NATION] if has_nation else names, "population")
    if has_nation and abs(people[:-1].sum() / people[-1].sum() - 1) > _ROUNDING:
        raise error(
            rows,
            f"the regions sum to {people[:-1].sum():,.0f}, but all Japan has "
            f"{people[-1].sum():,.0f}; give regions that cover it once, or set some against the "
            "rest with regions.only",
        )
    return merged(rows, names, kept, people[: len(names)])


def _adds_up(rows: pd.DataFrame, names: Sequence[str]) -> bool:
    people = rows.groupby(rows["region"].map(identity))["population"].sum()
    parts = people[[identity(name) for name in names]].sum()
    return len(names) <= MAX_REGIONS and abs(parts - people[NATION]) <= _ROUNDING * people[NATION]


def _against_nation(rows: pd.DataFrame, kept: Sequence[str]) -> Roster:
    require_number(rows, [*kept, REST], ())
    people = people_by_age(rows, [*kept, NATION], "population")
    people[-1] -= people[:-1].sum(axis=0)
    if (in_bands(people[-1]) < 0).any() or not people[-1].any():
        raise error(
            rows,
            "regions.only leaves nobody of some ages in the rest of Japan; see that its regions "
            "do not overlap, and that all rows are in one unit",
        )
    names = (*kept, REST)
    return Roster(names, Places(names, people.clip(0), np.eye(len(names))), tuple(kept))


def require_number(rows: pd.DataFrame, names: Sequence[str], kept: Sequence[str]) -> None:
    if len(names) < 2:
        found = f"only one region, {quoted(names[0])}" if names else "only the nation"
        raise error(
            rows,
            f"has {found}; give two or more, or add rows for all Japan and name the region in "
            "regions.only",
        )
    count = min(len(kept) + 1, len(names)) if kept else len(names)
    if count > MAX_REGIONS:
        raise error(
            rows,
            f"makes {count:,} regions, but a run can have {MAX_REGIONS}; add them up into fewer, "
            "or keep some with regions.only",
        )


def merged(rows: pd.DataFrame, names: Sequence[str], kept: Sequence[str], people: Floats) -> Roster:
    """The roster of places that cover the country once."""
    _check_cover(rows, names, people)
    if len(kept) in (0, len(names)):
        return Roster(tuple(names), Places(tuple(names), people, np.eye(len(names))))
    signs = np.zeros((len(kept) + 1, len(names)))
    for place, name in enumerate(names):
        signs[kept.index(name) if name in kept else -1, place] = 1
    return Roster((*kept, REST), Places(tuple(names), people, signs), tuple(kept))


def _check_cover(rows: pd.DataFrame, names: Sequence[str], people: Floats) -> None:
    cells = in_bands(people)
    largest = int(cells.sum(axis=(1, 2)).argmax())
    gap = np.abs(cells.sum(axis=0) - 2 * cells[largest]).sum()
    # Made-up regions of round sizes can add up so by chance, but they are alike in their ages.
    shapes = cells / cells.sum(axis=(1, 2), keepdims=True)
    if len(names) > 2 and gap < _ROUNDING * cells[largest].sum() and np.ptp(shapes, 0).max() > 1e-4:
        raise error(
            rows,
            f"{quoted(names[largest])} is the sum of the other regions; delete its rows, or name "
            "it Total",
            rows.index[rows["region"] == names[largest]][0],
        )
    present = set(map(identity, names))
    absent = [name for name in prefectures.NAMES if name not in present]
    if absent and present < set(prefectures.NAMES) and len(present) >= _NEARLY_ALL_PREFECTURES:
        caution(rows, f"has no rows for {listed(absent)}; add them, unless that is meant")
