"""Made-up certification histories, drawn from known intensities. No real person is in them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.care.common.intensities import yearly_moves
from inahsim.care.common.states import CERTIFIED_STATES, DEAD
from inahsim.care.common.table import CareTable
from inahsim.care.estimation.histories import DEATH
from inahsim.codes import OLD_AGE, SEXES
from inahsim.errors import InputError

PUBLISHED: Final = Path(__file__).parents[1] / "published"
BANDS: Final = Bands.regular(OLD_AGE, 95, 5)

# Tanaka and Hasegawa's intensities are for all ages together. Everything else here is assumed:
# the age at which they hold, by sex, and their growth with each year of age.
_PIVOT_AGES: Final = (82, 86)
_ONSET_GROWTH: Final = 0.12
_DEATH_GROWTH: Final = (0.09, 0.04)  # from none, and from the other states
_WORSENING_GROWTH: Final = 0.02  # recovery falls at the same rate
_ENTRY: Final = (0.972, 0.004, 0.004, 0.006, 0.005, 0.003, 0.003, 0.003)

_FIRST_DAY: Final = np.datetime64("2012-04-01")
_DAYS_OBSERVED: Final = 2190
_YEAR: Final = 365.25
_OLDEST: Final = 105
_MOVING_IN: Final = 0.15  # the share who come after the first day
_MOVING_OUT: Final = 0.02  # a year
_RENEWAL_DAYS: Final = 730
_MOST_PEOPLE: Final = 10_000_000


@dataclass(frozen=True)
class MadeUpHistories:
    register: pd.DataFrame
    records: pd.DataFrame
    table: pd.DataFrame
    """The true care table."""
    intensities: pd.DataFrame
    """The true intensities: `sex,age,from,to,intensity`."""


def true_intensities() -> Floats:
    """[sex, band, from, to]"""
    counts = pd.read_csv(PUBLISHED / "tanaka_transition_counts.csv", encoding="utf-8")
    years = pd.read_csv(PUBLISHED / "tanaka_person_years_reconstructed.csv", encoding="utf-8")
    moves = counts[counts["from"] != DEAD][[*CERTIFIED_STATES, DEAD]].to_numpy()
    overall = (moves / years[["person_years"]].to_numpy()).reshape(len(SEXES), 1, DEATH, -1)
    origin, to = np.indices(overall.shape[2:])
    growth = _WORSENING_GROWTH * np.sign(to - origin)
    growth[0] = _ONSET_GROWTH
    growth[0, DEATH], growth[1:, DEATH] = _DEATH_GROWTH
    older = np.array(BANDS.starts) + 2.5 - np.array(_PIVOT_AGES)[:, None]
    rates: Floats = overall * np.exp(older[..., None, None] * growth)
    return rates


def true_table(intensities: Floats) -> CareTable:
    entry = np.tile(_ENTRY, (len(SEXES), 1))
    return CareTable(SEXES, BANDS, CERTIFIED_STATES, yearly_moves(intensities), entry)


def made_up_histories(people: int = 42_000, *, seed: int = 1) -> MadeUpHistories:
    """A made-up town over six years, with late entry, moves away and renewed certifications."""
    if not 1 <= people <= _MOST_PEOPLE or seed < 0:
        raise InputError(f"give 1 to {_MOST_PEOPLE:,} people, and a seed of 0 or more")
    random = np.random.default_rng(seed)
    rates = true_intensities()
    # About two in three live to be observed. The rest is a margin.
    count = 2 * people + 100
    sex = random.integers(len(SEXES), size=count)
    birth = _DAYS_OBSERVED - np.ceil(random.triangular(OLD_AGE, OLD_AGE, _OLDEST, count) * _YEAR)
    birthday = np.ceil(birth + OLD_AGE * _YEAR)
    arrival = random.integers(_DAYS_OBSERVED, size=count) * (random.random(count) < _MOVING_IN)
    entry = np.maximum(arrival, birthday)
    leaving = np.minimum(
        entry + np.ceil(random.exponential(_YEAR / _MOVING_OUT, count)), _DAYS_OBSERVED
    )

    who, now = np.arange(count), birthday
    state = random.choice(DEATH, count, p=_ENTRY)
    moves = [(who[state > 0], now[state > 0], state[state > 0])]
    while who.size:
        band = BANDS.holding((now - birth[who]) / _YEAR)
        cumulative = rates[sex[who], band, state].cumsum(axis=1)
        wait = np.ceil(random.exponential(_YEAR / cumulative[:, -1]))
        to = (random.random(len(who))[:, None] * cumulative[:, -1:] > cumulative).sum(axis=1)
        # The intensities change with the band, so the clock starts again there.
        next_band = np.ceil(birth[who] + BANDS.edges[band + 1] * _YEAR)
        moved = now + wait <= np.minimum(next_band, leaving[who])
        now, state = np.minimum(now + wait, next_band), np.where(moved, to, state)
        moves.append((who[moved], now[moved], state[moved]))
        going = (now < leaving[who]) & (state != DEATH)
        who, now, state = who[going], now[going], state[going]
    events = pd.DataFrame(
        dict(
            zip(("who", "day", "level"), map(np.concatenate, zip(*moves, strict=True)), strict=True)
        )
    )

    deaths = events[events["level"] == DEATH]
    death = np.full(count, np.inf)
    death[deaths["who"]] = deaths["day"]
    kept = np.flatnonzero(death > entry)[:people]
    ids = np.full(count, "", dtype=object)
    ids[kept] = [f"made-up-{number:06d}" for number in range(1, len(kept) + 1)]
    away = np.where((leaving < _DAYS_OBSERVED) & np.isinf(death), leaving, np.inf)
    register = pd.DataFrame(
        {"id": ids[kept], "birth": _dates(birth[kept]), "sex": np.array(SEXES)[sex[kept]]}
        | {"entry": _dates(entry[kept]), "exit": _dates(away[kept]), "death": _dates(death[kept])}
    )
    events = _certifications(events[ids[events["who"]] != ""], entry, leaving)
    records = pd.DataFrame(
        {
            "id": ids[events["who"]],
            "date": _dates(events["day"].to_numpy()),
            "level": np.array(CERTIFIED_STATES)[events["level"]],
        }
    )
    keys = [list(SEXES), BANDS.labels, list(CERTIFIED_STATES), [*CERTIFIED_STATES, DEAD]]
    index = pd.MultiIndex.from_product(keys, names=["sex", "age", "from", "to"])
    truth = pd.DataFrame({"intensity": rates.ravel()}, index=index).reset_index()
    truth = truth[truth["from"] != truth["to"]].reset_index(drop=True)
    return MadeUpHistories(register, records, true_table(rates).frame(), truth)


def _certifications(events: pd.DataFrame, entry: Floats, leaving: Floats) -> pd.DataFrame:
    """What the town would hold: the level at entry, later moves, and renewals, by date."""
    events = events.sort_values(["who", "day"])
    ends = events.groupby("who")["day"].shift(-1).fillna(np.inf).to_numpy()
    ends = np.minimum(ends, leaving[events["who"]] + 1)
    held = (ends > entry[events["who"]]) & (events["level"] != DEATH).to_numpy()
    renewals = events.assign(day=events["day"] + _RENEWAL_DAYS)
    renewed = held & ((renewals["day"] < ends) & (renewals["level"] > 0)).to_numpy()
    return frames.stacked([events[held], renewals[renewed]]).sort_values("day", kind="stable")


def _dates(days: Floats) -> "np.typing.NDArray[np.datetime64]":
    known = np.isfinite(days)
    dates = _FIRST_DAY + np.where(known, days, 0).astype(np.int64)
    return np.where(known, dates, np.datetime64("NaT")).astype("datetime64[s]")
