"""Draws of the paper's run with other settings."""

import numpy as np

from inahsim.rates.schedule import make_schedule
from inahsim.uncertainty.draws import make_draws
from tests.engine.making import settings

PEOPLE = 128e6
# The paper's calibrated set has no spreads of its own.
QUIET = {"uncertainty.spread.parameters": 0}
CERTAIN = {"uncertainty.spread.all": 0}


def draws_of(overrides, **options):
    own = settings({"until": 2020} | QUIET | overrides)
    return make_draws(own, make_schedule(own), **options)


def sample(draws, count):
    """Each input by [draw, year]."""
    each = [draws.draw(number, PEOPLE).inputs for number in range(1, count + 1)]
    return {name: np.array([inputs[name] for inputs in each]) for name in each[0]}
