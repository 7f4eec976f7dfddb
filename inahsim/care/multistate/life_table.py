"""The multistate life table: where a cohort is at each birthday, and the years that it lives."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from inahsim.care.common import frames, states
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
    return frames.stacked(
        frames.rows_of(
            {"sex": sex, "start_age": age, "from": state},
            {"age": np.arange(age, AGE_LIMIT + 1)}
            | dict(zip(care.states, shares.T, strict=True))
            | {states.DEAD: np.maximum(1 - shares.sum(axis=1), 0)},
        )
        for sex, age, state, shares in _cohorts(care, ages, start or _usual_start(care, table))
    )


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
    columns = _columns(care, groups or {})
    rows = []
    for sex, age, state, shares in _cohorts(care, ages, start or _usual_start(care, table)):
        # Moves fall in the middle of the year on average.
        years = dict(zip(care.states, shares.sum(axis=0) - shares[0] / 2, strict=True))
        sums = {name: float(sum(years[s] for s in members)) for name, members in columns.items()}
        rows.append({"sex": sex, "age": age, "from": state} | sums)
    return pd.DataFrame(rows)


def _columns(care: CareTable, groups: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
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
    return columns | {f"years_{name}": [name] for name in care.states}


def _check_states(care: CareTable, names: Sequence[str], role: str) -> None:
    if unknown := [name for name in names if name not in care.states]:
        raise InputError(
            f"{role}: the table has no state '{unknown[0]}'; choose from {', '.join(care.states)}"
        )


def _usual_start(care: CareTable, table: pd.DataFrame) -> tuple[str, ...]:
    """Without entry shares everyone starts in the first state, which would pass for an average."""
    has_entry = "entry" in table and table["entry"].notna().any()
    return (EVERYONE, *care.states) if has_entry else care.states


def _cohorts(
    care: CareTable, ages: Sequence[int] | None, start: Sequence[str]
) -> Iterator[tuple[str, int, str, Floats]]:
    first = care.bands.starts[0]
    start = [str(name) for name in start]
    _check_states(care, [name for name in start if name != EVERYONE], "the starting state")
    for age in ages or ():
        if not first <= age < AGE_LIMIT:
            raise InputError(f"the table has no age {age}; start from {first} to {AGE_LIMIT - 1}")
    for sex, moves, entry in zip(care.sexes, care.moves, care.entry, strict=True):
        by_age = moves[care.bands.holding(np.arange(AGE_LIMIT)), :, :-1]
        everyone = _follow(by_age, first, entry)
        for age in ages or (first,):
            for state in start:
                if state != EVERYONE:
                    shares = np.eye(len(care.states))[care.states.index(state)]
                elif (alive := everyone[age - first]).sum() > 0:
                    shares = alive / alive.sum()
                else:
                    raise InputError(f"nobody in the table lives to {age}; start younger")
                yield sex, age, state, _follow(by_age, age, shares)


def _follow(by_age: Floats, age: int, start: Floats) -> Floats:
    """[birthday from `age`, state]. As in the simulation, nobody reaches the age limit."""
    shares = np.zeros((AGE_LIMIT - age + 1, len(start)))
    shares[0] = start
    for year in range(AGE_LIMIT - age - 1):
        shares[year + 1] = shares[year] @ by_age[age + year]
    return shares
