"""The national schedule of moves between prefectures by single age: a Rogers-Castro curve."""

from typing import Final

import numpy as np
from scipy.optimize import least_squares

from inahsim.calibration.prefectures import censuses
from inahsim.calibration.present.known import Known
from inahsim.codes import AGE_SLOTS, SEXES
from inahsim.rates.life_table import step_probability
from inahsim.rates.step import Floats
from inahsim.rates.units import Probability

# The only year whose registered moves are known by age, and the last census before it.
YEAR: Final = 2025
_CENSUS: Final = 2020
# Assumed: nobody moves for work or study before this age, and the curve is flat beyond the other.
_SCHOOL_ENDS: Final = 18
_FLAT_FROM: Final = 95
# Each parameter of `curve`: a first guess and its bounds. Levels are moves per 1,000.
_PARAMETERS: Final = {
    "constant": (2, 0, 20),
    "child": (25, 0, 100),
    "child_decline": (0.15, 0.01, 1),
    "young": (200, 0, 1000),
    "young_age": (21, 15, 30),
    "young_rise": (0.4, 0.05, 1),
    "young_decline": (0.13, 0.01, 1),
    "middle": (4, 0, 50),
    "middle_age": (55, 40, 70),
    "middle_width": (10, 4, 20),
    "old": (3, 0, 50),
    "old_rise": (0.1, 0.01, 0.3),
}


def curve(values: Floats, age: Floats) -> Floats:
    """Moves a year for each person of an exact age."""
    p, age = dict(zip(_PARAMETERS, values, strict=True)), np.minimum(age, _FLAT_FROM)
    since = age - p["young_age"]
    young = np.exp(-p["young_decline"] * since - np.exp(-p["young_rise"] * since))
    per_1000 = (
        p["constant"]
        + p["child"] * np.exp(-p["child_decline"] * age)
        + p["young"] * young * (age >= _SCHOOL_ENDS)
        + p["middle"] * np.exp(-(((age - p["middle_age"]) / p["middle_width"]) ** 2))
        + p["old"] * np.exp(p["old_rise"] * (age - _FLAT_FROM))
    )
    return np.asarray(per_1000 / 1000)


def fit_schedule(movers: Floats, people: Floats) -> Floats:
    """Rates by the age at the end of a step, from movers by band and people by completed age."""
    age = np.arange(AGE_SLOTS, dtype=float)
    guess, *bounds = np.array(list(_PARAMETERS.values()), dtype=float).T

    def misses(values: Floats) -> Floats:
        return np.log(censuses.by_band(people * curve(values, age + 0.5)) / movers)

    values = least_squares(misses, guess, bounds=bounds, x_scale=guess).x
    # Whoever ends a step at the age a was, on average, from a - 1/2 to a + 1/2 during it.
    return (curve(values, age - 0.25) * (age > 0) + curve(values, age + 0.25)) / 2


def schedule(known: Known) -> Floats:
    """[sex, age]. Those at risk are the census's survivors, with births as in its last year."""
    people = censuses.nation(known, _CENSUS)
    qx = np.array([known.death_probabilities(_CENSUS, sex) for sex in SEXES])
    surviving = 1 - np.asarray(step_probability(Probability(qx)))
    for _ in range(YEAR - _CENSUS):
        people[:, 1:] = people[:, :-1] * surviving[:, 1:]
    rows = censuses.of_year(known, "migration_by_age_2025", YEAR)
    movers = censuses.cube(rows, "out_migrants").sum(axis=0)
    return np.array([fit_schedule(*one) for one in zip(movers, people, strict=True)])
