"""The multistate life table: where a cohort is at each birthday, and the years that it lives."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from inahsim.care.common import frames, states
from inahsim.care.common.cohorts import follow
from inahsim.care.common.frames import Floats
from inahsim.care.common.table import CareTable
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError

# Stands for a cohort that holds the table's `entry` shares at its first age.
EVERYONE = "all"


def occupancy(
    table: pd.DataFrame,
    *,
    ages: Sequence[int] | None = None,
    start: Sequence[str] | None = None,
) -> pd.DataFrame:
    """The share of a cohort in each state, and dead, at every later birthday.

    `table` is a care table. Cohorts start at each of `ages` (default: the table's first) in each
    state of `start` (default: every state, and `all`, the mix of the table's `entry` shares).
    Returns `sex,start_age,from,age,<state>...,dead`.
    """
    care = CareTable.of(table)
    parts = []
    for sex, age, state in cohorts(care, ages, start or _usual_start(care, table)):
        shares = shares_of(care, care.moves[sex], care.entry[sex], age, state)
        parts.append(
            frames.rows_of(
                {"sex": care.sexes[sex], "start_age": age, "from": state},
                {"age": np.arange(age, AGE_LIMIT + 1)}
                | dict(zip(care.states, shares.T, strict=True))
                | {states.DEAD: np.maximum(1 - shares.sum(axis=1), 0)},
            )
        )
    return frames.stacked(parts)


def multistate_expectancy(
    table: pd.DataFrame,
    *,
    ages: Sequence[int] | None = None,
    start: Sequence[str] | None = None,
    groups: Mapping[str, Sequence[str]] | None = None,
) -> pd.DataFrame:
    """Expected years in each state and group of states, for the cohorts of `occupancy`.

    Returns `sex,age,from,life_expectancy,independent_years,care_years`, then `<group>_years`
    and `years_<state>`. `groups` adds to the standard ones.
    """
    care = CareTable.of(table)
    names, members = measures(care, groups or {})
    rows = []
    for sex, age, state in cohorts(care, ages, start or _usual_start(care, table)):
        years = years_in_states(shares_of(care, care.moves[sex], care.entry[sex], age, state))
        keys = {"sex": care.sexes[sex], "age": age, "from": state}
        rows.append(keys | dict(zip(names, years @ members, strict=True)))
    return pd.DataFrame(rows)


def measures(care: CareTable, groups: Mapping[str, Sequence[str]]) -> tuple[list[str], Floats]:
    """The columns of years, and which states each sums: [state, column]."""
    columns = {"life_expectancy": list(care.states)}
    if (independent := care.independent) is not None:
        columns["independent_years"] = independent
        columns["care_years"] = [name for name in care.states if name not in independent]
    if set(care.states) <= set(states.CERTIFIED_STATES):
        for name, members in states.GROUPS.items():
            columns[f"{name}_years"] = [state for state in members if state in care.states]
    for name, chosen in groups.items():
        _check_states(care, chosen, f"the group {name}")
        columns[f"{name}_years"] = list(dict.fromkeys(chosen))
    columns |= {f"years_{name}": [name] for name in care.states}
    summed = [[name in chosen for chosen in columns.values()] for name in care.states]
    return list(columns), np.array(summed, dtype=float)


def _check_states(care: CareTable, names: Sequence[str], role: str) -> None:
    if unknown := [name for name in names if name not in care.states]:
        raise InputError(
            f"{role}: the table has no state '{unknown[0]}'; choose from {', '.join(care.states)}"
        )


def _usual_start(care: CareTable, table: pd.DataFrame) -> tuple[str, ...]:
    """Without entry shares everyone starts in the first state, which would pass for an average."""
    has_entry = "entry" in table and table["entry"].notna().any()
    return (EVERYONE, *care.states) if has_entry else care.states


def cohorts(
    care: CareTable, ages: Sequence[int] | None, start: Sequence[str]
) -> Iterator[tuple[int, int, str]]:
    """Each cohort's sex, as an index, with its starting age and state."""
    first = care.bands.starts[0]
    start = [str(name) for name in start]
    _check_states(care, [name for name in start if name != EVERYONE], "the starting state")
    for age in ages or ():
        if not first <= age < AGE_LIMIT:
            raise InputError(f"the table has no age {age}; start from {first} to {AGE_LIMIT - 1}")
    return product(range(len(care.sexes)), ages or (first,), start)


def shares_of(care: CareTable, moves: Floats, entry: Floats, age: int, state: str) -> Floats:
    """One cohort [birthday from `age`, ..., state] under one sex's `moves` and `entry`."""
    first = care.bands.starts[0]
    if state != EVERYONE:
        return follow(moves, care.bands, age, np.eye(len(care.states))[care.states.index(state)])
    shares = follow(moves, care.bands, first, entry)[age - first :]
    alive = shares[0].sum(axis=-1, keepdims=True)
    if not alive.all():
        raise InputError(f"nobody in the table lives to {age}; start younger")
    return np.asarray(shares / alive)


def years_in_states(shares: Floats) -> Floats:
    # Moves fall in the middle of the year on average.
    return np.asarray(shares.sum(axis=0) - shares[0] / 2)
