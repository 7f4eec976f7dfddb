"""A register and its certification records, checked, with an account of every row."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.care.common import frames
from inahsim.care.common.frames import Integers
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.estimation.codes import BLANK, NEVER, days_of, left_by_death, levels_of
from inahsim.codes import SEXES

DEATH: Final = len(CERTIFIED_STATES)


@dataclass
class Ledger:
    """What became of every row."""

    drop_invalid: bool
    lines: list[tuple[str, str, int, str]] = field(default_factory=list)

    def count(self, frame: pd.DataFrame, rows: Integers, fate: str, *, listed: bool = True) -> None:
        if len(rows):
            first = ", ".join(map(str, frame.index[np.sort(rows)[:5]])) if listed else ""
            self.lines.append((frame.attrs["source"], fate, len(rows), first))

    def reject(
        self,
        frame: pd.DataFrame,
        valid: NDArray[np.bool_],
        wrong: NDArray[np.bool_],
        column: str,
        reason: str,
        hint: str = "mend it",
    ) -> None:
        """Refuse the rows that are wrong, or strike them from `valid`."""
        wrong = wrong & valid
        if not self.drop_invalid:
            cell = "" if reason.endswith("blank") else " ('{}')"
            message = f"{reason}{cell}; {hint}, or have invalid rows dropped (--drop-invalid)"
            frames.refuse(frame, wrong, column, message)
        self.count(frame, np.flatnonzero(wrong), f"dropped: {reason}")
        valid &= ~wrong

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.lines, columns=["file", "fate", "rows", "first_rows"])


@dataclass(frozen=True)
class Stays:
    """The register's usable rows, in order of person and entry. Dates are in days."""

    row: Integers
    person: Integers
    sex: Integers
    birth: Integers
    entry: Integers
    exit: Integers
    death: Integers


@dataclass(frozen=True)
class Certificates:
    """The usable records, in order of person and day."""

    row: Integers
    key: Integers  # person * NEVER + day
    level: Integers
    expiry: Integers  # the last day that it holds


def read_register(
    register: pd.DataFrame, person: Integers, ledger: Ledger, death_reasons: Sequence[str]
) -> Stays:
    birth, entry, leaving, death = (
        days_of(register, column) for column in ("birth", "entry", "exit", "death")
    )
    died = left_by_death(register, death_reasons)
    death = np.where(died & (death == NEVER), leaving, death)
    sex = pd.Index(SEXES).get_indexer(pd.Index(register["sex"])).astype(np.int64)
    valid = np.ones(len(register), dtype=bool)
    for wrong, column, reason in (
        (person < 0, "id", "the id is blank"),
        (sex < 0, "sex", "the sex is not male or female"),
        (birth == NEVER, "birth", "the birth date is blank"),
        (entry == NEVER, "entry", "the entry date is blank"),
        (entry < birth, "entry", "entry comes before birth"),
        (died & (death == NEVER), "exit_reason", "a death has no date"),
        (leaving < entry, "exit", "exit comes before entry"),
        (death < entry, "death", "death comes before entry"),
    ):
        ledger.reject(register, valid, wrong, column, reason)

    columns = np.stack([person, sex, birth, entry, leaving, death])
    rows = np.flatnonzero(valid)
    rows = rows[np.argsort(person[rows] * NEVER + entry[rows], kind="stable")]
    copy = np.zeros(len(rows), dtype=bool)
    copy[1:] = (columns[:, rows[1:]] == columns[:, rows[:-1]]).all(axis=0)
    ledger.count(register, rows[copy], "dropped: a copy of another row")
    rows = rows[~copy]

    # Someone who left and came back has a row for each stay.
    before, after = rows[:-1], rows[1:]
    for clash, reason in (
        (
            (sex[after] != sex[before]) | (birth[after] != birth[before]),
            "another sex or birth date",
        ),
        (entry[after] <= leaving[before], "a stay that overlaps this one"),
        (entry[after] > death[before], "a death before this stay"),
    ):
        pairs = np.flatnonzero(clash & (person[after] == person[before]))
        wrong = np.zeros(len(register), dtype=bool)
        wrong[after[pairs]] = True
        if ledger.drop_invalid:
            # There is no telling which row is right, so the person goes.
            wrong[rows] = np.isin(person[rows], person[after[pairs]])
        ledger.reject(register, valid, wrong, "id", f"another row gives this id {reason}")
    rows = rows[valid[rows]]
    if not len(rows):
        raise frames.fault(register, "no row is valid; run without dropping rows to see why")
    return Stays(rows, *columns[:, rows])


def read_records(
    records: pd.DataFrame, person: Integers, stays: Stays, people: int, ledger: Ledger
) -> tuple[Certificates, Integers]:
    """The certificates, and each person's day of death."""
    day, level = days_of(records, "date"), levels_of(records["level"])
    expiry = np.where((level > 0) & (level < DEATH), days_of(records, "expires"), NEVER)
    # The extra entry is for ids that are not in the register.
    birth, death = np.full((2, people + 1), NEVER)
    birth[stays.person] = stays.birth
    np.minimum.at(death, stays.person, stays.death)
    valid = np.ones(len(records), dtype=bool)
    levels = "write none, support_1, support_2, care_1 to care_5 or dead, or 01, 12, 13, 21 to 25"
    ledger.reject(records, valid, level == BLANK, "level", "the cell is blank", levels)
    ledger.reject(records, valid, level < 0, "level", "the level is unknown", levels)
    for wrong, column, reason in (
        (birth[person] == NEVER, "id", "the id has no valid row in the register"),
        (day == NEVER, "date", "the date is blank"),
        (day < birth[person], "date", "the certification comes before birth"),
        (expiry < day, "expires", "the certificate ends before it starts"),
        (
            # Insurance ends on the day after death.
            (level == DEATH) & (death[person] < NEVER) & (np.abs(day - death[person]) > 1),
            "date",
            "the register has another date of death",
        ),
    ):
        ledger.reject(records, valid, wrong, column, reason)
    dying = valid & (level == DEATH)
    np.minimum.at(death, person[dying], day[dying])
    late = ~dying & (day > death[person])
    ledger.reject(records, valid, late, "date", "the certification comes after death")
    ledger.count(records, np.flatnonzero(valid & dying), "used: a date of death", listed=False)

    rows = np.flatnonzero(valid & ~dying)
    keys = person[rows] * NEVER + day[rows]
    order = np.lexsort((expiry[rows], keys * DEATH + level[rows]))
    rows, keys = rows[order], keys[order]
    same_day = np.flatnonzero(keys[1:] == keys[:-1])
    copy = level[rows[same_day]] == level[rows[same_day + 1]]
    ledger.count(records, rows[same_day[copy]], "dropped: a copy of another row")
    ledger.count(records, rows[same_day[~copy]], "dropped: a heavier level has the same date")
    rows, keys = np.delete(rows, same_day), np.delete(keys, same_day)
    return Certificates(rows, keys, level[rows], expiry[rows]), death


def ids_of(frame: pd.DataFrame) -> "pd.Series[str]":
    """As text, so that a column of numbers matches one of text."""
    ids = frame["id"].astype("string")
    return ids.mask(ids == "")
