"""Histories cut into spells: stretches of observation in one state."""

from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Integers
from inahsim.care.estimation.histories import (
    DEATH,
    EPOCH,
    NEVER,
    Ledger,
    day_of,
    ids_of,
    read_records,
    read_register,
)
from inahsim.codes import AGE_LIMIT

# Time runs in quarter days, so that a year is a whole number of them.
TICKS_A_DAY: Final = 4
TICKS_A_YEAR: Final = 1461
# People leave or die at noon, after any certification of that day.
_NOON: Final = 2
CENSORED: Final = -1


@dataclass(frozen=True)
class Spells:
    """Ages are in ticks."""

    sex: Integers
    state: Integers
    start: Integers
    end: Integers
    to: Integers  # the next state, DEATH or CENSORED


def make_spells(
    register: pd.DataFrame,
    records: pd.DataFrame,
    ledger: Ledger,
    *,
    since: str | None,
    until: str | None,
    first_age: int,
) -> Spells:
    register = frames.named(register, "register", ["id", "birth", "sex", "entry"])
    records = frames.named(records, "records", ["id", "date", "level"])
    person, people = pd.factorize(ids_of(register))
    stays = read_register(register, person.astype(np.int64), ledger)
    record_person = pd.Index(people).get_indexer(pd.Index(ids_of(records))).astype(np.int64)
    rows, keys, levels, deaths = read_records(records, record_person, stays, len(people), ledger)

    death = deaths[stays.person]
    if until is None:
        known = np.concatenate([stays.entry, stays.exit, death, keys % NEVER])
        last = int(known[known < NEVER].max())
    else:
        last = day_of(until)
    first = 0 if since is None else day_of(since)
    leaving = np.minimum(np.minimum(stays.exit, death), last)
    born = stays.birth * TICKS_A_DAY
    start = np.maximum(
        np.maximum(stays.entry, first) * TICKS_A_DAY, born + first_age * TICKS_A_YEAR
    )
    end = leaving * TICKS_A_DAY + _NOON
    seen = start < end
    too_old = np.zeros(len(register), dtype=bool)
    too_old[stays.row] = seen & (end - born > AGE_LIMIT * TICKS_A_YEAR)
    ledger.reject(register, too_old.copy(), too_old, "birth", f"the age passes {AGE_LIMIT}")
    ledger.count(register, stays.row[~seen], f"unused: not there at {first_age}+ in the period")
    seen &= ~too_old[stays.row]
    if not seen.any():
        raise frames.fault(register, f"nobody is there at {first_age} or over in the period")
    ledger.count(register, stays.row[seen], f"used: observed up to {EPOCH + last}", listed=False)

    base = stays.person[seen] * NEVER
    born, start, end, leaving, death = (a[seen] for a in (born, start, end, leaving, death))
    low = np.searchsorted(keys, base + start // TICKS_A_DAY, side="right")
    high = np.searchsorted(keys, base + leaving, side="right")
    # One entry of padding serves both as the record before the first and as that after the last.
    keys, levels = np.append(keys, -1), np.append(levels, 0)
    certified = keys[low - 1] // NEVER == base // NEVER

    # A stay's spells end at each of its records and then at its own end.
    lengths = high - low + 1
    stay = np.repeat(np.arange(len(low)), lengths)
    closing = low[stay] + np.arange(len(stay)) - (np.cumsum(lengths) - lengths)[stay]
    is_first, is_last = closing == low[stay], closing == high[stay]
    ticks = keys % NEVER * TICKS_A_DAY
    state = np.where(is_first & ~certified[stay], 0, levels[closing - 1])
    to = np.where(is_last, np.where(death == leaving, DEATH, CENSORED)[stay], levels[closing])
    renewed = to == state

    fate = np.zeros(len(rows), dtype=np.int8)
    fate[low[certified] - 1], fate[closing[~is_last]], fate[closing[renewed]] = 1, 2, 3
    ledger.count(records, rows[fate == 2], "used: a move", listed=False)
    ledger.count(records, rows[fate == 1], "used: the level when observation starts", listed=False)
    ledger.count(records, rows[fate == 3], "no move: the level is unchanged")
    ledger.count(records, rows[fate == 0], "unused: outside the time observed")
    return Spells(
        stays.sex[seen][stay],
        state,
        np.where(is_first, start[stay], ticks[closing - 1]) - born[stay],
        np.where(is_last, end[stay], ticks[closing]) - born[stay],
        np.where(renewed, CENSORED, to),
    )
