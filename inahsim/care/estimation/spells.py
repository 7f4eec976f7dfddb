"""Histories cut into spells: stretches of observation in one state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Integers
from inahsim.care.estimation.codes import EPOCH, NEVER, day_of
from inahsim.care.estimation.histories import (
    DEATH,
    Certificates,
    Ledger,
    Stays,
    ids_of,
    read_records,
    read_register,
)
from inahsim.care.estimation.lapses import LAPSE, with_lapses
from inahsim.care.estimation.window import Timeline, observed
from inahsim.codes import AGE_LIMIT

# Time runs in quarter days, so that a year is a whole number of them.
TICKS_A_DAY: Final = 4
TICKS_A_YEAR: Final = 1461
# People leave or die at noon, after any certification of that day.
_NOON: Final = 2
CENSORED: Final = -1


@dataclass(frozen=True)
class Spells:
    """`start` and `end` are ages, and `born` a date, all in ticks."""

    person: Integers
    sex: Integers
    born: Integers
    state: Integers
    start: Integers
    end: Integers
    to: Integers  # the next state, DEATH or CENSORED


@dataclass(frozen=True)
class Study:
    """Who is observed when, and how the files are to be understood."""

    since: str | None
    until: str | None
    first_age: int
    death_reasons: Sequence[str]
    grace_days: int
    life_table: pd.DataFrame


def make_spells(
    register: pd.DataFrame, records: pd.DataFrame, ledger: Ledger, study: Study
) -> tuple[Spells, Timeline]:
    register = frames.named(register, "register", ["id", "birth", "sex", "entry"])
    records = frames.named(records, "records", ["id", "date", "level"])
    person, people = pd.factorize(ids_of(register))
    stays = read_register(register, person.astype(np.int64), ledger, study.death_reasons)
    record_person = pd.Index(people).get_indexer(pd.Index(ids_of(records))).astype(np.int64)
    held, deaths = read_records(records, record_person, stays, len(people), ledger)
    death = deaths[stays.person]

    dates = np.stack([stays.entry, stays.exit, death]) % NEVER
    latest = [
        (register.iloc[stays.row], dates.max(axis=0)),
        (records.iloc[held.row], held.key % NEVER),
    ]
    period = (
        0 if study.since is None else day_of(study.since),
        max(int(days.max(initial=0)) for _, days in latest)
        if study.until is None
        else day_of(study.until),
    )
    nobody = frames.fault(register, f"nobody is there at {study.first_age} or over in the period")
    if (whole := Timeline.of(stays, death, period, study.first_age, study.life_table)) is None:
        raise nobody
    timeline = observed(whole, study.since is not None, study.until is not None, latest)

    leaving = np.minimum(np.minimum(stays.exit, death), timeline.last)
    born = stays.birth * TICKS_A_DAY
    first = timeline.first if timeline.first > whole.first else period[0]
    start = np.maximum(
        np.maximum(stays.entry, first) * TICKS_A_DAY, born + study.first_age * TICKS_A_YEAR
    )
    end = leaving * TICKS_A_DAY + _NOON
    seen = start < end
    too_old = np.zeros(len(register), dtype=bool)
    too_old[stays.row] = seen & (end - born > AGE_LIMIT * TICKS_A_YEAR)
    ledger.reject(register, too_old.copy(), too_old, "birth", f"the age passes {AGE_LIMIT}")
    unseen = f"unused: not there at {study.first_age}+ in the period"
    ledger.count(register, stays.row[~seen], unseen)
    seen &= ~too_old[stays.row]
    if not seen.any():
        raise nobody
    used = f"used: observed up to {EPOCH + timeline.last}"
    ledger.count(register, stays.row[seen], used, listed=False)

    last_seen = np.zeros(len(people), dtype=np.int64)
    np.maximum.at(last_seen, stays.person, leaving)
    held = with_lapses(held, last_seen, study.grace_days)
    kept = Stays(*(column[seen] for column in vars(stays).values()))
    spells, fates = _cut(kept, held, start[seen], leaving[seen], (death == leaving)[seen])
    for code, fate in enumerate(_FATES):
        rows = held.row[(fates == code) & (held.row != LAPSE)]
        ledger.count(records, rows, fate, listed=not fate.startswith("used"))
    return spells, timeline


_MOVE, _AT_START, _LAPSED, _RENEWAL, _OUTSIDE = range(5)
_FATES: Final = (
    "used: a move",
    "used: the level when observation starts",
    "used: a certificate that lapses",
    "no move: the level is unchanged",
    "unused: outside the time observed",
)


def _cut(
    stays: Stays, held: Certificates, start: Integers, leaving: Integers, dies: frames.Mask
) -> tuple[Spells, Integers]:
    """The spells of stays from the tick `start` to the day `leaving`, and each record's fate."""
    base, born = stays.person * NEVER, stays.birth * TICKS_A_DAY
    end = leaving * TICKS_A_DAY + _NOON
    low = np.searchsorted(held.key, base + start // TICKS_A_DAY, side="right")
    high = np.searchsorted(held.key, base + leaving, side="right")
    # One entry of padding serves both as the record before the first and as that after the last.
    keys, levels = np.append(held.key, -1), np.append(held.level, 0)
    certified = keys[low - 1] // NEVER == stays.person

    # A stay's spells end at each of its records and then at its own end.
    lengths = high - low + 1
    stay = np.repeat(np.arange(len(low)), lengths)
    closing = low[stay] + np.arange(len(stay)) - (np.cumsum(lengths) - lengths)[stay]
    is_first, is_last = closing == low[stay], closing == high[stay]
    ticks = keys % NEVER * TICKS_A_DAY
    state = np.where(is_first & ~certified[stay], 0, levels[closing - 1])
    to = np.where(is_last, np.where(dies, DEATH, CENSORED)[stay], levels[closing])
    renewed = to == state

    fates = np.full(len(held.row), _OUTSIDE)
    fates[low[certified] - 1] = _AT_START
    fates[closing[~is_last]] = _MOVE
    fates[closing[renewed]] = _RENEWAL
    fates[np.flatnonzero((held.row == LAPSE) & (fates == _MOVE)) - 1] = _LAPSED
    spells = Spells(
        stays.person[stay],
        stays.sex[stay],
        born[stay],
        state,
        np.where(is_first, start[stay], ticks[closing - 1]) - born[stay],
        np.where(is_last, end[stay], ticks[closing]) - born[stay],
        np.where(renewed, CENSORED, to),
    )
    return spells, fates
