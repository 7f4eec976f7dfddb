"""Private households by type, size and head, and where children live."""

from typing import Final

from inahsim.codes import ADULT_AGE, HOUSEHOLD_TYPES
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import ALL, AgeBands, named, ratio, shares
from inahsim.tables.tally import Tally

SIZES: Final = (*(f"size_{size}" for size in range(1, 7)), "size_7_plus")
HOMES: Final = (*HOUSEHOLD_TYPES, "institution")
HEAD_AGES: Final = AgeBands((0, *range(20, 86, 5)))


def households(tally: Tally) -> Cube:
    by_type = tally.counts["household_sizes"].sum(axis=2)
    members = tally.counts["members"].sum(axis=(1, 2))[:, : len(HOUSEHOLD_TYPES)]
    items = {
        **shares(HOUSEHOLD_TYPES, by_type),
        "mean_size": ratio(members.sum(axis=1), by_type.sum(axis=1)),
    }
    return make_cube(tally.layout.table_years, {}, items)


def household_sizes(tally: Tally) -> Cube:
    by_size = tally.counts["household_sizes"].sum(axis=1)
    return make_cube(tally.layout.table_years, {}, shares(SIZES, by_size))


def household_heads(tally: Tally) -> Cube:
    heads = HEAD_AGES.sum(tally.counts["heads"].sum(axis=1), axis=1)
    items = {
        **named(HOUSEHOLD_TYPES, heads * tally.thousand_households),
        ALL: heads.sum(axis=-1) * tally.thousand_households,
    }
    return make_cube(tally.layout.table_years, {"age": HEAD_AGES.labels}, items)


def children(tally: Tally) -> Cube:
    minors = tally.counts["members"][:, :, :ADULT_AGE].sum(axis=(1, 2))
    return make_cube(tally.layout.table_years, {}, shares(HOMES, minors))
