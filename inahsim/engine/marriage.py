"""Marriage, and where the new couple lives."""

from typing import Final, NamedTuple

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
from inahsim.engine.family import move_with_minors
from inahsim.engine.matching import groom_ages, match
from inahsim.engine.scan import select
from inahsim.engine.step import Step, Tally
from inahsim.population.bridge import column
from inahsim.population.compiler import kernel, wide
from inahsim.population.draws import draw
from inahsim.population.hints import touch
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import has_living_brother, holds_married_child, is_child_in
from inahsim.population.lookahead import (
    GROUP,
    ahead,
    fetch_home,
    fetch_members,
    fetch_siblings,
    fetch_status,
)
from inahsim.population.picking import new_list
from inahsim.population.records import INSTITUTION, NO_COUPLE, NOBODY, Population, Records
from inahsim.population.verbs import marry, new_household
from inahsim.rates.step import Floats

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
    probability, demand = _chances(pop.by_marital, rates.first, rates.again)
    chosen = select(pop, step.tickets(pop, "marriage"), probability, pop.marital)
    brides = in_key_order(pop, _able(pop, chosen, FEMALE, step.levels))
    on_offer = in_key_order(pop, _able(pop, chosen, MALE, step.levels))
    if len(brides) == 0:
        return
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
def _chances(people: Tally, first: Floats, again: Floats) -> tuple[Floats, Floats]:
    """Of being a bride or a man on offer, [status, sex, age]; and the demand, [sex, age].

    The number of marriages is the harmonic mean of the two sexes' demand.
    """
    probability, demand = np.zeros(people.shape), np.zeros((2, AGE_SLOTS))
    for status in (NEVER_MARRIED, WIDOWED, DIVORCED):
        for sex in range(2):
            for age in range(AGE_SLOTS):
                probability[status, sex, age] = (first if status == NEVER_MARRIED else again)[
                    sex, age
                ]
                demand[sex, age] += probability[status, sex, age] * people[status, sex, age]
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
    able, n = np.empty(len(chosen) + 1, np.uint32), 0
    for person in chosen:
        able[n] = person
        n += (pop.sex[person] == sex) & (levels[pop.care[person]] < CERTIFIED)
    return able[:n]


@kernel
def _wed(
    pop: Population, grooms: Records, brides: Records, residence: _Residence, log: Tally
) -> None:
    for first in range(0, len(brides), GROUP):
        group = slice(first, first + GROUP)
        _fetch_families(pop, grooms[group], brides[group], residence)
        for i in range(first, min(first + GROUP, len(brides))):
            for people in (grooms, brides):
                fetch_home(pop, people, i)
                fetch_status(pop, ahead(people, i, 2))
            if grooms[i] != NOBODY:
                _wed_one(pop, grooms[i], brides[i], residence, log)


@kernel
def _wed_one(pop: Population, husband: int, wife: int, residence: _Residence, log: Tally) -> None:
    for person in (husband, wife):
        again = wide(pop.marital[person] != NEVER_MARRIED)
        column(log)[pop.sex[person], pop.age[person], again] += 1
    if not (_stays_in_institution(pop, husband) or _stays_in_institution(pop, wife)):
        home = _choose_home(pop, husband, wife, residence)
        move_with_minors(pop, husband, home)
        move_with_minors(pop, wife, home)
    marry(pop, husband, wife)


@kernel
def _fetch_families(
    pop: Population, grooms: Records, brides: Records, residence: _Residence
) -> None:
    """Fetch the households and siblings that may be looked at. It changes nothing but speed."""
    for i in range(len(brides)):
        touch(pop.key, brides[i])
        for person in (grooms[i], brides[i]):
            touch(pop.household, person)
            touch(pop.couple, person)
    for i in range(len(brides)):
        touch(pop.size, pop.household[grooms[i]])
        touch(pop.size, pop.household[brides[i]])
    found, sisters, n, n_sisters = new_list(2 * len(brides)), new_list(len(brides)), 0, 0
    most = max(residence.wifes_parents, residence.wifes_parents_no_brother)
    for i in range(len(brides)):
        chance = draw(pop.key[brides[i]], residence.salt)
        his, hers = chance < residence.husbands_parents, 1 - chance <= most
        for person, may_stay in ((grooms[i], his), (brides[i], hers)):
            home = pop.household[person]
            may_have_minors = (pop.minors[home] > 0) & (pop.couple[person] != NO_COUPLE)
            found[n] = person
            n += (may_stay & (pop.size[home] > 1)) | may_have_minors
        sisters[n_sisters] = brides[i]
        n_sisters += hers & (pop.size[pop.household[brides[i]]] > 1)
    fetch_members(pop, found[:n])
    fetch_siblings(pop, sisters[:n_sisters])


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
    home = pop.household[person]
    return (
        pop.size[home] > 1 and is_child_in(pop, person, home) and not holds_married_child(pop, home)
    )
