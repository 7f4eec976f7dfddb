"""From a file's ids to entries: who is who, and whom each link names."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.builder.survey.columns import Cells
from inahsim.builder.survey.people import LINKS, NOT_GIVEN, Ints, Keys
from inahsim.population.arrays import NOBODY

# Surveys write these for "no such person". They are ids only if somebody has them.
_NO_LINK: Final = ("0", "-1", "none", "None", "なし")
# Ids are line numbers if this share of the households have the same one.
_SHARE_NUMBERED: Final = 0.9


def identify(cells: Cells, homes: Ints, home_names: np.ndarray) -> tuple[Keys, dict[str, Ints]]:
    """Each person's key, which depends on their id alone, and the entries that the links name."""
    (ids, *links), names = cells.labels("id", *LINKS)
    keys = _hashed(names)[ids]
    by_line = _are_line_numbers(ids[homes != NOT_GIVEN], homes[homes != NOT_GIVEN])
    scope = (homes + 1) * (len(names) + 1) * by_line
    if by_line:
        # Multiplying keeps person 2 of household 1 apart from person 1 of household 2.
        keys = keys * np.uint64(3) + _hashed(home_names)[homes]
        cells.faults.note(ids > NOT_GIVEN, "ids are read as numbers within each household")

    own = pd.Index(scope + ids)
    repeated = own.duplicated()
    firsts, known = np.flatnonzero(~repeated), own[~repeated]

    def entries(labels: Ints) -> Ints:
        found = known.get_indexer(pd.Index(scope + labels))
        return np.asarray(np.where((found >= 0) & (labels != NOT_GIVEN), firsts[found], NOBODY))

    first = entries(ids)
    cells.faults.add(
        repeated,
        "id",
        lambda i: (
            f"{cells.shown('id', i)} is already the id of row {cells.rows[first[i]]}; "
            "give each person an id of their own"
        ),
    )
    no_link = np.r_[pd.Index(names).isin(_NO_LINK), True]
    found = {field: entries(labels) for field, labels in zip(LINKS, links, strict=True)}
    for field, labels in zip(LINKS, links, strict=True):
        _name_dangling(cells, field, (found[field] == NOBODY) & ~no_link[labels], by_line=by_line)
    return keys, found


def _name_dangling(cells: Cells, field: str, dangling: np.ndarray, *, by_line: bool) -> None:
    among = " in this household" if by_line else ""
    cells.faults.add(
        dangling,
        field,
        lambda i: (
            f"nobody{among} has the id {cells.shown(field, i)}; correct it, leave it blank, "
            "or add that person's row"
        ),
    )


def _hashed(names: np.ndarray) -> Keys:
    return np.append(pd.util.hash_array(names, categorize=False), np.uint64(0))


def _are_line_numbers(ids: Ints, homes: Ints) -> bool:
    households = np.count_nonzero(np.bincount(homes))
    if households < 2:
        return False
    commonest = np.bincount(ids).argmax()
    return bool(len(np.unique(homes[ids == commonest])) >= _SHARE_NUMBERED * households)
