"""Marriage: who is willing, and the wedding. `partners` pairs them, and `residence` houses them.

The paper's: people marry at yearly rates.
Our choice: rates of first marriage and of remarriage go by sex and age; the widowed may take a
smaller part of the remarriages than the divorced. The number of marriages is
the harmonic mean of the two sexes' demand. Nobody marries who is certified as needing care; care
level is the bar, not residence, so the institution rule cannot change who weds.
"""

from typing import Final

import numpy as np

from inahsim.codes import (
    AGE_SLOTS,
    CERTIFIED,
    DIVORCED,
    FEMALE,
    MALE,
    NEVER_MARRIED,
    OLD_AGE,
    WIDOWED,
)
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.family import move_with_minors
from inahsim.events.localities import local
from inahsim.events.partners import find_grooms, find_grooms_nearby
from inahsim.events.residence import Residence, choose_home
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.draws import Draws, happens
from inahsim.population.key_order import in_key_order
from inahsim.population.verbs import marry
from inahsim.rates.step import Floats, MarriageRates

# Men on offer for each who marries, and some more so that a tiny population has a choice too.
_MEN_PER_GROOM: Final = 2.0
_SPARE_MEN: Final = 60.0
_FEWEST_IN_REGION: Final = 70.0
_WIDEST_OFFER: Final = 4.0


def marriage(pop: Population, step: Step) -> None:
    rates = step.rates.marriage
    first, again = _with_more_remarriage(pop.by_marital, rates)
    probability, demand = _chances(pop.by_marital, first, again, float(rates.widowed_ratio))
    if step.rates.regions:
        brides, men = _willing_by_region(pop, step, probability)
        grooms = find_grooms_nearby(pop, step, brides, men, demand, step.rates.regions)
    else:
        brides, men = (in_key_order(pop, each) for each in _willing(pop, step, probability))
        grooms = find_grooms(pop, step, brides, men, demand, "groom")

    pop.reserve(couples=len(brides), households=len(brides))
    residence = Residence(
        float(rates.with_husbands_parents),
        float(rates.with_wifes_parents),
        float(rates.with_wifes_parents_no_brother),
        step.salt("residence"),
    )
    step.each_pair(_wed, pop, grooms, brides, residence, step.log["marriages"])
    step.count_by_region("marriages", pop, brides[grooms != NOBODY])


def _willing(pop: Population, step: Step, probability: Floats) -> tuple[Records, Records]:
    """The brides, and the men on offer."""
    chosen = step.select(pop, "marriage", probability, pop.marital)
    return step.split(_is_woman, pop, step.keep(_is_able, pop, chosen, step.levels))


def _willing_by_region(pop: Population, step: Step, probability: Floats) -> tuple[Records, Records]:
    """In key order. A small region has more of its men on offer, so that its brides too have a
    choice of ages."""
    offered = (probability[:, MALE] * pop.by_marital[:, MALE]).sum()
    usual = offered * pop.by_region.sum(axis=(1, 2)) / max(pop.living, 1)
    wider = np.clip(_FEWEST_IN_REGION / np.maximum(usual, 1), 1, _WIDEST_OFFER)
    region, at_most = local(pop, step, "marriage"), probability * wider.max()
    at_most[:, FEMALE] = region.raised(probability[:, FEMALE])
    women, men = _willing(pop, step, at_most)
    men = step.keep(_is_on_offer, pop, men, probability, wider, step.draws(pop, "marriage"))
    return in_key_order(pop, region.thinned(pop, step, women)), in_key_order(pop, men)


@rule(About.REGION | About.DRAW)
def _is_on_offer(
    pop: Population, man: int, probability: Floats, wider: Floats, draws: Draws
) -> bool:
    usual = probability[pop.marital[man], MALE, pop.age[man]]
    return happens(pop, man, draws, usual * wider[pop.region[man]])


def _with_more_remarriage(people: Tally, rates: MarriageRates) -> tuple[Floats, Floats]:
    """The rates of first marriage and remarriage, such that each sex's demand stays the same."""
    if rates.remarriage is None:
        return rates.first, rates.again
    first = (rates.first * people[NEVER_MARRIED]).sum(axis=1)
    again = rates.again * (people[WIDOWED] + people[DIVORCED])
    before, after = first + again.sum(axis=1), first + (again * rates.remarriage).sum(axis=1)
    scale = np.divide(before, after, out=np.ones(2), where=after > 0)[:, None]
    return rates.first * scale, rates.again * rates.remarriage * scale


@kernel
def _chances(
    people: Tally, first: Floats, again: Floats, widowed_ratio: float
) -> tuple[Floats, Floats]:
    """Of being a bride or a man on offer, [status, sex, age]; and the demand, [sex, age]."""
    probability, demand = np.zeros(people.shape), np.zeros((2, AGE_SLOTS))
    for status, rates in ((NEVER_MARRIED, first), (WIDOWED, again), (DIVORCED, again)):
        for sex in range(2):
            for age in range(AGE_SLOTS):
                rate = rates[sex, age]
                widowed, divorced = people[WIDOWED, sex, age], people[DIVORCED, sex, age]
                if status != NEVER_MARRIED and widowed + divorced > 0:
                    own = widowed_ratio if status == WIDOWED else 1.0
                    rate *= own * (widowed + divorced) / (widowed_ratio * widowed + divorced)
                probability[status, sex, age] = rate
                demand[sex, age] += rate * people[status, sex, age]
    men, women = demand[MALE].sum(), demand[FEMALE].sum()
    factors = 0.0, 0.0
    if men > 0 and women > 0:
        marriages = 2 * men * women / (men + women)
        factors = (marriages * _MEN_PER_GROOM + _SPARE_MEN) / men, marriages / women
    for status in range(len(people)):
        for sex in range(2):
            for age in range(AGE_SLOTS):
                probability[status, sex, age] *= factors[sex]
    return probability, demand


@rule(About.CARE)
def _is_able(pop: Population, person: int, levels: Tally) -> bool:
    return bool(levels[pop.care[person]] < CERTIFIED)


@rule()
def _is_woman(pop: Population, person: int) -> bool:
    return bool(pop.sex[person] == FEMALE)


_NEWLYWED: Final = About.STATUS | About.MARRIAGE | About.LEAVING | About.HOUSEMATES


@rule(_NEWLYWED, _NEWLYWED | About.KEY)
def _wed(pop: Population, husband: int, wife: int, residence: Residence, log: Tally) -> None:
    if husband == NOBODY:
        return
    for person in (husband, wife):
        again = wide(pop.marital[person] != NEVER_MARRIED)
        log[pop.sex[person], pop.age[person], again] += 1
    if not (_stays_in_institution(pop, husband) or _stays_in_institution(pop, wife)):
        home = choose_home(pop, husband, wife, residence)
        move_with_minors(pop, husband, home)
        move_with_minors(pop, wife, home)
    marry(pop, husband, wife)


@kernel
def _stays_in_institution(pop: Population, person: int) -> bool:
    return bool(pop.household[person] == INSTITUTION and pop.age[person] >= OLD_AGE)
