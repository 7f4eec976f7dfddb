"""The four-level care table, derived from a life table and counts of recipients (Fukawa)."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.common.states import DEAD, FOUR_LEVELS
from inahsim.care.common.table import CareTable, matrix_rows
from inahsim.care.derivation.aggregates import Aggregates, read_aggregates
from inahsim.care.derivation.multiples import relative_deaths
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError, InputWarning

# The cells that can be set. In each row the one that is left takes the remainder.
_FREE_CELLS: Final = (("0", "0"), ("0", "1"), ("0", "3"), ("1", "1"), ("1", "2"), ("2", "2"))
_CHANGE_COLUMNS: Final = ("sex", "age", "from", "to", "formula", "value", "reason")


@dataclass(frozen=True)
class Derivation:
    table: pd.DataFrame
    """The care table."""
    levels: pd.DataFrame
    """People and shares at each level, and the mean death probability, by band."""
    worksheet: pd.DataFrame
    """Survivors and shares at each level, and the chance to stay at level 0, by single age."""
    changes: pd.DataFrame
    """Each cell that is not the formula's: `sex,age,from,to,formula,value,reason`."""

    def gaps(self, other: pd.DataFrame) -> pd.DataFrame:
        """Every cell beside that of another four-level table, with how it was set."""
        CareTable.of(other)
        ours, theirs = _cells(self.table), _cells(other)
        keys = ["sex", "age", "from", "to"]
        both = ours.merge(theirs, on=keys, how="left", suffixes=("", "_other"))
        if both["value_other"].isna().any():
            raise InputError("the table to compare with must have the same sexes, bands and levels")
        how = both.merge(self.changes, on=keys, how="left")["reason"].fillna("formula")
        return both.rename(columns={"value": "derived", "value_other": "other"}).assign(
            gap=both["value"] - both["value_other"], source=how
        )


def derive(
    recipients: pd.DataFrame,
    *,
    life_table: pd.DataFrame | None = None,
    population: pd.DataFrame | None = None,
    overrides: pd.DataFrame | None = None,
    half_age: Mapping[str, float] | None = None,
    zero_age: Mapping[str, float] | None = None,
    death_multiples: Mapping[str, Sequence[float]] | None = None,
) -> Derivation:
    """Derive yearly moves between four levels, and death, from one year's aggregates.

    `recipients` has `sex,age` in bands, `level_2,level_3` or `care_1`..`care_5`, and optionally
    `population` and `deaths`. `population` (`sex,age,population`) and `life_table` (`sex,age,qx`)
    supply what it lacks. `overrides` (`sex,age,from,to,value`) sets cells; later formulas use
    them. By sex, `half_age` is where half of the people are at level 0 (default: life expectancy
    less 5) and `zero_age` where none is. `death_multiples` replaces the paper's death
    probabilities at levels 1 to 3 over that at level 0, under keys such as `all`, `85+`, `male`
    or `female 65-69`; later keys win.
    """
    by_sex = read_aggregates(recipients, life_table, population, half_age or {}, zero_age or {})
    bands = by_sex[0].bands
    sexes = tuple(data.sex for data in by_sex)
    chosen = _read_overrides(overrides, sexes, bands.labels)
    changes: list[tuple[object, ...]] = []
    multiples = relative_deaths(death_multiples or {}, sexes, bands)
    moves = [
        [_matrix(data, band, relative, chosen, changes) for band, relative in enumerate(by_band)]
        for data, by_band in zip(by_sex, multiples, strict=True)
    ]
    entry = np.array([data.shares[bands.starts[0]] for data in by_sex])
    table = CareTable(sexes, bands, FOUR_LEVELS, np.array(moves), entry)
    listed = pd.DataFrame(changes, columns=list(_CHANGE_COLUMNS))
    if len(repairs := listed[listed["reason"] == "repair"]):
        cells = (f"{row[0]} {row[1]} {row[2]}->{row[3]}" for row in repairs.to_numpy())
        warnings.warn(
            f"{len(repairs)} cells were repaired so that none is negative "
            f"({frames.listing(cells)}); the table of changes lists them",
            InputWarning,
            stacklevel=2,
        )
    return Derivation(
        table.frame(),
        frames.stacked(map(_levels, by_sex)),
        frames.stacked(map(_worksheet, by_sex)),
        listed,
    )


def _matrix(
    data: Aggregates,
    band: int,
    relative: Floats,
    overrides: Mapping[tuple[str, ...], float],
    changes: list[tuple[object, ...]],
) -> Floats:
    label = data.bands.labels[band]
    low, high = data.bands.edges[band : band + 2]
    people = data.people[band]
    death = relative * data.mortality[band] * people.sum() / (people @ relative)
    if death.max() > 1:
        raise InputError(
            f"{data.sex} {label}: mortality of {data.mortality[band]:.3f} would put a level's "
            "above 1; check the deaths, lower the multiples, or end with a younger open band"
        )
    moves = np.zeros((4, 5))
    moves[:, -1] = death

    def put(origin: int, to: int, formula: float) -> float:
        """Set a cell, within what the cells that are already set leave of its row."""
        key = data.sex, label, str(origin), str(to)
        left = max(1 - moves[origin].sum(), 0)
        wanted = overrides.get(key, formula)
        moves[origin, to] = value = min(max(wanted, 0), left)
        if value != wanted or key in overrides:
            changes.append((*key, formula, value, "override" if value == wanted else "repair"))
        return value

    at_level = data.life.survivors[:AGE_LIMIT, None] * data.shares
    high = min(high, AGE_LIMIT - 1)
    now, later = at_level[low:high].sum(axis=0), at_level[low + 1 : high + 1].sum(axis=0)
    if now[0] == 0:
        raise InputError(
            f"{data.sex} {label}: nobody is at level 0; raise the zero age above {low}"
        )
    put(0, 3, 0.0)
    p00 = put(0, 0, later[0] / now[0])
    p33 = put(3, 3, 1 - death[3])
    p22 = put(2, 2, (p00 + p33) / 2)
    p11 = put(1, 1, (p00 + p22) / 2)
    p23 = 1 - moves[2].sum()
    p01 = put(0, 1, (later[1] - now[1] * p11) / now[0])
    put(1, 2, (p23 + p01) / 2)
    for origin, to in ((0, 2), (1, 3), (2, 3)):
        moves[origin, to] = max(1 - moves[origin].sum(), 0)
    return moves


def _read_overrides(
    overrides: pd.DataFrame | None, sexes: tuple[str, ...], labels: list[str]
) -> dict[tuple[str, ...], float]:
    if overrides is None:
        return {}
    columns = ["sex", "age", "from", "to"]
    overrides = frames.named(overrides, "overrides", [*columns, "value"])
    keys = [tuple(row) for row in overrides[columns].astype(str).to_numpy()]
    free = ", ".join(f"{origin}->{to}" for origin, to in _FREE_CELLS)
    for column, wrong, message in (
        ("sex", [key[0] not in sexes for key in keys], f"use {' or '.join(sexes)}, not '{{}}'"),
        ("age", [key[1] not in labels for key in keys], f"use {', '.join(labels)}, not '{{}}'"),
        ("to", [key[2:] not in _FREE_CELLS for key in keys], f"only {free} can be set"),
        ("value", overrides.duplicated(columns), "the cell is set twice; keep one row"),
    ):
        frames.refuse(overrides, wrong, column, message)
    return dict(zip(keys, frames.numbers(overrides, "value", most=1), strict=True))


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    """The cells that can be other than 0, one a row, as they are printed."""
    rows, names, values = matrix_rows(table, "care table")
    cells = rows[["sex", "age", "from"]].merge(pd.DataFrame({"to": [*names, DEAD]}), how="cross")
    cells = cells.assign(age=cells["age"].astype(str), value=values.ravel())
    return cells[cells["to"] >= cells["from"]].reset_index(drop=True)


def _levels(data: Aggregates) -> pd.DataFrame:
    total = data.people.sum(axis=1)
    return frames.rows_of(
        {"sex": data.sex},
        {"age": data.bands.labels, "population": total}
        | {f"level_{k}": people for k, people in enumerate(data.people.T)}
        | {f"pct_level_{k}": 100 * people / total for k, people in enumerate(data.people.T)}
        | {"qx": data.mortality},
    )


def _worksheet(data: Aggregates) -> pd.DataFrame:
    ages = np.flatnonzero(data.shares[:-1, 0] > 0)
    ages = ages[ages >= data.bands.starts[0]]
    survivors = 100_000 * data.life.survivors[:AGE_LIMIT]
    free = survivors * data.shares[:, 0]
    return frames.rows_of(
        {"sex": data.sex},
        {"age": ages, "survivors": survivors[ages]}
        | {f"pct_level_{k}": 100 * shares for k, shares in enumerate(data.shares[ages].T)}
        | {"stay_0": free[ages + 1] / free[ages]},
    )
