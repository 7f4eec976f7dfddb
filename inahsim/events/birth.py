"""Birth.

The paper's: births meet a given TFR.
Our choice: only married women give birth, and to one child at a time. The odds go by age and
parity, and may go by the years since the wedding or since the couple's last birth (`birth_odds`).
The child joins the mother's household. A region's factor holds for its women of any marital status.
"""

from typing import Final

import numpy as np

from inahsim.codes import AGE_SLOTS, BIRTH_ORDERS, FEMALE, MALE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.birth_odds import birth_probabilities
from inahsim.events.durations import has_borne_since_wedding, wives_at_risk, years_married
from inahsim.events.localities import in_units
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import Population, Records
from inahsim.population.draws import Draws, draw, happens, make_salt, mix
from inahsim.population.regions import region_of, set_region
from inahsim.population.verbs import add_child, add_person
from inahsim.rates.step import Floats

# Longer waits for a birth count as one of this many years.
_LONGEST_WAIT: Final = 10
# Where a region has very few wives, they do not make up for all its other women.
_GREATEST_FACTOR: Final = 3.0


def birth(pop: Population, step: Step) -> None:
    rates = step.rates.birth
    if rates.spacing is not None:
        mothers = _select_by_wait(pop, step, rates.spacing[:, : _LONGEST_WAIT + 1].ravel())
    elif step.rates.regions:
        mothers = _select_by_wait(pop, step, np.ones(2 * (_LONGEST_WAIT + 1)))
    else:
        probability = _probabilities(pop, step, pop.wives[None], np.ones(1))
        mothers = _select_wives(pop, step, probability[0])

    first_born = pop.n_people
    pop.reserve(people=len(mothers))
    # A child's key comes from the mother's and the year, whatever the seed.
    key_salt = make_salt("newborn", step.rates.year)
    of_boys, of_girls = step.split(
        _has_boy, pop, mothers, float(rates.boys), key_salt, step.salt("sex")
    )
    for sex, group in ((MALE, of_boys), (FEMALE, of_girls)):
        step.each(_give_birth, pop, group, sex, key_salt, step.log["births"])
        step.log["newborns"][sex] += len(group)
    step.count_by_region("births", pop, mothers, pop.age)
    step.count_by_region(
        "newborns", pop, np.arange(first_born, pop.n_people, dtype=np.uint32), pop.sex
    )


def _probabilities(pop: Population, step: Step, wives: Tally, by_wait: Floats) -> Floats:
    rates, women = step.rates.birth, pop.by_marital[:, FEMALE].sum(axis=0)
    return birth_probabilities(wives, by_wait, women, rates.per_woman, rates.order_shares)


def _select_wives(pop: Population, step: Step, by_parity_and_age: Floats) -> Records:
    probability = np.zeros((BIRTH_ORDERS, 2, AGE_SLOTS))
    probability[:, FEMALE] = by_parity_and_age
    return step.select(pop, "birth", probability, pop.parity, married=True)


def _select_by_wait(pop: Population, step: Step, by_wait: Floats) -> Records:
    wives = np.zeros((len(by_wait), BIRTH_ORDERS, AGE_SLOTS), np.int64)
    at_risk = wives_at_risk(pop, step, step.rates.birth.per_woman)
    step.each(_count, pop, at_risk, wives)
    probability = _probabilities(pop, step, wives, by_wait)
    by_region = _regional_factors(pop, step, at_risk, probability)
    chosen = _select_wives(pop, step, probability[by_wait.argmax()] * by_region.max())
    return step.keep(_bears, pop, chosen, probability, by_region, step.draws(pop, "birth"))


def _regional_factors(pop: Population, step: Step, wives: Records, probability: Floats) -> Floats:
    """On the wives' probabilities, so that each region has its share of the nation's births."""
    if not step.rates.regions:
        return np.ones(1)
    expected = np.zeros(pop.regions, np.int64)
    step.each(_expect, pop, wives, probability, expected)
    usual = (pop.by_region[:, FEMALE] * step.rates.birth.per_woman).sum(axis=1)
    wanted = step.rates.regions.factors["fertility"] * usual * (expected > 0)
    factors = wanted * expected.sum() / np.maximum(wanted.sum() * expected, 1e-12)
    return np.asarray(np.minimum(factors, _GREATEST_FACTOR))


@kernel
def _wait(pop: Population, wife: int) -> int:
    """The years since the wedding; or after those, the years since the couple's last birth."""
    since_wedding = min(years_married(pop, wife), _LONGEST_WAIT)
    since_birth = min(wide(pop.age[wife]) - wide(pop.age_at_birth[wife]), _LONGEST_WAIT)
    return _LONGEST_WAIT + 1 + since_birth if has_borne_since_wedding(pop, wife) else since_wedding


@rule()
def _count(pop: Population, wife: int, wives: Tally) -> None:
    wives[_wait(pop, wife), pop.parity[wife], pop.age[wife]] += 1


@rule()
def _expect(pop: Population, wife: int, probability: Floats, births: Tally) -> None:
    own = probability[_wait(pop, wife), pop.parity[wife], pop.age[wife]]
    births[pop.region[wife]] += in_units(own)


@rule(About.AGE | About.DRAW)
def _bears(
    pop: Population, wife: int, probability: Floats, by_region: Floats, draws: Draws
) -> bool:
    own = probability[_wait(pop, wife), pop.parity[wife], pop.age[wife]]
    return happens(pop, wife, draws, own * by_region[region_of(pop, wife)])


@rule(About.KEY)
def _has_boy(pop: Population, mother: int, boys: float, key_salt: int, sex_salt: int) -> bool:
    return draw(mix(pop.key[mother], key_salt), sex_salt) < boys


@rule(About.MARRIAGE | About.HOSTING)
def _give_birth(pop: Population, mother: int, sex: int, key_salt: int, births: Tally) -> None:
    births[pop.age[mother], pop.parity[mother]] += 1
    child = add_person(pop, mix(pop.key[mother], key_salt), sex, 0, pop.household[mother])
    add_child(pop, pop.couple[mother], child)
    if pop.regions:
        set_region(pop, child, region_of(pop, mother))
