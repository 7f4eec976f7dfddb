"""The care table: yearly probabilities of moving between states, by sex and age.

As a DataFrame or CSV it is `sex,age,from,to_<state>...,to_dead[,level][,independent][,entry]`.
"""

import warnings
from dataclasses import dataclass, field
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames, states
from inahsim.care.common.bands import Bands, in_age_order
from inahsim.care.common.frames import Floats
from inahsim.care.common.states import DEAD
from inahsim.codes import CARE_LEVELS, OLD_AGE
from inahsim.errors import InputWarning

# How far a row's sum may lie from 1: silently, and at all (nine cells printed to two decimals).
_ROUNDING: Final = 0.005
_COARSE_ROUNDING: Final = 0.035
_YES: Final = ("1", "1.0", "true", "yes")
_NO: Final = ("0", "0.0", "false", "no")


@dataclass(frozen=True)
class CareTable:
    sexes: tuple[str, ...]
    bands: Bands
    states: tuple[str, ...]  # the living ones
    moves: Floats  # [sex, band, from, to]; the last destination is death
    entry: Floats  # [sex, state]: the shares at the first age
    # What a user's table says of its states, beyond what their names say.
    levels: dict[str, int] = field(default_factory=dict)
    independence: dict[str, bool] = field(default_factory=dict)

    @property
    def independent(self) -> list[str] | None:
        """The states that count as independent life, if that is known of them all."""
        known = {name: name in states.INDEPENDENT for name in states.LEVELS}
        known |= {
            name: level < states.FIRST_DEPENDENT_LEVEL
            for name, level in self.levels.items()
            if name not in states.LEVELS
        }
        known |= self.independence
        if not known.keys() >= set(self.states):
            return None
        return [name for name in self.states if known[name]]

    @property
    def has_entry(self) -> bool:
        """Whether the shares at the first age say more than that all start in the first state."""
        return bool(self.entry[:, 1:].any())

    def frame(self) -> pd.DataFrame:
        keys = [list(self.sexes), self.bands.labels, list(self.states)]
        frame = pd.DataFrame(
            self.moves.reshape(-1, len(self.states) + 1),
            index=pd.MultiIndex.from_product(keys, names=["sex", "age", "from"]),
            columns=[f"to_{name}" for name in (*self.states, DEAD)],
        ).reset_index()
        if self.levels:
            frame["level"] = frame["from"].map(self.levels)
        if self.independence:
            frame["independent"] = frame["from"].map(self.independence).astype(int)
        entry = np.full(self.moves.shape[:3], np.nan)
        entry[:, 0] = self.entry
        return frame.assign(entry=entry.ravel())

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "CareTable":
        """Check a table. Percentages, and destinations without `to_`, are taken as well."""
        frame, names, cells = matrix_rows(frame, "care table")
        totals = cells.sum(axis=1)
        whole = 100 if np.median(totals) > 50 else 1
        miss = np.abs(totals / whole - 1)
        frames.refuse(
            frame, miss > _COARSE_ROUNDING, "from", "the moves from {} do not sum to 1; mend them"
        )
        if miss.max() > _ROUNDING:
            warnings.warn(
                f"{frame.attrs['source']}, row {frames.listing(frame.index[miss > _ROUNDING])}: "
                f"the sum misses 1 by up to {miss.max():.3f}; each row was scaled to 1",
                InputWarning,
                stacklevel=3,
            )
        sexes, bands, places = arrange(frame, "from", names)
        return cls(
            sexes,
            bands,
            names,
            (cells / totals[:, None])[places],
            np.array([_entry(frame.iloc[rows]) for rows in places[:, 0]]),
            _levels(frame),
            _independence(frame),
        )


def with_keys(frame: pd.DataFrame, state_column: str) -> pd.DataFrame:
    """A table without sexes is for both, and one without ages is for 65 and over."""
    defaults = {"sex": "all", "age": f"{OLD_AGE}+"}
    frame = frame.assign(**{key: value for key, value in defaults.items() if key not in frame})
    frames.refuse(frame, frame[state_column].isna(), state_column, "the cell is empty; fill it in")
    frame[state_column] = frame[state_column].astype(str)
    return frame[frame[state_column] != DEAD]


def matrix_rows(frame: pd.DataFrame, name: str) -> tuple[pd.DataFrame, tuple[str, ...], Floats]:
    """The rows of living states, those states, and the cells [row, destination]."""
    frame = with_keys(frames.named(frame, name, ["from"]), "from")
    frame = frame.rename(columns=str)
    prefix = "to_" if f"to_{DEAD}" in frame or DEAD not in frame else ""
    frame = frames.named(frame, name, [prefix + DEAD])
    unknown = ~(prefix + frame["from"]).isin(frame.columns)
    frames.refuse(frame, unknown, "from", f"the state '{{}}' has no column {prefix}{{}}; add it")
    origins = set(frame["from"])
    destinations = [
        column.removeprefix(prefix)
        for column in frame.columns
        if (column.startswith(prefix) if prefix else column in origins | states.LEVELS.keys())
    ]
    names = tuple(state for state in destinations if state != DEAD)
    cells = [frames.numbers(frame, prefix + state) for state in (*names, DEAD)]
    return frame, names, np.column_stack(cells)


def arrange(
    frame: pd.DataFrame, column: str, names: tuple[str, ...]
) -> tuple[tuple[str, ...], Bands, frames.Integers]:
    """The sexes, the bands, and the position in the frame of each [sex, band, state]."""
    frame = frame.assign(_position=np.arange(len(frame)))
    sexes, places, common = [], [], None
    for key, of_sex in frames.groups(frame, ["sex"]):
        by_state = []
        for state in names:
            rows = of_sex[of_sex[column] == state]
            if rows.empty:
                raise frames.fault(frame, f"{key['sex']} has no row for the state {state}; add it")
            rows, bands = in_age_order(rows)
            common = common or bands
            if bands != common:
                raise frames.fault(
                    frame,
                    f"{key['sex']}, state {state} has the ages {', '.join(bands.labels)}, but "
                    f"others have {', '.join(common.labels)}; give all the same bands",
                )
            by_state.append(rows["_position"].to_numpy())
        sexes.append(str(key["sex"]))
        places.append(np.column_stack(by_state))
    assert common is not None
    return tuple(sexes), common, np.array(places)


def _filled(frame: pd.DataFrame, column: str) -> pd.DataFrame:
    if column not in frame:
        return frame.iloc[:0]
    return frame[frame[column].notna() & (frame[column].astype(str).str.strip() != "")]


def _entry(rows: pd.DataFrame) -> Floats:
    shares = np.zeros(len(rows))
    given = _filled(rows, "entry")
    if given.empty:
        shares[0] = 1
        return shares
    shares[rows["from"].isin(given["from"])] = frames.numbers(given, "entry", most=1)
    wrong = [abs(shares.sum() - 1) > _COARSE_ROUNDING]
    frames.refuse(given, wrong, "entry", f"the shares sum to {shares.sum():g}; make them sum to 1")
    return shares / float(shares.sum())


def _levels(frame: pd.DataFrame) -> dict[str, int]:
    given = _filled(frame, "level")
    if given.empty:
        return {}
    levels = pd.to_numeric(given["level"], errors="coerce")
    frames.refuse(given, ~levels.isin(range(CARE_LEVELS)), "level", "'{}' is no level; give 0 to 3")
    return _by_state(frame, given, "level", levels.astype(int), states.LEVELS)


def _independence(frame: pd.DataFrame) -> dict[str, bool]:
    given = _filled(frame, "independent")
    if given.empty:
        return {}
    words = given["independent"].astype(str).str.strip().str.lower()
    frames.refuse(given, ~words.isin(_YES + _NO), "independent", "'{}' is not 1 or 0; give one")
    known = {name: int(name in states.INDEPENDENT) for name in states.LEVELS}
    found = _by_state(frame, given, "independent", words.isin(_YES).astype(int), known)
    return {name: bool(value) for name, value in found.items()}


def _by_state(
    frame: pd.DataFrame,
    given: pd.DataFrame,
    column: str,
    values: "pd.Series[int]",
    known: dict[str, int],
) -> dict[str, int]:
    found = dict(zip(given["from"], values, strict=True))
    differs = given["from"].map(found).to_numpy() != values.to_numpy()
    frames.refuse(given, differs, column, "the state has another value on a later row; give one")
    found = known | found
    frames.refuse(frame, ~frame["from"].isin(found), column, "the cell is empty; fill it in")
    return {name: found[name] for name in frame["from"]}
