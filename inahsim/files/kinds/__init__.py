"""Each kind of table that a run takes, made tidy and by single years of age."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.errors import InputError
from inahsim.files.account import announce
from inahsim.files.kinds.counts import migration, population
from inahsim.files.kinds.events import divorce, fertility, marriage, tfr
from inahsim.files.kinds.mortality import mortality
from inahsim.files.kinds.source import Source
from inahsim.files.reader import NOTHING
from inahsim.files.table import warn
from inahsim.files.words import quoted

KINDS: Final[Mapping[str, Callable[[Source], pd.DataFrame]]] = {
    "mortality": mortality,
    "fertility": fertility,
    "tfr": tfr,
    "population": population,
    "marriage": marriage,
    "divorce": divorce,
    "migration": migration,
}


def import_table(
    kind: str,
    path: str | Path,
    *,
    where: Mapping[str, str] = NOTHING,
    columns: Mapping[str, str] = NOTHING,
) -> pd.DataFrame:
    """A user's table as a run would take it: tidy, sorted, and by single years of age.

    | kind | columns |
    | --- | --- |
    | `mortality` | year, sex, age, qx |
    | `fertility` | year, age, births_per_woman |
    | `tfr` | year, tfr |
    | `population` | year, sex, age, population |
    | `marriage` | year, sex, age, first_marriage, remarriage |
    | `divorce` | year, age, rate |
    | `migration` | year, sex, age, arrivals, departures |

    `year` is <NA> if the file has none, and `age` is "all" for migrants without ages. `where`,
    `columns` and `attrs` are as in `read_table`. An `InputWarning` tells where the table implies
    something implausible, or differs from a figure that the file prints.
    """
    if kind not in KINDS:
        raise InputError(f"{quoted(kind)} is not a kind of table; choose from {', '.join(KINDS)}")
    source = Source(Path(path), dict(where), dict(columns))
    table = KINDS[kind](source).reset_index(drop=True)
    table.attrs = source.attrs
    for name in source.attrs["used"]:
        for message in source.held.get(name, ()):
            warn(message)
    announce(source.path, table.attrs)
    return table
