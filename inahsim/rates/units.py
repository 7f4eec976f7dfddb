"""Rates and probabilities, and the only conversions between them."""

from typing import NewType

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.rates.step import Floats

# Events per person-year at risk. Any size from 0 up.
Rate = NewType("Rate", Floats)
# That the event happens within one year. From 0 to 1.
Probability = NewType("Probability", Floats)

# Completed years of age, as the statistics give them.
AGES = np.arange(AGE_LIMIT, dtype=np.float64)
_NEARLY_CERTAIN = 1 - 1e-12


def to_probability(rate: Rate) -> Probability:
    return Probability(-np.expm1(-rate))


def to_rate(probability: Probability) -> Rate:
    """The constant rate with that probability. Certainty becomes a large, finite rate."""
    return Rate(-np.log1p(-np.minimum(probability, _NEARLY_CERTAIN)))


def scaled(probability: Floats, factor: Floats | float) -> Probability:
    """A probability times a factor, but at most 1."""
    return Probability(np.minimum(probability * factor, 1.0))


def by_end_age(by_age: Floats) -> Floats:
    """From completed ages on the last axis to the age at a step's end, keeping the sum.

    Someone who ends a step aged a spent half of it, on average, at a - 1 and half at a.
    """
    result = np.zeros((*by_age.shape[:-1], AGE_SLOTS))
    result[..., :AGE_LIMIT] += by_age / 2
    result[..., 1 : AGE_LIMIT + 1] += by_age / 2
    return result
