"""Old people who live alone or as a couple move in with a child, or into an institution.

The paper's: the yearly probability of moving in with a child goes by age and care level. A couple
goes by its mean age. `institution` has the paper's rule of need.
Our choice: a couple goes by its higher care level, and by the draw of the elder. The year's moves
to children come first, and the institution rule then applies to those who remain. Those whom that
rule takes without asking for a child do not move in with one. `hosts` says which child it is.
Across a region's border it is an unmarried child who moves, and they live where the parent did.
"""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, CARE_LEVELS, MARRIED, OLD_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.hosts import best_host, can_host, find_hosts
from inahsim.events.institution import (
    Need,
    asks_child_first,
    institution,
    need_of,
    on_their_own,
    rule_takes,
)
from inahsim.events.localities import local
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import NOBODY, Population
from inahsim.population.draws import Draws, draw, happens
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import elder_of, lives_on_own, partner_at_home
from inahsim.population.regions import relocate
from inahsim.population.verbs import move_to
from inahsim.rates.step import Floats


def old_age(pop: Population, step: Step) -> None:
    moving_in(pop, step)
    institution(pop, step)


def moving_in(pop: Population, step: Step) -> None:
    rates, region = step.rates.old_age, local(pop, step, "moving_in")
    alone, couple = region.raised(rates.alone), region.raised(rates.couple)
    at_most = _highest_probability(alone, couple, step.levels)
    elders = step.keep(on_their_own, pop, step.select(pop, "move in", at_most, pop.care))
    draws = step.draws(pop, "move in")
    elders = step.keep(_would_move, pop, elders, alone, couple, need_of(step), draws)
    elders = in_key_order(pop, region.thinned(pop, step, elders))
    welcome, others = step.split(
        _married_are_willing, pop, elders, float(rates.married_hosts), step.salt("married hosts")
    )
    for married, group in ((True, welcome), (False, others)):
        if len(group):
            hosts = find_hosts(pop, step, group, married=married)
            moved = step.each_pair(_move_in, pop, group, hosts, married)
            step.count_moves("moved_in_with_child", moved)


@rule(About.KEY)
def _married_are_willing(pop: Population, elder: int, probability: float, salt: int) -> bool:
    return draw(pop.key[elder], salt) < probability


@kernel
def _highest_probability(alone: Floats, couple: Floats, levels: Tally) -> Floats:
    """[state, sex, age]: of moving in, whether alone or as the elder of any couple."""
    highest, as_elder = np.zeros((len(levels), 2, AGE_SLOTS)), 0.0
    for age in range(AGE_LIMIT):
        for level in range(CARE_LEVELS):
            as_elder = max(as_elder, couple[age, level])
        for state in range(len(levels) if age >= OLD_AGE else 0):
            for sex in range(2):
                highest[state, sex, age] = max(alone[sex, age, levels[state]], as_elder)
    return highest


@rule(About.CARE | About.DRAW, spouse=About.CARE | About.HOME)
def _would_move(
    pop: Population, person: int, alone: Floats, couple: Floats, need: Need, draws: Draws
) -> bool:
    partner, level = partner_at_home(pop, person), need.levels[pop.care[person]]
    if partner == NOBODY:
        probability = alone[pop.sex[person], pop.age[person], level]
    elif elder_of(pop, person, partner) == person:
        mean_age = (pop.age[person] + pop.age[partner]) // 2
        probability = couple[mean_age, max(level, need.levels[pop.care[partner]])]
    else:
        return False
    if not happens(pop, person, draws, probability):
        return False
    if asks_child_first(pop, person, need):
        return True
    return not (rule_takes(pop, person, need) or rule_takes(pop, partner, need))


@rule(About.LEAVING, About.HOSTING | About.PARENTS | About.PARENTS_IN_LAW, spouse=About.LEAVING)
def _move_in(pop: Population, elder: int, host: int, married: bool) -> int:
    """Returns how many move."""
    # Earlier in the year's list, a parent of their own may have moved in with them...
    if host == NOBODY or not lives_on_own(pop, elder):
        return 0
    # ... or another parent with that child.
    if not can_host(pop, host):
        host = best_host(pop, elder, married)
        if host == NOBODY:
            return 0
    if pop.regions and pop.marital[host] != MARRIED:
        relocate(pop, host, wide(pop.region[elder]))
    partner = partner_at_home(pop, elder)
    move_to(pop, elder, pop.household[host])
    if partner == NOBODY:
        return 1
    move_to(pop, partner, pop.household[host])
    return 2
