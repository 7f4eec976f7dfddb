"""From a file's ids to entries: who is who, and whom each link names."""

from collections.abc import Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.builder.survey.people import LINKS, NOT_GIVEN, POINTERS, Ints, Keys
from inahsim.builder.survey.sheet import Cells
from inahsim.errors import InputError
from inahsim.population.arrays import NOBODY

# Surveys write these for "no such person". They are ids only if somebody has them.
_NO_LINK: Final = ("0", "-1", "none", "None", "なし")
# Ids are line numbers if this share of the households have the same one.
_SHARE_NUMBERED: Final = 0.9
_AT_HOME: Final = " in this household"


def identify(
    cells: Cells, homes: Ints, home_names: np.ndarray, districts: Ints
) -> tuple[Keys, dict[str, Ints]]:
    """Each person's key, which depends on their id alone, and the entries that the links name."""
    has_ids = cells.given("id")
    if not has_ids and not cells.given("line"):
        _number_members(cells, homes)
    own = "id" if has_ids else "line"
    (ids,), names = cells.labels(own)
    keys, housed, scope, among = _hashed(names)[ids], homes != NOT_GIVEN, np.zeros_like(ids), ""
    if not has_ids or _are_line_numbers(ids[housed], homes[housed]):
        scope, among = homes + 1, _AT_HOME
        cells.faults.note(has_ids & (ids >= 0), "ids are read as numbers within each household")
    elif districts.any() and pd.Index(ids).has_duplicates:
        scope, among = districts, " in this district"
    if among:
        # Multiplying keeps person 2 of household 1 apart from person 1 of household 2.
        keys = keys * np.uint64(3) + _hashed(home_names)[homes]

    found = dict(zip(LINKS, _follow(cells, own, LINKS, scope, among), strict=True))
    if links := pointed(cells):
        lines = "line" if cells.given("line") else own
        targets = _follow(cells, lines, [POINTERS[link] for link in links], homes + 1, _AT_HOME)
        found |= dict(zip(links, targets, strict=True))
    elif has_ids:
        cells.leave_out("line")
    return keys, found


def pointed(cells: Cells) -> list[str]:
    """The kinds of link that are given by line number."""
    return [link for link in LINKS if cells.given(POINTERS[link]) and not cells.given(link)]


def _number_members(cells: Cells, homes: Ints) -> None:
    for field in filter(cells.given, (*LINKS, *POINTERS.values())):
        raise InputError(
            f"{cells.attrs['source']}: the column {cells.header(field)!r} names people, but none "
            "gives their ids; name that column with --column id=HEADER"
        )
    places = pd.Series(homes[1:]).groupby(homes[1:]).cumcount() + 1
    cells.frame["line"] = places.astype(str).to_numpy(object)


def _follow(cells: Cells, own: str, fields: Sequence[str], scope: Ints, among: str) -> list[Ints]:
    """The entries that each of `fields` names, by the ids in `own`, which hold within a scope."""
    (ids, *links), names = cells.labels(own, *fields)
    scope = scope * (len(names) + 1)
    labelled = pd.Index(np.where(ids == NOT_GIVEN, -1 - np.arange(len(ids)), scope + ids))
    repeated = labelled.duplicated()
    firsts, known = np.flatnonzero(~repeated), labelled[~repeated]

    def entries(labels: Ints) -> Ints:
        found = known.get_indexer(pd.Index(scope + labels))
        return np.asarray(np.where((found >= 0) & (labels != NOT_GIVEN), firsts[found], NOBODY))

    first = entries(ids)
    if own == "line" and not cells.given("id"):
        cells.faults.add(ids == NOT_GIVEN, own, "is blank; give each member a number")
    cells.faults.add(
        repeated,
        own,
        lambda i: (
            f"{cells.shown(own, i)} is already the id of row {cells.rows[first[i]]}; give each "
            "person an id of their own, or if numbers start again in each district, give --column "
            "district=HEADER"
        ),
    )
    no_link = np.r_[pd.Index(names).isin(_NO_LINK), True]
    found = [entries(labels) for labels in links]
    for field, labels, targets in zip(fields, links, found, strict=True):
        _name_dangling(cells, field, (targets == NOBODY) & ~no_link[labels], among)
    return found


def _name_dangling(cells: Cells, field: str, dangling: np.ndarray, among: str) -> None:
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
