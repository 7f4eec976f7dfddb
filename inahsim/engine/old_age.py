"""Old people who live alone or as a couple move in with a child, or into an institution."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, CARE_LEVELS, MALE, MARRIED, OLD_AGE
from inahsim.engine.family import rehouse_minors
from inahsim.engine.scan import in_key_order, select
from inahsim.engine.step import Step, Tally
from inahsim.population.compiler import kernel, wide
from inahsim.population.draws import draw
from inahsim.population.kin import (
    first_child,
    has_parent_in,
    is_adult_at_home,
    next_child,
    spouse,
)
from inahsim.population.records import INSTITUTION, NOBODY, Population, Records
from inahsim.population.verbs import move_to
from inahsim.rates.step import Floats, OldAgeRates


class _Rules(NamedTuple):
    move_alone: Floats
    move_couple: Floats
    alone_child_first: NDArray[np.bool_]
    alone_enters: Floats
    couple_child_first: NDArray[np.bool_]
    couple_enters: Floats
    failed_draw_enters: bool
    levels: Tally
    move_salt: int
    entry_salt: int


def old_age(pop: Population, step: Step) -> None:
    rates, rule, levels = step.rates.old_age, step.rates.old_age.rule, step.levels
    rules = _Rules(
        *(rates.alone, rates.couple, rule.alone_child_first, rule.alone_probability),
        *(rule.couple_child_first, rule.couple_probability, bool(rule.failed_draw_enters)),
        *(levels, step.salt("move in"), step.salt("institution")),
    )
    chosen = select(pop, rules.move_salt, _upper_bound(rates)[levels], pop.care)
    moved, entered = _decide(pop, in_key_order(pop, _elders(pop, chosen)), rules)

    if rule.from_any_household.any():
        probability = np.zeros((len(levels), 2, AGE_SLOTS))
        probability[..., OLD_AGE + 1 : AGE_LIMIT] = rule.from_any_household[levels, None, None]
        chosen = select(pop, step.salt("institution from any home"), probability, pop.care)
        entered += enter_institution(pop, in_key_order(pop, chosen))
    step.count_moves("moved_in_with_child", moved)
    step.count_moves("entered_institution", entered)


def _upper_bound(rates: OldAgeRates) -> Floats:
    """[level, sex, age]: nothing can happen to a person whose draw for moving in is above this."""
    bound = np.zeros((CARE_LEVELS, 2, AGE_SLOTS))
    old = slice(OLD_AGE + 1, AGE_LIMIT)
    as_elder = np.maximum.accumulate(rates.couple.max(axis=1))
    bound[..., old] = np.maximum(rates.alone.transpose(2, 0, 1), as_elder)[..., old]
    may_enter = rates.rule.alone_probability + rates.rule.couple_probability.sum(axis=1) > 0
    bound[may_enter, :, old] = 1
    return bound


@kernel
def _elders(pop: Population, chosen: Records) -> Records:
    """Of the chosen, those who live alone; and for those who live as a couple, its elder."""
    small, n = np.empty(len(chosen) + 1, np.uint32), 0
    for person in chosen:
        small[n] = person
        size = pop.size[pop.household[person]]
        n += (size == 1) | ((size == 2) & (pop.marital[person] == MARRIED))
    elders = 0
    for person in small[:n]:
        elder = wide(person)
        if pop.size[pop.household[person]] == 2:
            husband, wife = pop.husband[pop.couple[person]], pop.wife[pop.couple[person]]
            if pop.household[husband] != pop.household[wife]:
                continue
            elder = husband if pop.age[husband] >= pop.age[wife] else wife
        small[elders] = elder
        elders += 1
    return small[:elders]


@kernel
def _decide(pop: Population, elders: Records, rules: _Rules) -> tuple[int, int]:
    moved, entered, previous = 0, 0, NOBODY
    for person in elders:
        if person == previous:
            continue
        previous = person
        # A parent may have moved in with this person earlier in the list.
        size, partner = pop.size[pop.household[person]], spouse(pop, person)
        if pop.household[partner] != pop.household[person]:
            partner = NOBODY
        if size != 1 + (partner != NOBODY):
            continue

        level, other = rules.levels[pop.care[person]], rules.levels[pop.care[partner]]
        chance = draw(pop.key[person], rules.entry_salt)
        if partner == NOBODY:
            move = rules.move_alone[pop.sex[person], pop.age[person], level]
            child_first = rules.alone_child_first[level]
            enters, partner_enters = chance < rules.alone_enters[level], False
        else:
            move = rules.move_couple[(pop.age[person] + pop.age[partner]) // 2, max(level, other)]
            child_first = rules.couple_child_first[level, other]
            enters = chance < rules.couple_enters[level, other]
            partner_enters = (
                pop.age[partner] >= OLD_AGE and chance < rules.couple_enters[other, level]
            )
        wants_to_move = draw(pop.key[person], rules.move_salt) < move
        in_need = enters or partner_enters

        host = NOBODY
        if child_first if in_need else wants_to_move:
            host = _host(pop, person, partner, wants_to_move)
        if host != NOBODY and wants_to_move:
            home = pop.household[host]
            move_to(pop, person, home)
            if partner != NOBODY:
                move_to(pop, partner, home)
            moved += size
        elif host == NOBODY or rules.failed_draw_enters:
            if enters:
                move_to(pop, person, INSTITUTION)
            if partner_enters:
                move_to(pop, partner, INSTITUTION)
            entered += enters + partner_enters
    return moved, entered


@kernel
def _host(pop: Population, person: int, partner: int, choose_best: bool) -> int:
    """An adult child whose home holds no parent or parent-in-law, or NOBODY.

    The best is married, then a son, then the eldest.
    """
    host = NOBODY
    for parent in (person, partner):
        child = first_child(pop, parent)
        while child != NOBODY:
            if can_host(pop, child):
                if not choose_best:
                    return child
                if host == NOBODY or _rank(pop, child) > _rank(pop, host):
                    host = child
            child = next_child(pop, parent, child)
    return host


@kernel
def can_host(pop: Population, child: int) -> bool:
    home = pop.household[child]
    return is_adult_at_home(pop, child) and not (
        has_parent_in(pop, child, home) or has_parent_in(pop, spouse(pop, child), home)
    )


@kernel
def _rank(pop: Population, child: int) -> tuple[int, np.uint64]:
    standing = 2 * (pop.marital[child] == MARRIED) + (pop.sex[child] == MALE)
    return standing * AGE_SLOTS + pop.age[child], pop.key[child]


@kernel
def enter_institution(pop: Population, people: Records) -> int:
    """Move in those who are not there yet, and return their number."""
    entered = 0
    for person in people:
        home = pop.household[person]
        entered += home != INSTITUTION
        move_to(pop, person, INSTITUTION)
        rehouse_minors(pop, home)
    return entered
