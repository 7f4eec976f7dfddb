"""Old people who live alone or as a couple move in with a child, or into an institution.

The year's moves to children come first. The institution rule then applies to those who remain.
"""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.engine.elders import (
    CHILD_FIRST,
    ELDER_ENTERS,
    PARTNER_ENTERS,
    Rules,
    find_elders,
    upper_bound,
)
from inahsim.engine.family import rehouse_minors
from inahsim.engine.hosts import best_host, can_host, find_hosts
from inahsim.engine.lottery import Bytes
from inahsim.engine.scan import select
from inahsim.engine.step import Step
from inahsim.population.arrays import INSTITUTION, NOBODY, Population, Records
from inahsim.population.key_order import in_key_order, key_order
from inahsim.population.lookahead import ahead, fetch_home, fetch_host
from inahsim.population.picking import new_list
from inahsim.population.verbs import move_to


def old_age(pop: Population, step: Step) -> None:
    rule, levels = step.rates.old_age.rule, step.levels
    moving = step.tickets(pop, "move in")
    rules = Rules(step, moving)
    movers, needy = find_elders(pop, select(pop, moving, upper_bound(rules), pop.care), rules)
    step.count_moves("moved_in_with_child", _move_in(pop, *movers))
    entered = _apply_rule(pop, *needy, rule.failed_draw_enters)

    if np.count_nonzero(rule.from_any_household):
        probability = np.zeros((len(levels), 2, AGE_SLOTS))
        probability[..., OLD_AGE:AGE_LIMIT] = rule.from_any_household[levels, None, None]
        chosen = select(pop, step.tickets(pop, "institution from any home"), probability, pop.care)
        entered += enter_institution(pop, in_key_order(pop, chosen))
    step.count_moves("entered_institution", entered)


@kernel
def _on_their_own(pop: Population, elder: int, partner: int) -> bool:
    """Not once they have moved, nor once a parent of their own has moved in with them."""
    return bool(pop.size[pop.household[elder]] == 1 + (partner != NOBODY))


@kernel
def _move_in(pop: Population, elders: Records, partners: Records) -> int:
    hosts, order, moved = find_hosts(pop, elders, partners, True), key_order(pop, elders), 0
    elders, partners, hosts = elders[order], partners[order], hosts[order]
    for i, elder in enumerate(elders):
        for people in (elders, partners, hosts):
            fetch_home(pop, people, i)
        fetch_host(pop, hosts, i)
        host, partner = wide(hosts[i]), partners[i]
        if host == NOBODY or not _on_their_own(pop, elder, partner):
            continue
        # Another parent may have come first.
        if not can_host(pop, host):
            host = best_host(pop, elder, partner)
        if host != NOBODY:
            move_to(pop, elder, pop.household[host])
            if partner != NOBODY:
                move_to(pop, partner, pop.household[host])
            moved += 1 + (partner != NOBODY)
    return moved


@kernel
def _apply_rule(
    pop: Population, elders: Records, partners: Records, verdicts: Bytes, failed_draw_enters: bool
) -> int:
    """Returns how many enter an institution."""
    seekers, others = np.zeros_like(elders), np.zeros_like(partners)
    for i in range(0 if failed_draw_enters else len(elders)):
        child_first = verdicts[i] & CHILD_FIRST != 0
        seekers[i], others[i] = elders[i] * child_first, partners[i] * child_first
    hosts = find_hosts(pop, seekers, others, False)
    entrants, n = new_list(2 * len(elders)), 0
    for i, elder in enumerate(elders):
        prefetch(pop.household, ahead(elders, i, 16))
        prefetch(pop.size, pop.household[ahead(elders, i, 8)])
        applies = (hosts[i] == NOBODY) & _on_their_own(pop, elder, partners[i])
        for person, enters in ((elder, ELDER_ENTERS), (partners[i], PARTNER_ENTERS)):
            entrants[n] = person
            n += applies & (verdicts[i] & enters != 0)
    return enter_institution(pop, entrants[:n])


@kernel
def enter_institution(pop: Population, people: Records) -> int:
    """Move in those who are not there yet, and return their number."""
    entered = 0
    for i, person in enumerate(people):
        fetch_home(pop, people, i)
        prefetch(pop.arrangement, ahead(people, i, 4))
        prefetch(pop.ties, ahead(people, i, 4))
        home = pop.household[person]
        entered += home != INSTITUTION
        move_to(pop, person, INSTITUTION)
        rehouse_minors(pop, home)
    return entered
