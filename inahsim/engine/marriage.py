"""Marriage: who is willing, and the wedding. `matching` pairs them, and `residence` houses them."""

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
from inahsim.compiled.structs import column
from inahsim.engine.family import move_with_minors
from inahsim.engine.matching import groom_ages, match
from inahsim.engine.residence import Residence, choose_home, fetch_families
from inahsim.engine.scan import select
from inahsim.engine.step import Step, Tally
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.key_order import in_key_order
from inahsim.population.lookahead import (
    GROUP,
    ahead,
    fetch_cell,
    fetch_home,
    fetch_status,
)
from inahsim.population.picking import new_list
from inahsim.population.verbs import marry
from inahsim.rates.step import Floats

# Men on offer for each who marries, and some more so that a tiny population has a choice too.
_MEN_PER_GROOM: Final = 2.0
_SPARE_MEN: Final = 60.0


def marriage(pop: Population, step: Step) -> None:
    rates = step.rates.marriage
    probability, demand = _chances(pop.by_marital, rates.first, rates.again)
    chosen = select(pop, step.tickets(pop, "marriage"), probability, pop.marital)
    brides = in_key_order(pop, _able(pop, chosen, FEMALE, step.levels))
    if len(brides) == 0:
        return
    on_offer = in_key_order(pop, _able(pop, chosen, MALE, step.levels))
    salts = step.salt("groom's age"), step.salt("groom")
    grooms = match(pop, brides, on_offer, groom_ages(rates.age_gap, demand), salts)

    pop.reserve(couples=len(brides), households=len(brides))
    residence = Residence(
        float(rates.with_husbands_parents),
        float(rates.with_wifes_parents),
        float(rates.with_wifes_parents_no_brother),
        step.salt("residence"),
    )
    _wed(pop, grooms, brides, residence, step.log["marriages"])


@kernel
def _chances(people: Tally, first: Floats, again: Floats) -> tuple[Floats, Floats]:
    """Of being a bride or a man on offer, [status, sex, age]; and the demand, [sex, age].

    The number of marriages is the harmonic mean of the two sexes' demand.
    """
    probability, demand = np.zeros(people.shape), np.zeros((2, AGE_SLOTS))
    for status, rates in ((NEVER_MARRIED, first), (WIDOWED, again), (DIVORCED, again)):
        for sex in range(2):
            for age in range(AGE_SLOTS):
                probability[status, sex, age] = rates[sex, age]
                demand[sex, age] += rates[sex, age] * people[status, sex, age]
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


@kernel
def _able(pop: Population, chosen: Records, sex: int, levels: Tally) -> Records:
    """Care level bars marriage, not residence, so the institution rule cannot change who weds."""
    able, n = new_list(len(chosen)), 0
    for i, person in enumerate(chosen):
        fetch_cell(pop, ahead(chosen, i, 6))
        able[n] = person
        n += (pop.sex[person] == sex) & (levels[pop.care[person]] < CERTIFIED)
    return able[:n]


@kernel
def _wed(
    pop: Population, grooms: Records, brides: Records, residence: Residence, log: Tally
) -> None:
    for first in range(0, len(brides), GROUP):
        group = slice(first, first + GROUP)
        fetch_families(pop, grooms[group], brides[group], residence)
        for i in range(first, min(first + GROUP, len(brides))):
            for people in (grooms, brides):
                fetch_home(pop, people, i)
                fetch_status(pop, ahead(people, i, 2))
            if grooms[i] != NOBODY:
                _wed_one(pop, grooms[i], brides[i], residence, log)


@kernel
def _wed_one(pop: Population, husband: int, wife: int, residence: Residence, log: Tally) -> None:
    for person in (husband, wife):
        again = wide(pop.marital[person] != NEVER_MARRIED)
        column(log)[pop.sex[person], pop.age[person], again] += 1
    if not (_stays_in_institution(pop, husband) or _stays_in_institution(pop, wife)):
        home = choose_home(pop, husband, wife, residence)
        move_with_minors(pop, husband, home)
        move_with_minors(pop, wife, home)
    marry(pop, husband, wife)


@kernel
def _stays_in_institution(pop: Population, person: int) -> bool:
    return bool(pop.household[person] == INSTITUTION and pop.age[person] >= OLD_AGE)
