"""Care tables from people who are seen once a year, as in a run's histories or a panel survey.

Such data hold the yearly probabilities themselves. Taking their changes for dated moves would
overlook that two moves can fall in one year, and so put too many people two states further on.
"""

import warnings
from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from inahsim.care.common import frames, states
from inahsim.care.common.bands import Bands, ages_of
from inahsim.care.common.frames import Floats
from inahsim.care.common.table import CareTable
from inahsim.codes import OLD_AGE, SEXES
from inahsim.errors import InputWarning

_TAILS: Final = {"low": 0.025, "high": 0.975}


@dataclass(frozen=True)
class PanelEstimate:
    table: pd.DataFrame
    """The care table."""
    moves: pd.DataFrame
    """People at risk, moves, and their ratio with Jeffreys' 95% interval."""


def estimate_from_panel(
    panel: pd.DataFrame, *, first_age: int = OLD_AGE, last_age: int = 95, width: int = 5
) -> PanelEstimate:
    """Estimate a care table from `id,year,sex,age,care_state`, with a row a year for each person.

    A death is a last row whose `care_state`, or else whose `status`, is `dead`. Only rows one year
    apart are paired, and a pair counts at the age of its first.
    """
    bands = Bands.regular(first_age, last_age, width)
    panel = _checked(frames.named(panel, "panel", ["id", "year", "sex", "age", "care_state"]))
    seen = panel["care_state"].dropna().unique().tolist()
    usual = [name for name in states.LEVELS if name in seen]
    names = [*usual, *(name for name in seen if name not in (*usual, states.DEAD))]
    state = pd.Index([*names, states.DEAD]).get_indexer(pd.Index(panel["care_state"]))
    sexes = [sex for sex in SEXES if sex in set(panel["sex"])]
    sex, age = pd.Index(sexes).get_indexer(pd.Index(panel["sex"])), panel["age"].to_numpy()
    living = (state >= 0) & (state < len(names))

    follows = (panel.groupby("id", sort=False)["year"].diff() == 1).to_numpy()[1:]
    pairs = np.flatnonzero(follows & living[:-1] & (state[1:] >= 0) & (age[:-1] >= first_age))
    moves = np.zeros((len(sexes), len(bands), len(names), len(names) + 1))
    np.add.at(moves, (sex[pairs], bands.holding(age[pairs]), state[pairs], state[pairs + 1]), 1)
    if not moves.any():
        raise frames.fault(panel, f"nobody aged {first_age} or over is seen two years running")
    if not moves[..., -1].any():
        raise frames.fault(panel, "nobody dies in it; end each life with a row whose state is dead")

    entry = np.zeros((len(sexes), len(names)))
    entering = living & (age == first_age)
    np.add.at(entry, (sex[entering], state[entering]), 1)
    entry[:, 0] += entry.sum(axis=1) == 0
    filled = _filled(moves, panel.attrs["source"])
    shares = (each / each.sum(axis=-1, keepdims=True) for each in (filled, entry))
    table = CareTable(tuple(sexes), bands, tuple(names), *shares)
    return PanelEstimate(table.frame(), _moves(moves, table))


def _checked(panel: pd.DataFrame) -> pd.DataFrame:
    """In order of person and year, with `dead` as a state."""
    frames.refuse(panel, panel["id"].isna(), "id", "the cell is empty; fill it in")
    frames.refuse(panel, ~panel["sex"].isin(SEXES), "sex", "'{}' is not male or female; mend it")
    frames.refuse(panel, panel.duplicated(["id", "year"]), "year", "this id has {} twice; keep one")
    state = panel["care_state"].astype("string").str.removesuffix(".0")
    state = state.mask(state.isin([""]))
    if "status" in panel:
        state = state.mask(panel["status"].isin([states.DEAD]), states.DEAD)
    living = panel[state.notna() & (state != states.DEAD)]
    first, past, _ = ages_of(living)
    frames.refuse(living, past - first > 1, "age", "{} is a band; give single years of age")
    age = np.zeros(len(panel), np.int64)
    age[(state.notna() & (state != states.DEAD)).to_numpy(bool)] = first
    panel = panel.assign(care_state=state, age=age, year=frames.numbers(panel, "year"))
    panel = panel.sort_values(["id", "year"], kind="stable")
    after_death = panel.groupby("id", sort=False)["care_state"].shift().isin([states.DEAD])
    alive = panel["care_state"].notna() & ~panel["care_state"].isin([states.DEAD])
    frames.refuse(panel, after_death & alive, "year", "{} comes after this id's death; mend it")
    return panel


def _filled(moves: Floats, source: str) -> Floats:
    """A row with nobody at risk takes the nearest band's moves, or else those of all states."""
    filled, empty = moves.copy(), np.argwhere(moves.sum(axis=-1) == 0)
    for sex, band, state in empty:
        of_state = moves[sex, :, state] if moves[sex, :, state].any() else moves[:, :, state].sum(0)
        held = np.flatnonzero(of_state.sum(axis=-1))
        nearest = of_state[held[abs(held - band).argmin()]] if len(held) else None
        filled[sex, band, state] = moves.sum(axis=(0, 1, 2)) if nearest is None else nearest
    if len(empty):
        warnings.warn(
            f"{source}: nobody was at risk in {len(empty)} rows of the table, which take the moves "
            "of the nearest age; see --show moves, and widen the bands or the sample",
            InputWarning,
            stacklevel=3,
        )
    return filled


def _moves(moves: Floats, table: CareTable) -> pd.DataFrame:
    keys = [table.sexes, table.bands.labels, table.states, (*table.states, states.DEAD)]
    frame = pd.MultiIndex.from_product(keys, names=["sex", "age", "from", "to"]).to_frame(False)
    made = moves.ravel().astype(np.int64)
    at_risk = np.repeat(moves.sum(axis=-1).ravel(), moves.shape[-1]).astype(np.int64)
    known = np.where(at_risk > 0, 1, np.nan)
    low, high = (betaincinv(made + 0.5, at_risk - made + 0.5, p) for p in _TAILS.values())
    return frame.assign(
        at_risk=at_risk,
        moves=made,
        probability=made / (at_risk * known),
        probability_low=np.where(made == 0, 0, low) * known,
        probability_high=np.where(made == at_risk, 1, high) * known,
    )
