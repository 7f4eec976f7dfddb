"""Arrivals from abroad, which the paper lacks.

Our choice: adults come alone or as couples, each into a new household, and are married in a given
proportion to residents of their sex and age. Minors come with a mother of fitting age. The old are
in care as often as residents are. Their kin abroad are unknown. Each household draws its region.
"""

from typing import Final

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS, FEMALE, MALE, MARRIED, OLD_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.partners import find_grooms
from inahsim.events.rule import rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import INSTITUTION, NO_COUPLE, NOBODY, Population, Records
from inahsim.population.draws import count_up_to, draw, make_salt, mix, nth_key, round_at_random
from inahsim.population.key_order import in_key_order
from inahsim.population.regions import set_region, settle
from inahsim.population.verbs import (
    add_child,
    add_couple,
    add_marriage,
    add_person,
    move_to,
    new_household,
    set_care,
)
from inahsim.rates.step import Floats

# A woman's ages at which an arriving child can have been born to her.
_YOUNGEST_MOTHER: Final = 18
_OLDEST_MOTHER: Final = 45
# Assumed. Without a limit, the few women of fitting age would get dozens of the older children.
_MOST_CHILDREN: Final = 4
_MOST_IN_A_CELL: Final = 2**40


def immigration(
    pop: Population, step: Step, wanted: Floats, married_share: float, regions: Floats | None = None
) -> None:
    """`wanted` is the expected number of records by sex and age; `regions` gives their shares."""
    salt = make_salt(step.salt("immigration"), pop.stamp)
    numbers = _round(wanted, salt)
    total = int(numbers.sum())
    step.log["arrivals"] += numbers
    pop.reserve(people=total, couples=total, households=total)
    residents = np.maximum(pop.by_marital.sum(axis=0), 1)
    married = married_share * pop.by_marital[MARRIED] / residents
    care = pop.by_care.cumsum(axis=0).transpose(1, 2, 0) / residents[..., None]
    people = in_key_order(pop, _arrive(pop, numbers, np.ascontiguousarray(care), salt))

    sex, age = pop.sex[people], pop.age[people]
    women, men = (people[(sex == each) & (age >= ADULT_AGE)] for each in (FEMALE, MALE))
    wives = step.keep(_is_married, pop, women, married[FEMALE], step.salt("arrives married"))
    husbands = find_grooms(pop, step, wives, men, numbers * married, "husband")
    step.each_pair(_settle_couple, pop, wives, husbands)
    step.each(_settle_single, pop, people[age >= ADULT_AGE])
    step.each(_place_minor, pop, people[age < ADULT_AGE], women, men, step.salt("arrives with"))
    if regions is not None:
        step.each(_choose_region, pop, people, regions.cumsum(), step.salt("arrives in"))
        step.count_by_region("arrivals", pop, people)


def add_children(pop: Population, step: Step, numbers: Tally, women: Records, region: int) -> None:
    """Minors by sex and age join resident women, who are in key order. Without any, they live in
    an institution of the region."""
    pop.reserve(people=int(numbers.sum()), couples=int(numbers.sum()))
    salt = make_salt(step.salt("children"), pop.stamp)
    minors = in_key_order(pop, _arrive(pop, numbers, np.zeros((2, AGE_SLOTS, 1)), salt))
    step.each(_join_residents, pop, minors, women, region, step.salt("joins"))


@kernel
def _round(wanted: Floats, salt: int) -> Tally:
    numbers = np.zeros((2, AGE_SLOTS), np.int64)
    for sex in range(2):
        for age in range(AGE_LIMIT):
            chance = draw(nth_key(salt, -1 - sex * AGE_SLOTS - age), salt)
            numbers[sex, age] = round_at_random(wanted[sex, age], chance)
    return numbers


@kernel
def _arrive(pop: Population, numbers: Tally, care: Floats, salt: int) -> Records:
    """Add the people, as yet without homes."""
    people, n = np.empty(numbers.sum(), np.uint32), 0
    for sex in range(2):
        for age in range(AGE_LIMIT):
            for i in range(numbers[sex, age]):
                key = nth_key(salt, (sex * AGE_SLOTS + age) * _MOST_IN_A_CELL + i)
                people[n] = add_person(pop, key, sex, age, INSTITUTION)
                if age >= OLD_AGE and care[sex, age, -1] > 0:
                    set_care(pop, people[n], count_up_to(care[sex, age], draw(key, salt)))
                n += 1
    return people


@rule()
def _is_married(pop: Population, woman: int, share: Floats, salt: int) -> bool:
    return bool(draw(pop.key[woman], salt) < share[pop.age[woman]])


@rule()
def _settle_couple(pop: Population, wife: int, husband: int) -> None:
    if husband != NOBODY:
        add_marriage(pop, husband, wife)
        move_to(pop, wife, new_household(pop))
        move_to(pop, husband, pop.household[wife])


@rule()
def _settle_single(pop: Population, adult: int) -> None:
    if pop.marital[adult] != MARRIED:
        move_to(pop, adult, new_household(pop))


@rule()
def _choose_region(pop: Population, person: int, cumulative: Floats, salt: int) -> None:
    is_wife = pop.marital[person] == MARRIED and pop.sex[person] == FEMALE
    if (pop.age[person] >= ADULT_AGE and not is_wife) or pop.household[person] == INSTITUTION:
        settle(pop, person, count_up_to(cumulative, draw(pop.key[person], salt) * cumulative[-1]))


@rule()
def _place_minor(pop: Population, minor: int, women: Records, men: Records, salt: int) -> None:
    """A minor comes with a couple if the wife's age fits; else with a lone mother, else with any
    adult. Where no adult arrives, the minor lives in an institution."""
    start = wide(mix(pop.key[minor], salt) >> np.uint64(1))
    guardian = _find_mother(pop, minor, women, start, True)
    if guardian == NOBODY:
        guardian = _find_mother(pop, minor, women, start, False)
    if guardian != NOBODY:
        if pop.couple[guardian] == NO_COUPLE:
            add_couple(pop, NOBODY, guardian)
        add_child(pop, pop.couple[guardian], minor)
    elif len(women) + len(men) > 0:
        adults = women if len(women) else men
        guardian = wide(adults[start % len(adults)])
    if guardian != NOBODY:
        if pop.regions:
            set_region(pop, minor, wide(pop.region[guardian]))
        move_to(pop, minor, pop.household[guardian])


@rule()
def _join_residents(pop: Population, minor: int, women: Records, region: int, salt: int) -> None:
    if pop.regions:
        set_region(pop, minor, region)
    _place_minor(pop, minor, women, women, salt)


@kernel
def _find_mother(pop: Population, minor: int, women: Records, start: int, married: bool) -> int:
    for i in range(len(women)):
        woman = wide(women[(start % len(women) + i) % len(women)])
        fits = _YOUNGEST_MOTHER <= pop.age[woman] - pop.age[minor] <= _OLDEST_MOTHER
        # With no husband this is NOBODY's age, which is above any other.
        husbands_age = pop.age[pop.husband[pop.couple[woman]]]
        fits &= husbands_age - pop.age[minor] >= _YOUNGEST_MOTHER
        fits &= pop.parity[woman] < _MOST_CHILDREN
        if fits and (pop.marital[woman] == MARRIED) == married:
            return woman
    return NOBODY
