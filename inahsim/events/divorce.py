"""Divorce, custody, and who leaves the home.

The paper's: the man and the woman each return to their parents with a given probability.
Our choice: rates go by the wife's age. Among wives of one age, they may go by the years since the
wedding too. The couple's minor children stay together, and a stepchild
follows their own parent. A spouse who lives with their own parents stays. Otherwise, if neither
returns to parents, the one with custody keeps the home and the other sets up a new one.
"""

from typing import NamedTuple

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_SLOTS, FEMALE, MARITAL_STATUSES, MARRIED, UNKNOWN_DURATION
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.durations import wives_at_risk, years_married
from inahsim.events.family import rehouse_minors
from inahsim.events.localities import local
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population import verbs
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY, NOWHERE, Population, Records
from inahsim.population.draws import Draws, draw, happens
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import is_child_of, lives_with_parent, parental_home, spouse
from inahsim.rates.step import Floats


class _Terms(NamedTuple):
    husband_returns: float
    wife_returns: float
    mother_has_custody: float
    return_salt: int
    custody_salt: int


def divorce(pop: Population, step: Step) -> None:
    rates, region = step.rates.divorce, local(pop, step, "divorce")
    by_age = region.raised(rates.probability)
    if rates.by_duration is None:
        wives = _select_wives(pop, step, by_age)
    else:
        wives = _select_by_duration(pop, step, by_age, rates.by_duration)
    wives = in_key_order(pop, region.thinned(pop, step, wives))
    step.count_by_region("divorces", pop, wives)
    pop.reserve(households=len(wives))
    terms = _Terms(
        float(rates.husband_returns),
        float(rates.wife_returns),
        float(rates.mother_has_custody),
        step.salt("return after divorce"),
        step.salt("custody"),
    )
    step.each(_divorce, pop, wives, terms, step.log["divorces"], step.log["divorce_durations"])


def _select_wives(pop: Population, step: Step, by_age: Floats) -> Records:
    probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
    probability[MARRIED, FEMALE] = by_age
    return step.select(pop, "divorce", probability, pop.marital)


def _select_by_duration(pop: Population, step: Step, by_age: Floats, risks: Floats) -> Records:
    """The risks are scaled so that the wives of each age have as many divorces as without them."""
    wives = np.zeros((AGE_SLOTS, AGE_SLOTS), np.int64)
    step.each(_count, pop, wives_at_risk(pop, step, by_age), wives)
    scale = by_age * wives.sum(axis=1) / np.maximum((wives * risks).sum(axis=1), 1e-12)
    at_most = scale * np.where(wives > 0, risks, 0).max(axis=1)
    chosen = _select_wives(pop, step, at_most)
    return step.keep(_breaks_up, pop, chosen, scale, risks, step.draws(pop, "divorce"))


@rule()
def _count(pop: Population, wife: int, wives: Tally) -> None:
    wives[pop.age[wife], years_married(pop, wife)] += 1


@rule(About.AGE | About.DRAW)
def _breaks_up(pop: Population, wife: int, scale: Floats, risks: Floats, draws: Draws) -> bool:
    return happens(pop, wife, draws, scale[pop.age[wife]] * risks[years_married(pop, wife)])


@rule(
    About.STATUS | About.KEY | About.PARENTAL_HOME | About.HOUSEMATES,
    spouse=About.STATUS | About.KEY | About.PARENTAL_HOME,
)
def _divorce(pop: Population, wife: int, terms: _Terms, divorces: Tally, durations: Tally) -> None:
    husband, home = spouse(pop, wife), pop.household[wife]
    divorces[pop.age[wife]] += 1
    durations[years_married(pop, wife) if pop.age_at_marriage[wife] else UNKNOWN_DURATION] += 1
    verbs.divorce(pop, husband, wife)
    if home >= FIRST_HOUSEHOLD and pop.household[husband] == home:
        separate(pop, husband, wife, terms)


@kernel
def separate(pop: Population, husband: int, wife: int, terms: _Terms) -> None:
    home = wide(pop.household[wife])
    to_mother = draw(pop.key[wife], terms.custody_salt) < terms.mother_has_custody
    custodian, other = (wife, husband) if to_mother else (husband, wife)
    his = _returns_to(pop, husband, terms.husband_returns, terms.return_salt)
    hers = _returns_to(pop, wife, terms.wife_returns, terms.return_salt)
    # Whoever lives with their own parents keeps the home; failing that, whoever has custody.
    if his == hers:
        keeps_home = custodian
        if lives_with_parent(pop, other) and not lives_with_parent(pop, custodian):
            keeps_home = other
        his = his if keeps_home == husband else verbs.new_household(pop)
        hers = hers if keeps_home == wife else verbs.new_household(pop)
    verbs.move_to(pop, husband, his)
    verbs.move_to(pop, wife, hers)

    member = wide(pop.first_member[home])
    while member != NOBODY:
        following = wide(pop.next_member[member])
        if pop.age[member] < ADULT_AGE:
            # A stepchild follows their own parent.
            for parent in (custodian, other):
                if is_child_of(pop, member, parent):
                    verbs.move_to(pop, member, pop.household[parent])
                    break
        member = following
    rehouse_minors(pop, home)


@kernel
def _returns_to(pop: Population, person: int, probability: float, salt: int) -> int:
    """The parents' household if this spouse goes back to it, else the present one."""
    if draw(pop.key[person], salt) < probability and not lives_with_parent(pop, person):
        home = parental_home(pop, person)
        if home != NOWHERE:
            return home
    return wide(pop.household[person])
