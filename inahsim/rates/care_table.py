"""The yearly moves between care states and to death, from a table with any number of states."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE, SEXES
from inahsim.errors import InputError
from inahsim.files import Field, age_bounds
from inahsim.rates.bands import in_age_order
from inahsim.rates.care_states import DEAD, EXTRA_FIELDS, describe_states, entry_shares
from inahsim.rates.memory import remembered
from inahsim.rates.own_tables import read_own, reader_options, row_error, within
from inahsim.rates.step import CareStates, Floats
from inahsim.rates.stored import locate
from inahsim.settings import Settings

_KEYS = (Field("sex", "sex"), Field("age", "age"), Field("from", "care_state"))
# A row may miss 1 by this much for each cell: the rounding of a table with three decimals.
_ROUNDING = 0.0005


@dataclass(frozen=True)
class CareTable:
    states: CareStates
    moves: Floats  # as DeathRates.care
    entry: Floats  # [sex, state]


def care_path(name: str) -> Path:
    return locate("rates.care", name, "care/*.csv")


def read_care_table(settings: Settings) -> CareTable:
    path = care_path(settings.rates.care)
    options = ("care", reader_options(settings, "care"), settings.care.entry)
    return remembered(path, options, lambda: _read(settings, path))


def _read(settings: Settings, path: Path) -> CareTable:
    # The states, and so the names of the other columns, are known only from the rows.
    keys = read_own(settings, "care", path, [*_KEYS, *EXTRA_FIELDS])
    keys = keys[keys["from"] != DEAD]
    states = describe_states(keys)
    columns = [f"to_{name}" for name in (*states.names, DEAD)]
    fields = [*_KEYS, *EXTRA_FIELDS, *(Field(name, "number") for name in columns)]
    rows = read_own(settings, "care", path, fields)
    rows = rows[rows["from"] != DEAD].copy()
    rows[columns] = _normalised(rows, columns)
    moves = np.zeros((len(SEXES), AGE_SLOTS, len(states.names), len(columns)))
    of_sexes = [_rows_of(rows, sex) for sex in SEXES]
    for sex, own in enumerate(of_sexes):
        for state, name in enumerate(states.names):
            whose = f" for {SEXES[sex]}, from {name}"
            moves[sex, : AGE_LIMIT + 1, state] = _by_age(own[own["from"] == name], columns, whose)
        _check_same_last_age(own, SEXES[sex])
    return CareTable(states, moves, entry_shares(of_sexes, states, settings.care.entry))


def with_staying(table: CareTable, factor: float, from_age: int) -> Floats:
    """The moves with staying `factor` times as likely, at the cost of moves to worse states.

    Death and recovery stay as they are. Within a level, a later state is a worse one.
    """
    if factor == 1:
        return table.moves
    count = len(table.states.names)
    rank = np.argsort(np.argsort(table.states.levels, kind="stable"))
    worse = rank[None, :] > rank[:, None]
    moves = table.moves.copy()
    living = moves[:, from_age + 1 :, :, :count]
    worsening = (living * worse).sum(axis=-1)
    stay = np.diagonal(living, axis1=-2, axis2=-1)
    gain = np.where(worsening > 0, np.minimum(stay * (factor - 1), worsening), 0)
    taken = np.divide(gain, worsening, out=np.zeros_like(gain), where=worsening > 0)
    living *= 1 - worse * taken[..., None]
    living += np.eye(count) * gain[..., None]
    return moves


def _normalised(rows: pd.DataFrame, columns: list[str]) -> Floats:
    remedy = "give probabilities, not percentages"
    cells = np.column_stack([within(rows, name, 0, 1, remedy) for name in columns])
    sums = cells.sum(axis=1)
    if (wrong := np.abs(sums - 1) > _ROUNDING * len(columns) + 1e-9).any():
        raise InputError(
            f"{rows.attrs['source']}, row {rows.index[wrong.argmax()]}: {columns[0]} to "
            f"{columns[-1]} sum to {sums[wrong.argmax()]:.4g}, not 1; correct the row, and give "
            "rows from each state that people can move to"
        )
    return np.asarray(cells / sums[:, None])


def _rows_of(rows: pd.DataFrame, sex: str) -> pd.DataFrame:
    for name in (sex, "all"):
        if (rows["sex"] == name).any():
            return rows[rows["sex"] == name]
    raise InputError(f"{rows.attrs['source']}: has no {sex} rows; add them")


def _by_age(rows: pd.DataFrame, columns: list[str], whose: str) -> Floats:
    """[age at the end of the step, to]. The last band holds for all older people."""
    rows = in_age_order(rows, gaps_allowed=False, of=whose)
    firsts = [age_bounds(label)[0] for label in rows["age"]]
    if firsts[0] > OLD_AGE:
        problem = f"ages from {OLD_AGE} to {firsts[0] - 1} are missing{whose}; add the rows"
        raise row_error(rows, rows.index[0], "age", problem)
    at_start = np.maximum(np.arange(AGE_LIMIT + 1) - 1, OLD_AGE)
    cells: Floats = rows[columns].to_numpy(float)
    return cells[np.searchsorted(firsts, at_start, side="right") - 1]


def _check_same_last_age(rows: pd.DataFrame, sex: str) -> None:
    """A state whose rows stop before the others' has lost one."""
    rows = rows[rows["age"] != "all"]
    ends = pd.Series([age_bounds(label)[1] or AGE_LIMIT for label in rows["age"]], rows.index)
    for name, own in ends.groupby(rows["from"], sort=False):
        if own.max() < ends.max():
            problem = f"ages above {own.max()} are missing for {sex}, from {name}; add the rows"
            raise row_error(rows, own.idxmax(), "age", problem)
