"""Years of independent life at 65, by Sullivan's method."""

from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT, OLD_AGE
from inahsim.rates.step import Floats
from inahsim.tables import realised
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import SEX_LABELS, ratio
from inahsim.tables.tally import Tally

# The sexes are weighted by their numbers at these ages: one age alone would be noisy.
WEIGHTING_AGES: Final = slice(OLD_AGE, OLD_AGE + 5)


def independent_life(tally: Tally) -> Cube:
    lived = realised.survivors(tally, OLD_AGE)[tally.table_rows]
    # In units of L(64): exact age 65 lies midway between the means of ages 64 and 65.
    reach_65 = (1 + lived[..., :1]) / 2
    years = lived / reach_65
    independent = _independent_share(tally)
    by_sex = {
        "life_expectancy": np.where(np.isnan(independent), np.nan, years),
        "independent_years": years * independent,
        "care_years": years * (1 - independent),
    }
    items = {name: _with_both_sexes(tally, by_age.sum(axis=-1)) for name, by_age in by_sex.items()}
    return make_cube(tally.layout.table_years, {"sex": SEX_LABELS}, items)


def _independent_share(tally: Tally) -> Floats:
    """By [table year, sex, age - 65]. An empty age takes the nearest younger, else the youngest."""
    states = tally.counts["care"][tally.table_rows, :, OLD_AGE:AGE_LIMIT]
    people = states.sum(axis=-1)
    share = ratio(states @ np.array(tally.layout.care_states.independent), people)
    present = people > 0
    youngest = present.argmax(axis=-1, keepdims=True)
    own_or_youngest = np.where(present, np.arange(people.shape[-1]), youngest)
    return np.take_along_axis(share, np.maximum.accumulate(own_or_youngest, axis=-1), axis=-1)


def _with_both_sexes(tally: Tally, by_sex: Floats) -> Floats:
    weights = tally.people[tally.table_rows, :, WEIGHTING_AGES].sum(axis=-1)
    both = ratio(np.sum(by_sex * weights, axis=1, where=weights > 0), weights.sum(axis=1))
    return np.column_stack([both, by_sex])
