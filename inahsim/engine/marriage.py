"""Marriage, and where the new couple lives."""

from typing import Final, NamedTuple

import numpy as np

from inahsim.codes import (
    AGE_SLOTS,
    CERTIFIED,
    DIVORCED,
    FEMALE,
    MALE,
    MARITAL_STATUSES,
    NEVER_MARRIED,
    OLD_AGE,
    WIDOWED,
)
from inahsim.engine.family import move_with_minors
from inahsim.engine.matching import groom_ages, match
from inahsim.engine.scan import in_key_order, select
from inahsim.engine.step import Step, Tally
from inahsim.population.compiler import kernel, wide
from inahsim.population.draws import draw
from inahsim.population.kin import has_living_brother, holds_married_child, lives_with_parent
from inahsim.population.lookahead import fetch_home, fetch_parents
from inahsim.population.records import INSTITUTION, NOBODY, Population, Records
from inahsim.population.verbs import marry, new_household

# Men on offer for each who marries, and some more so that a tiny population has a choice too.
_MEN_PER_GROOM: Final = 2.0
_SPARE_MEN: Final = 60.0


class _Residence(NamedTuple):
    husbands_parents: float
    wifes_parents: float
    wifes_parents_no_brother: float
    salt: int


def marriage(pop: Population, step: Step) -> None:
    rates = step.rates.marriage
    probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
    probability[NEVER_MARRIED] = rates.first
    probability[WIDOWED] = probability[DIVORCED] = rates.again
    demand = (probability * pop.by_marital).sum(axis=0)
    men, women = demand.sum(axis=1)
    if men == 0 or women == 0:
        return
    marriages = 2 * men * women / (men + women)
    probability[:, FEMALE] *= marriages / women
    probability[:, MALE] *= (marriages * _MEN_PER_GROOM + _SPARE_MEN) / men

    chosen = select(pop, step.tickets(pop, "marriage"), probability, pop.marital)
    brides = in_key_order(pop, _able(pop, chosen, FEMALE, step.levels))
    on_offer = in_key_order(pop, _able(pop, chosen, MALE, step.levels))
    salts = step.salt("groom's age"), step.salt("groom")
    grooms = match(pop, brides, on_offer, groom_ages(rates.age_gap, demand), salts)

    pop.reserve(couples=len(brides), households=len(brides))
    residence = _Residence(
        float(rates.with_husbands_parents),
        float(rates.with_wifes_parents),
        float(rates.with_wifes_parents_no_brother),
        step.salt("residence"),
    )
    _wed(pop, grooms, brides, residence, step.log["marriages"])


@kernel
def _able(pop: Population, chosen: Records, sex: int, levels: Tally) -> Records:
    """Care level bars marriage, not residence, so the institution rule cannot change who weds."""
    able, n = np.empty(len(chosen) + 1, np.uint32), 0
    for person in chosen:
        able[n] = person
        n += (pop.sex[person] == sex) & (levels[pop.care[person]] < CERTIFIED)
    return able[:n]


@kernel
def _wed(
    pop: Population, grooms: Records, brides: Records, residence: _Residence, log: Tally
) -> None:
    for i in range(len(brides)):
        for people in (grooms, brides):
            fetch_home(pop, people, i)
            fetch_parents(pop, people, i)
        husband, wife = wide(grooms[i]), wide(brides[i])
        if husband == NOBODY:
            continue
        for person in (husband, wife):
            log[pop.sex[person], pop.age[person], wide(pop.marital[person] != NEVER_MARRIED)] += 1
        if not (_stays_in_institution(pop, husband) or _stays_in_institution(pop, wife)):
            home = _choose_home(pop, husband, wife, residence)
            move_with_minors(pop, husband, home)
            move_with_minors(pop, wife, home)
        marry(pop, husband, wife)


@kernel
def _stays_in_institution(pop: Population, person: int) -> bool:
    return bool(pop.household[person] == INSTITUTION and pop.age[person] >= OLD_AGE)


@kernel
def _choose_home(pop: Population, husband: int, wife: int, residence: _Residence) -> int:
    # His parents take the low end of one draw and hers the high end, so the two exclude each other.
    chance = draw(pop.key[wife], residence.salt)
    if chance < residence.husbands_parents and _can_bring_spouse(pop, husband):
        return wide(pop.household[husband])
    with_brother, without = residence.wifes_parents, residence.wifes_parents_no_brother
    if 1 - chance <= max(with_brother, without) and _can_bring_spouse(pop, wife):
        probability = with_brother if has_living_brother(pop, wife) else without
        if 1 - chance <= probability:
            return wide(pop.household[wife])
    return new_household(pop)


@kernel
def _can_bring_spouse(pop: Population, person: int) -> bool:
    return lives_with_parent(pop, person) and not holds_married_child(pop, pop.household[person])
