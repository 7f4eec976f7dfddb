"""A replicate's counts, with the scales and sums that several tables share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from inahsim.tables.groups import OLD_AGES, Numbers, by_sex_and_age, ratio
from inahsim.tables.layout import Layout


class Tally:
    def __init__(self, counts: Mapping[str, NDArray[np.int64]], layout: Layout) -> None:
        self.counts = counts
        self.layout = layout
        # Where the table years stand in arrays that hold every year.
        self.table_rows = [layout.years.index(year) for year in layout.table_years]
        self.people: Numbers = np.einsum("ysam->ysa", counts["people"])
        self.levels: Numbers = np.einsum("tsarl->tsal", counts["living"])
        # [table year, sex, age band, arrangement, level], with totals for sex and age.
        self.old = by_sex_and_age(counts["living"], OLD_AGES)

        # What one record stands for. Households have their own scale, as in the paper.
        self.thousand_people = float(ratio(layout.people / 1000, self.people[0].sum()))
        self.thousand_households = (
            self.thousand_people
            if layout.households is None
            else float(ratio(layout.households / 1000, counts["households"][0, 0]))
        )
