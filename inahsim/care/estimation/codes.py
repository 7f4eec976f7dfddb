"""Levels, dates and reasons for leaving, as municipal systems write them."""

import re
from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.frames import Integers, Mask
from inahsim.care.common.states import CERTIFIED_STATES, DEAD
from inahsim.errors import InputError
from inahsim.files.care_codes import certified_states
from inahsim.files.dates import orders_that_fit, parse_date
from inahsim.files.words import CellError, key, parse_text

EPOCH: Final = np.datetime64("1800-01-01")
# Stands for a blank date. It is later than any real one, and keeps persons apart in sort keys.
NEVER: Final = 1 << 20
UNKNOWN: Final = -1
BLANK: Final = -2

_NO_YEAR: Final = 9999
_NO_DATE: Final = re.compile(r"9{4}[-/.]?(?:99|12)[-/.]?(?:99|31).*|9{7}(?:\.0)?|[-/.0]*")
_DEATH: Final = re.compile("死亡|死去|death|dead|died|deceased")


def levels_of(cells: "pd.Series[str]") -> Integers:
    """Each cell's place among the certified states and death; or UNKNOWN, or BLANK."""
    codes, distinct = pd.factorize(cells)
    places = {name: place for place, name in enumerate((*CERTIFIED_STATES, DEAD))}
    found = [
        places.get(state or "", UNKNOWN) if str(cell).strip() else BLANK
        for cell, state in zip(distinct, certified_states(distinct), strict=True)
    ]
    return np.array([*found, BLANK], dtype=np.int64)[codes]


def left_by_death(register: pd.DataFrame, death_reasons: Sequence[str]) -> Mask:
    """The rows whose `exit_reason` is death, in words or as one of `death_reasons`."""
    if "exit_reason" not in register:
        if death_reasons:
            raise frames.fault(register, "no column exit_reason (資格喪失事由); add or name it")
        return np.zeros(len(register), dtype=bool)

    def usual(cell: object) -> str:
        return re.sub("^0+(?=.)", "", key(parse_text(str(cell))))

    codes, distinct = pd.factorize(register["exit_reason"])
    reasons, given = [usual(cell) for cell in distinct], set(map(usual, death_reasons))
    fatal = [reason in given or bool(_DEATH.search(reason)) for reason in reasons]
    undated = "death" not in register or register["death"].isna().all()
    choices = f"the reasons for leaving are {frames.listing(distinct, 12)}"
    if given - set(reasons):
        raise frames.fault(register, f"nobody left for {min(given - set(reasons))}; {choices}")
    if len(distinct) and undated and not any(fatal):
        frames.warn(
            f"{register.attrs['source']}: {choices}, and none is known as death; "
            "name the one that is with --death-reason"
        )
    return np.array([*fatal, False])[codes]


def days_of(frame: pd.DataFrame, column: str) -> Integers:
    """A column of dates as days since EPOCH, with NEVER for none."""
    if column not in frame:
        return np.full(len(frame), NEVER)
    codes, distinct = pd.factorize(frame[column])
    if isinstance(distinct, pd.DatetimeIndex):
        known = distinct.tz_localize(None).to_numpy().astype("datetime64[D]") - EPOCH
        found = np.where(distinct.year == _NO_YEAR, NEVER, known.astype(np.int64))
    else:
        found = np.array([_day(str(cell)) for cell in distinct], dtype=np.int64)
    days: Integers = np.append(found, NEVER)[codes]
    message = "'{}' is no date; write it as 2015-04-01, or leave it blank"
    frames.refuse(frame, (days < 0) | (days > NEVER), column, message)
    return days


def day_of(date: str) -> int:
    """A date given as an option."""
    if not 0 <= (day := _day(str(date))) < NEVER:
        raise InputError(f"'{date}' is no date; write it as 2015-04-01 or 平成27年4月1日")
    return day


def _day(text: str) -> int:
    """Negative for what is no date, or could be either of two."""
    if _NO_DATE.fullmatch(text.strip()):
        return NEVER
    try:
        if len(orders := orders_that_fit(text)) > 1 or re.fullmatch("[0-9]{4}", text):
            raise CellError
        date = np.datetime64(parse_date(text.strip(), *orders))
    except CellError:
        # A year or a month alone stands for its first day.
        if pd.isna(stamp := pd.to_datetime(text, format="ISO8601", errors="coerce")):
            return -1
        date = np.datetime64(stamp.date())
    return int((date - EPOCH).astype(int))


def year_of(days: Integers) -> Integers:
    return np.asarray((EPOCH + days).astype("datetime64[Y]").astype(np.int64) + 1970)
