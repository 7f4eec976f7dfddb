"""Entering an institution.

The paper's: a rule of need, with no limit on places. It goes by the care level of an old person who
lives alone, or by both levels of a couple. At some levels a child is asked first.
Our choice: the rule applies from 65, and one draw serves both spouses. Where a child is asked
first, only those enter who have no child who could take them in, unless `failed_draw_enters`.
Beyond the rule, an old person may enter from any household, at a yearly rate by care level. No old
person leaves an institution. Where places are limited, `places` says who gets one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.events.family import rehouse_minors
from inahsim.events.hosts import find_hosts
from inahsim.events.localities import local
from inahsim.events.places import admit
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.draws import draw
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import elder_of, lives_on_own, partner_at_home
from inahsim.population.verbs import move_to
from inahsim.rates.step import Floats


class Need(NamedTuple):
    """The rule, by care level. Couples go by [own level, spouse's level]."""

    alone_enters: Floats
    couple_enters: Floats
    alone_child_first: NDArray[np.bool_]
    couple_child_first: NDArray[np.bool_]
    levels: Tally
    salt: int


def need_of(step: Step) -> Need:
    given = step.rates.old_age.rule
    return Need(
        *(given.alone_probability, given.couple_probability),
        *(given.alone_child_first, given.couple_child_first),
        *(step.levels, step.salt("institution")),
    )


def institution(pop: Population, step: Step) -> None:
    needy, others = in_need(pop, step), _from_any_household(pop, step)
    if step.rates.old_age.places is not None:
        needy, others = admit(pop, step, needy, others, step.rates.old_age.places)
    enter_institution(pop, step, needy)
    enter_institution(pop, step, others)


def _from_any_household(pop: Population, step: Step) -> Records:
    by_level = step.rates.old_age.rule.from_any_household
    if not np.count_nonzero(by_level):
        return np.empty(0, np.uint32)
    region = local(pop, step, "institution")
    probability = _for_the_old(region.raised(by_level)[step.levels])
    chosen = step.select(pop, "institution from any home", probability, pop.care)
    return in_key_order(
        pop, region.thinned(pop, step, chosen[pop.household[chosen] != INSTITUTION])
    )


def in_need(pop: Population, step: Step) -> Records:
    """Those whom the rule sends to an institution."""
    need = need_of(step)
    may_enter = need.alone_enters + need.couple_enters.sum(axis=1)
    people = step.everyone(pop, _for_the_old(may_enter[step.levels]) > 0, pop.care)
    people = step.keep(rule_takes, pop, step.keep(on_their_own, pop, people), need)
    if step.rates.old_age.rule.failed_draw_enters:
        return people
    asking, others = step.split(asks_child_first, pop, people, need)
    hosts = find_hosts(pop, step, asking, any_will_do=True)
    return np.concatenate((others, asking[hosts == NOBODY]))


def _for_the_old(by_state: Floats) -> Floats:
    table = np.zeros((len(by_state), 2, AGE_SLOTS))
    table[..., OLD_AGE:AGE_LIMIT] = by_state[:, None, None]
    return table


@rule(About.HOME, spouse=About.HOME)
def on_their_own(pop: Population, person: int) -> bool:
    return lives_on_own(pop, person)


@rule(About.CARE, spouse=About.CARE)
def rule_takes(pop: Population, person: int, need: Need) -> bool:
    """Whether somebody who lives alone or as a couple would enter, children aside."""
    if person == NOBODY or pop.age[person] < OLD_AGE:
        return False
    partner, level = partner_at_home(pop, person), need.levels[pop.care[person]]
    if partner == NOBODY:
        probability = need.alone_enters[level]
    else:
        probability = need.couple_enters[level, need.levels[pop.care[partner]]]
    if 0 < probability < 1:
        return bool(draw(pop.key[elder_of(pop, person, partner)], need.salt) < probability)
    return bool(probability > 0)


@rule()
def asks_child_first(pop: Population, person: int, need: Need) -> bool:
    partner, level = partner_at_home(pop, person), need.levels[pop.care[person]]
    if partner == NOBODY:
        return bool(need.alone_child_first[level])
    return bool(need.couple_child_first[level, need.levels[pop.care[partner]]])


def enter_institution(pop: Population, step: Step, people: Records) -> None:
    step.count_moves("entered_institution", step.each(_enter, pop, people))


@rule(About.LEAVING)
def _enter(pop: Population, person: int) -> int:
    home = pop.household[person]
    if home == INSTITUTION:
        return 0
    move_to(pop, person, INSTITUTION)
    rehouse_minors(pop, home)
    return 1
