"""regions.factors: how each region's rates differ from the nation's."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.codes import AGE_SLOTS, FEMALE, OLD_AGE, SEXES
from inahsim.rates.own_tables import within
from inahsim.rates.regions.areas import FACTORS
from inahsim.rates.regions.names import NATION
from inahsim.rates.regions.roster import Places, Roster, has_all
from inahsim.rates.regions.rows import REGION, error, number, reading, remark, require_once
from inahsim.rates.step import Floats
from inahsim.settings import Settings

_MORTALITY: Final = tuple(f"{old}mortality_{sex}" for old in ("", "old_") for sex in SEXES)
_RANGE: Final = (0.01, 20.0)
# Whose numbers weigh a factor when regions are merged: a sex, or both, and ages.
_BOTH: Final = slice(None)
_AT_RISK: Final[dict[str, tuple[int | slice, slice]]] = {
    "fertility": (FEMALE, slice(20, 45)),
    "marriage": (_BOTH, slice(20, 45)),
    "divorce": (_BOTH, slice(25, 60)),
    "leaving_home": (_BOTH, slice(18, 35)),
    "moving_out": (_BOTH, slice(25, 60)),
    **dict.fromkeys(("care", "moving_in", "institution"), (_BOTH, slice(OLD_AGE, None))),
    **{f"mortality_{name}": (sex, slice(OLD_AGE)) for sex, name in enumerate(SEXES)},
    **{f"old_mortality_{name}": (sex, slice(OLD_AGE, None)) for sex, name in enumerate(SEXES)},
}


def read_factors(settings: Settings, roster: Roster) -> tuple[dict[str, Floats], Floats]:
    """Each of FACTORS by region, and those of mortality by region, sex and age."""
    columns = (*FACTORS, *_MORTALITY)
    factors = {name: np.ones(len(roster.names)) for name in columns}
    if settings.regions.factors is not None:
        with reading(settings, "factors", REGION, *map(number, columns)) as rows:
            rows, places = roster.match(_with_nation(rows, roster))
            require_once(rows, "region")
            rows = rows.sort_values("place")
            factors = {name: _merged(rows, places, name) for name in columns}
    young, old = np.stack([factors.pop(name) for name in _MORTALITY]).reshape(2, len(SEXES), -1)
    return factors, np.where(np.arange(AGE_SLOTS) < OLD_AGE, young.T[..., None], old.T[..., None])


def _with_nation(rows: pd.DataFrame, roster: Roster) -> pd.DataFrame:
    """A file of just the kept regions gives their ratios to the nation."""
    if len(rows) != len(roster.kept) or not has_all(rows, roster.kept):
        return rows
    both = pd.concat([rows, pd.DataFrame({"region": [NATION]}, index=[0])])
    both.attrs = rows.attrs
    return both


def _given(rows: pd.DataFrame, name: str) -> Floats:
    default = _given(rows, name[4:]) if name.startswith("old_") else np.ones(len(rows))
    if name not in rows:
        return default
    values = within(rows, name, *_RANGE, "give a ratio to the nation, such as 1.05")
    if np.isnan(values[rows["region"] != NATION]).any():
        remark(rows, f"a blank under {name} is {name[4:] if name.startswith('old_') else 1}")
    return np.where(np.isnan(values), default, values)


def _merged(rows: pd.DataFrame, places: Places, name: str) -> Floats:
    sex, ages = _AT_RISK[name]
    people = places.people[:, sex, ages].reshape(len(rows), -1).sum(axis=1)
    factors = places.means(_given(rows, name), people + 1e-9)
    if not (factors > 0).all():
        raise error(rows, f"the factors of {name} leave nothing for the rest of Japan; lower them")
    return factors
