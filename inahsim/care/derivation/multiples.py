"""Death probabilities at levels 1 to 3, as multiples of that at level 0."""

from collections.abc import Mapping, Sequence
from typing import Final

import numpy as np

from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.errors import InputError
from inahsim.files import age_bounds

# The paper's, by the band's first age.
_PUBLISHED: Final = {
    65: (4.0, 8, 16),
    70: (3.5, 7, 12),
    75: (3.0, 6, 10),
    80: (2.5, 5, 8),
    85: (2.0, 4, 6),
    90: (1.5, 3, 4),
    95: (1.5, 2, 3),
}


def relative_deaths(
    given: Mapping[str, Sequence[float]], sexes: Sequence[str], bands: Bands
) -> Floats:
    """[sex, band, level], which is 1 at level 0."""
    multiples = np.ones((len(sexes), len(bands), 4))
    for band, start in enumerate(bands.starts):
        multiples[:, band, 1:] = _PUBLISHED[max(age for age in _PUBLISHED if age <= start)]
    for whom, values in given.items():
        if len(values) != 3 or not all(0 < value < np.inf for value in values):
            raise InputError(f"the death multiples for {whom} must be three numbers above 0")
        sex, _, ages = whom.partition(" ") if whom.startswith(SEXES) else ("", "", whom)
        low, high = age_bounds(ages or "all")
        low, past = max(low, bands.starts[0]), AGE_LIMIT if high is None else high + 1
        if not ({low, past} <= set(bands.edges.tolist()) and low < past and sex in ("", *sexes)):
            raise InputError(
                f"the death multiples for '{whom}' fit no rows; choose from {' and '.join(sexes)}, "
                f"and whole bands of {', '.join(bands.labels)}"
            )
        of_sex = [sex in ("", each) for each in sexes]
        of_age = [low <= start < past for start in bands.starts]
        multiples[np.ix_(of_sex, of_age, [False, True, True, True])] = values
    return multiples
