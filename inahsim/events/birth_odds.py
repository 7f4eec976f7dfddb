"""A wife's probability of a birth.

Our choice: the odds are a factor for age, times one for parity, times a given one for her wait
since the wedding or the last birth. The first two are solved each year so that all women together
meet the age schedule and the TFR, and births meet the shares by birth order.
What too few wives cannot bear at one age goes to the other ages.
"""

from typing import Final

import numpy as np

from inahsim.codes import AGE_SLOTS, BIRTH_ORDERS
from inahsim.compiled.kernels import kernel
from inahsim.events.step import Tally
from inahsim.rates.step import Floats

_BALANCING_ROUNDS: Final = 12
# The most that meeting the birth-order shares may multiply or divide the odds of one parity by.
_PARITY_BOUND: Final = 8.0
_GREATEST_ODDS: Final = 1e9


@kernel
def birth_probabilities(
    wives: Tally, by_wait: Floats, women: Tally, per_woman: Floats, shares: Floats
) -> Floats:
    """A wife's probability of a birth. Like `wives`, it is by [wait, parity, age].

    The factors for age and for parity are found by scaling each in turn.
    """
    wanted = _feasible_births(wives, women, per_woman)
    ages = np.flatnonzero(wanted)
    by_age, by_parity = np.full(AGE_SLOTS, 0.1), np.ones(BIRTH_ORDERS)
    for _ in range(_BALANCING_ROUNDS if shares.sum() > 0 else 0):
        births = np.zeros(BIRTH_ORDERS)
        for age in ages:
            by_age[age] = _age_factor(
                wives, int(age), by_wait, by_parity, wanted[age], by_age[age], 2
            )
            for wait in range(len(by_wait)):
                for parity in range(BIRTH_ORDERS):
                    if wives[wait, parity, age] > 0:
                        odds = by_age[age] * by_parity[parity] * by_wait[wait]
                        births[parity] += wives[wait, parity, age] * odds / (1 + odds)
        for parity in range(BIRTH_ORDERS):
            if births[parity] > 0:
                scaled = by_parity[parity] * shares[parity] * births.sum() / births[parity]
                by_parity[parity] = min(max(scaled, 1 / _PARITY_BOUND), _PARITY_BOUND)

    probability = np.zeros((len(by_wait), BIRTH_ORDERS, AGE_SLOTS))
    for age in ages:
        factor = _age_factor(wives, int(age), by_wait, by_parity, wanted[age], by_age[age], 60)
        for wait in range(len(by_wait)):
            for parity in range(BIRTH_ORDERS):
                odds = factor * by_parity[parity] * by_wait[wait]
                probability[wait, parity, age] = odds / (1 + odds)
    return probability


@kernel
def _feasible_births(wives: Tally, women: Tally, per_woman: Floats) -> Floats:
    """Births by age. What too few wives cannot bear at one age goes to others, to keep the TFR."""
    ceiling, tfr = np.zeros(AGE_SLOTS), 0.0
    for age in range(AGE_SLOTS):
        if women[age] > 0:
            ceiling[age] = wives[:, :, age].sum() / women[age]
            tfr += per_woman[age]
    scale = 1.0
    for _ in range(AGE_SLOTS):
        capped, scalable = 0.0, 0.0
        for age in range(AGE_SLOTS):
            if scale * per_woman[age] > ceiling[age]:
                capped += ceiling[age]
            else:
                scalable += per_woman[age]
        if scalable == 0 or (tfr - capped) / scalable <= scale:
            break
        scale = (tfr - capped) / scalable
    births = np.zeros(AGE_SLOTS)
    for age in range(AGE_SLOTS):
        births[age] = women[age] * min(scale * per_woman[age], ceiling[age])
    return births


@kernel
def _age_factor(
    wives: Tally,
    age: int,
    by_wait: Floats,
    by_parity: Floats,
    wanted: float,
    factor: float,
    steps: int,
) -> float:
    """Newton's method for the factor at which the wives of this age bear the wanted number."""
    for _ in range(steps):
        births, slope = 0.0, 0.0
        for wait in range(len(by_wait)):
            for parity in range(BIRTH_ORDERS):
                if wives[wait, parity, age] > 0:
                    relative = by_parity[parity] * by_wait[wait]
                    no_birth = 1 / (1 + factor * relative)
                    births += wives[wait, parity, age] * (1 - no_birth)
                    slope += wives[wait, parity, age] * relative * no_birth**2
        if abs(wanted - births) < 1e-7 * wanted or slope == 0:
            break
        factor = min(max(factor + (wanted - births) / slope, factor / 16), _GREATEST_ODDS)
    return factor
