"""Living parents per person, and the kin of the old."""

from typing import Final

import numpy as np

from inahsim.codes import PARENT_UNIT
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import AGES_TO_85, OLD_AGES, by_sex_and_age, percent, ratio, sex_and_age
from inahsim.tables.tally import Tally

LACKING: Final = ("pct_no_child", "pct_no_child_or_spouse", "pct_no_third_degree_kin")


def parents(tally: Tally) -> Cube:
    sums = AGES_TO_85.sum(tally.counts["parents"], axis=1)
    people, fathers, mothers, weighted = np.moveaxis(sums, -1, 0)
    units = people * PARENT_UNIT
    items = {
        "fathers": ratio(fathers, units),
        "mothers": ratio(mothers, units),
        "both": ratio(fathers + mothers, units),
        "weighted": ratio(weighted, units),
    }
    return make_cube(tally.layout.table_years, {"age": AGES_TO_85.labels}, items)


def kin(tally: Tally) -> Cube:
    sums = by_sex_and_age(tally.counts["kin"], OLD_AGES)
    people, children, grandchildren, siblings, without_kin, *lacking = np.moveaxis(sums, -1, 0)
    items = {
        "children": ratio(children, people),
        "grandchildren": ratio(grandchildren, people),
        "siblings": ratio(siblings, people),
        "pct_no_close_kin": percent(without_kin, people),
        # Results of 0.2.0 did not count these.
        **{name: percent(each, people) for name, each in zip(LACKING, lacking, strict=False)},
    }
    return make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items)
