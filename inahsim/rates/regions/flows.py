"""regions.flows: a year's moves by origin and destination."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.files import Field
from inahsim.files.ages import UNKNOWN_AGE
from inahsim.files.words import ALL
from inahsim.rates.bands import in_age_order
from inahsim.rates.own_tables import within
from inahsim.rates.regions.names import REST, identity
from inahsim.rates.regions.roster import Places, Roster, numbered
from inahsim.rates.regions.rows import (
    AGE,
    SEX,
    YEAR,
    caution,
    error,
    of_one_year,
    optional,
    reading,
    remark,
    require_filled,
    require_once,
)
from inahsim.rates.step import Floats
from inahsim.settings import Settings

_ENDS: Final = ("from", "to")
_FIELDS: Final = (
    Field("from", "text", aliases=("origin", "from_region", "from_pref", "転出元", "移動前")),
    Field("to", "text", aliases=("destination", "to_region", "to_pref", "転入先", "移動後")),
    Field("migrants", "number", True, ("moves", "flow", "people", "移動者数"), True, counts=True),
    *(YEAR, optional(SEX), optional(AGE)),
)


def read_flows(settings: Settings, roster: Roster) -> tuple[Floats, Places]:
    """[origin, destination], with 0 for pairs that have no row; and the places that they join."""
    with reading(settings, "flows", *_FIELDS) as rows:
        rows = of_one_year(rows, settings.base_year, any_will_do=True)
        present = {identity(name) for end in _ENDS for name in rows[end].unique()}
        is_merged = not present.issuperset(map(identity, roster.parts.names))
        if roster.kept and is_merged and identity(REST) in present:
            roster = Roster(roster.names, roster.whole, roster.kept)
        names = roster.parts.names
        for end in _ENDS:
            roster.refuse_strangers(rows, end)
        if not present.issuperset(map(identity, names)):
            raise roster.missing(rows, present)
        origin, destination = (numbered(rows[end], names).to_numpy() for end in _ENDS)
        between = (origin >= 0) & (destination >= 0) & (origin != destination)
        if not between.all():
            remark(rows, "left out totals, other areas, and moves within a region")
        rows = rows.assign(**{"from": np.take(names, origin), "to": np.take(names, destination)})
        rows = _of_everyone(rows[between])
        flows = np.zeros((len(names), len(names)))
        pairs = tuple(numbered(rows[end], names).to_numpy(np.int64) for end in _ENDS)
        np.add.at(flows, pairs, within(rows, "migrants", 0, np.inf, "give moves, not net moves"))
        if not flows.any():
            raise error(rows, "has no moves between regions; add them, or leave the file out")
        if len(names) > 2 and not (np.triu(flows).any() and np.tril(flows).any()):
            caution(rows, "has each pair in one direction only; the other is taken as 0")
    return flows, roster.parts


def _of_everyone(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows that add up to both sexes and all ages."""
    require_once(rows, *_ENDS, "sex", "age")
    for column in ("sex", "age"):
        if column in rows and (rows[column] == ALL).any():
            rows = rows[rows[column] == ALL]
    if "sex" in rows and rows["sex"].nunique() == 1 and rows["sex"].iloc[0] != ALL:
        raise error(rows, f"has only {rows['sex'].iloc[0]} rows; give both sexes")
    if "age" in rows and (rows["age"] != ALL).any():
        in_age_order(rows[rows["age"] != UNKNOWN_AGE].drop_duplicates("age"), gaps_allowed=False)
    require_filled(rows, "migrants")
    return rows
