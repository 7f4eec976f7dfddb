"""A care table's states: their levels, which are independent, and the shares at 65."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from inahsim.codes import CARE_LEVELS, CERTIFIED, OLD_AGE, SEXES
from inahsim.errors import InputError
from inahsim.files import Field, age_bounds
from inahsim.limits import MAX_CARE_STATES
from inahsim.rates.own_tables import row_error, warn, within
from inahsim.rates.step import CareStates, Floats

DEAD = "dead"
EXTRA_FIELDS = (
    Field("level", "number", required=False, blanks=True),
    Field("independent", "text", required=False, blanks=True),
    Field("entry", "number", required=False, blanks=True),
)
# The level of each known state, and whether it counts as independent life; best state first.
KNOWN_STATES = {
    **{str(level): (level, level < CERTIFIED) for level in range(CARE_LEVELS)},
    "none": (0, True),
    "support_1": (1, True),
    "support_2": (1, True),
    "care_1": (2, True),
    "care_2": (2, False),
    "care_3": (2, False),
    "care_4": (3, False),
    "care_5": (3, False),
}
# Assumed for a table that gives none: the shares by level at 65 that go with Fukawa (2013).
USUAL_ENTRY = (0.95, 0.028, 0.015, 0.007)
_ENTRY_ROUNDING = 0.005
_YES, _NO = ("true", "yes", "1", "1.0"), ("false", "no", "0", "0.0")


def describe_states(rows: pd.DataFrame) -> CareStates:
    """Known states in their natural order; others in the order of the file."""
    source = rows.attrs["source"]
    names = list(dict.fromkeys(rows["from"]))
    if not 0 < len(names) <= MAX_CARE_STATES:
        raise InputError(
            f"{source}: has {len(names)} living states; give from 1 to {MAX_CARE_STATES}"
        )
    if set(names) <= set(KNOWN_STATES):
        names.sort(key=list(KNOWN_STATES).index)
    described = [_describe(rows[rows["from"] == name], name) for name in names]
    levels, independent = zip(*described, strict=True)
    if levels[0] != 0:
        raise InputError(
            f"{source}: the first state, {names[0]}, has level {levels[0]}, but everyone under "
            f"{OLD_AGE} is in it; put the rows of a state of level 0 first"
        )
    return CareStates(tuple(names), levels, independent)


def entry_shares(
    of_sexes: Sequence[pd.DataFrame], states: CareStates, chosen: Sequence[float] | None
) -> Floats:
    """[sex, state]: from the setting, else from the table, else the usual shares by level."""
    source = of_sexes[0].attrs["source"]
    if chosen is not None:
        if len(chosen) != len(states.names):
            raise InputError(
                f"care.entry: has {len(chosen)} shares, but {source} has {len(states.names)} "
                f"states; give one for each of {', '.join(states.names)}"
            )
        shares = np.array([chosen] * len(SEXES))
    elif any("entry" in rows and rows["entry"].notna().any() for rows in of_sexes):
        shares = np.array([_entry(*pair, states) for pair in zip(of_sexes, SEXES, strict=True)])
    else:
        percents = " / ".join(f"{100 * share:g}" for share in USUAL_ENTRY)
        warn(
            f"{source}: has no column entry, so the levels at {OLD_AGE} are taken to be "
            f"{percents}%; add the column or set care.entry"
        )
        even = [USUAL_ENTRY[level] / states.levels.count(level) for level in states.levels]
        shares = np.array([even] * len(SEXES))
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def _describe(rows: pd.DataFrame, name: str) -> tuple[int, bool]:
    known = KNOWN_STATES.get(name)
    levels = rows["level"].dropna() if "level" in rows else pd.Series()
    for row, value in levels.items():
        if value not in range(CARE_LEVELS):
            raise row_error(rows, row, "level", f"{value:g} is not a level; use 0, 1, 2 or 3")
    if levels.empty:
        if known is None:
            problem = f"{name} is not a known state; give its level, 0 to 3, in a column level"
            raise row_error(rows, rows.index[0], "from", problem)
        level = known[0]
    else:
        level = int(_only_value(rows, levels, "level", name))
    words = rows["independent"].dropna() if "independent" in rows else pd.Series(dtype=str)
    words = words[words != ""].map(str.lower)
    for row, word in words.items():
        if word not in _YES + _NO:
            raise row_error(rows, row, "independent", f"{word} is not clear; use true or false")
    if words.empty:
        return level, known[1] if known and known[0] == level else level < CERTIFIED
    return level, bool(_only_value(rows, words.isin(_YES).astype(float), "independent", name))


def _only_value(rows: pd.DataFrame, values: "pd.Series[float]", column: str, name: str) -> float:
    if (other := values != values.iloc[0]).any():
        problem = f"differs from row {values.index[0]}; give {name} one value throughout"
        raise row_error(rows, other.idxmax(), column, problem)
    return float(values.iloc[0])


def _entry(rows: pd.DataFrame, sex: str, states: CareStates) -> Floats:
    """From the band that holds 65, or failing that from the first band that has shares."""
    given = rows[rows["entry"].notna() & (rows["age"] != "all")]
    firsts = np.array([age_bounds(label)[0] for label in given["age"]])
    if len(given):
        given = given[firsts == firsts[firsts <= OLD_AGE].max(initial=firsts.min())]
    shares = np.zeros(len(states.names))
    positions = [states.names.index(name) for name in given["from"]]
    shares[positions] = within(given, "entry", 0, 1, "give shares, not percentages")
    if abs(shares.sum() - 1) > _ENTRY_ROUNDING:
        raise InputError(
            f"{rows.attrs['source']}, column entry: the {sex} shares sum to {shares.sum():.4g}, "
            "not 1; give each state's share on the rows of the first band"
        )
    return shares
