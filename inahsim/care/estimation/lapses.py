"""Certificates that run out and are not renewed."""

from typing import Final

import numpy as np

from inahsim.care.common import frames
from inahsim.care.common.frames import Integers
from inahsim.care.estimation.codes import NEVER
from inahsim.care.estimation.histories import Certificates

# The row of a record that stands for a lapse.
LAPSE: Final = -1
# No certificate is valid for more than 48 months.
_LONGEST_DAYS: Final = 1461
# A few that seem to last longer are slips, not a missing column.
_MOST_OVERDUE: Final = 0.02


def with_lapses(held: Certificates, last_seen: Integers, grace_days: int) -> Certificates:
    """Add a record of `none` for the day after each lapse.

    A certificate lapses if the person is still there, with no new record, `grace_days` after it
    ran out. `last_seen` is each person's last day under observation.
    """
    person, day = np.divmod(held.key, NEVER)
    following = np.append(held.key[1:], np.iinfo(np.int64).max) - person * NEVER
    until = np.minimum(following, last_seen[person] + 1)
    lapsed = np.flatnonzero(until > held.expiry + 1 + grace_days)
    overdue = (held.level > 0) & (until - day > _LONGEST_DAYS + grace_days)
    ends = (held.level == 0).any() or (held.expiry < NEVER).any()
    if not ends and len(np.unique(person[overdue])) > _MOST_OVERDUE * len(np.unique(person)):
        frames.warn(
            f"{overdue.sum():,} certificates last over 48 months, and no record ends one. If they "
            "lapsed, years in care are too long; add the column expires (認定有効期間終了日)"
        )
    return Certificates(
        np.insert(held.row, lapsed + 1, LAPSE),
        np.insert(held.key, lapsed + 1, (person * NEVER + held.expiry + 1)[lapsed]),
        np.insert(held.level, lapsed + 1, 0),
        np.insert(held.expiry, lapsed + 1, NEVER),
    )
