"""A run's regions, and how the rows of a file add up to them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files.words import listed, quoted
from inahsim.rates.regions.names import (
    NATION,
    REST,
    are_all_prefectures,
    identity,
    is_other_level,
    suggestion,
)
from inahsim.rates.regions.rows import error, remark
from inahsim.rates.step import Floats


@dataclass(frozen=True)
class Places:
    """The places for which a file has rows, and how they make the run's regions."""

    names: tuple[str, ...]
    people: Floats  # [place, sex, completed age]
    # [region, place]: 1 where the place is part of the region, -1 where it is taken from it.
    signs: Floats

    def sums(self, counts: Floats) -> Floats:
        """[place, …] -> [region, …]. A sum is NaN if any of its own parts is."""
        return np.stack([np.tensordot(row[row != 0], counts[row != 0], 1) for row in self.signs])

    def means(self, values: Floats, weights: Floats) -> Floats:
        """The same for shares and factors. Places without a value take no part in a mean."""
        weights = np.broadcast_to(weights, values.shape)
        known = ~np.isnan(values)
        if (self.signs < 0).any():
            # What is left of the nation is known only if all that is taken from it is.
            known = np.ones_like(known)
        total = self.sums(np.where(known, weights, 0))
        summed = self.sums(np.where(known, values * weights, 0))
        return np.asarray(summed / np.where(total > 0, total, np.nan))


@dataclass(frozen=True)
class Roster:
    names: tuple[str, ...]
    # The regions of regions.people, before `regions.only` merges any.
    parts: Places
    # The regions that `regions.only` names; the Rest of Japan follows them in `names`.
    kept: tuple[str, ...] = ()

    @property
    def whole(self) -> Places:
        """The run's own regions."""
        return Places(self.names, self.parts.sums(self.parts.people), np.eye(len(self.names)))

    @property
    def with_nation(self) -> Places:
        """The kept regions and the nation, from which they are taken to leave the rest."""
        people, signs = self.whole.people, np.eye(len(self.names))
        people[-1], signs[-1, :-1] = people.sum(axis=0), -1
        return Places((*self.kept, NATION), people, signs)

    def match(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, Places]:
        """The rows that are needed, each with the number of its `place`."""
        for places in (self.whole, self.with_nation) if self.kept else ():
            if not has_all(rows, self.parts.names) and has_all(rows, places.names):
                return rows_of(rows, places.names), places
        self.refuse_strangers(rows, "region")
        if not has_all(rows, self.parts.names):
            raise self.missing(rows, set(map(identity, rows["region"])))
        return rows_of(rows, self.parts.names), self.parts

    def refuse_strangers(self, rows: pd.DataFrame, column: str) -> None:
        """Beside the regions, a file may have the nation, and the cities of the prefectures."""
        known = {NATION, *map(identity, self.parts.names)}
        may_have_cities = are_all_prefectures(self.parts.names)
        for row, name in rows[column].drop_duplicates().items():
            if identity(name) not in known and not (may_have_cities and is_other_level(name)):
                advice = suggestion(name, self.parts.names)
                problem = f"{quoted(name)} is not one of the regions of regions.people"
                remedy = "delete its rows, or select the others with --where"
                if self.kept and not advice:
                    remedy = f"give rows for {listed(list(self.kept))} and for all Japan"
                raise error(rows, f"{problem}; {advice}{remedy}", row)

    def missing(self, rows: pd.DataFrame, present: set[str]) -> InputError:
        absent = [name for name in self.parts.names if identity(name) not in present]
        remedy = "add them"
        if self.kept and all(identity(name) in present for name in self.kept):
            remedy += ", or rows for all Japan" if absent == [REST] else f", or {quoted(REST)}"
        return error(rows, f"has no rows for {listed(absent)}; {remedy}")


def has_all(rows: pd.DataFrame, names: Sequence[str]) -> bool:
    return set(map(_identity, names)) <= set(map(identity, rows["region"].unique()))


def _identity(name: str) -> str:
    return name if name == NATION else identity(name)


def numbered(column: "pd.Series[str]", names: Sequence[str]) -> "pd.Series[int]":
    """The place of each cell among the `names`, or -1."""
    places = {_identity(name): place for place, name in enumerate(names)}
    return column.map({name: places.get(identity(name), -1) for name in column.unique()})


def rows_of(rows: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The rows of these places, with their `place`, and each under one spelling."""
    rows = rows.assign(place=numbered(rows["region"], names).to_numpy())
    if others := rows["region"][rows["place"] < 0].unique().tolist():
        remark(rows, f"left out the rows of {listed(others, 4)}")
    rows = rows[rows["place"] >= 0]
    return rows.assign(region=rows.groupby("place")["region"].transform("first").to_numpy())
