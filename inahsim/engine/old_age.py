"""Old people who live alone or as a couple move in with a child, or into an institution."""

import numpy as np

from inahsim.codes import (
    AGE_LIMIT,
    AGE_SLOTS,
    CARE_LEVELS,
    MALE,
    MARRIED,
    OLD_AGE,
    ONE_PERSON,
    SINGLE_PARENT,
)
from inahsim.engine.family import rehouse_minors
from inahsim.engine.lottery import Tickets, wins
from inahsim.engine.scan import in_key_order, select
from inahsim.engine.step import Step
from inahsim.population.bridge import Array, Counter, Struct
from inahsim.population.compiler import kernel, wide
from inahsim.population.draws import draw
from inahsim.population.kin import (
    first_child,
    has_parent_in,
    is_adult_at_home,
    next_child,
    spouse,
)
from inahsim.population.lookahead import ahead, fetch_children
from inahsim.population.memory import prefetch
from inahsim.population.records import INSTITUTION, NOBODY, WITH_PARENT, Population, Records
from inahsim.population.verbs import move_to
from inahsim.rates.step import Floats, OldAgeRates


class _Rules(Struct):
    move_alone = Array(np.float64, 3)
    move_couple = Array(np.float64, 2)
    alone_child_first = Array(np.uint8)
    alone_enters = Array(np.float64)
    couple_child_first = Array(np.uint8, 2)
    couple_enters = Array(np.float64, 2)
    failed_draw_enters = Counter()
    levels = Array(np.uint8)
    move_lots = Array(np.uint8)
    move_salt = Counter()
    entry_salt = Counter()

    def __init__(self, step: Step, moving: Tickets) -> None:
        super().__init__()
        rates, rule = step.rates.old_age, step.rates.old_age.rule
        self.move_alone, self.move_couple = rates.alone, rates.couple
        self.alone_child_first, self.alone_enters = rule.alone_child_first, rule.alone_probability
        self.couple_child_first = rule.couple_child_first
        self.couple_enters = rule.couple_probability
        self.failed_draw_enters, self.levels = rule.failed_draw_enters, step.levels
        self.move_lots, self.move_salt = moving
        self.entry_salt = step.salt("institution")


def old_age(pop: Population, step: Step) -> None:
    rates, rule, levels = step.rates.old_age, step.rates.old_age.rule, step.levels
    moving = step.tickets(pop, "move in")
    rules = _Rules(step, moving)
    chosen = select(pop, moving, _upper_bound(rates)[levels], pop.care)
    moved, entered = _decide(pop, in_key_order(pop, _elders(pop, chosen, rules)), rules)

    if rule.from_any_household.any():
        probability = np.zeros((len(levels), 2, AGE_SLOTS))
        probability[..., OLD_AGE:AGE_LIMIT] = rule.from_any_household[levels, None, None]
        chosen = select(pop, step.tickets(pop, "institution from any home"), probability, pop.care)
        entered += enter_institution(pop, in_key_order(pop, chosen))
    step.count_moves("moved_in_with_child", moved)
    step.count_moves("entered_institution", entered)


def _upper_bound(rates: OldAgeRates) -> Floats:
    """[level, sex, age]: nothing can happen to a person whose draw for moving in is above this."""
    bound = np.zeros((CARE_LEVELS, 2, AGE_SLOTS))
    old = slice(OLD_AGE, AGE_LIMIT)
    as_elder = np.maximum.accumulate(rates.couple.max(axis=1))
    bound[..., old] = np.maximum(rates.alone.transpose(2, 0, 1), as_elder)[..., old]
    may_enter = rates.rule.alone_probability + rates.rule.couple_probability.sum(axis=1) > 0
    bound[may_enter, :, old] = 1
    return bound


@kernel
def _elders(pop: Population, chosen: Records, rules: _Rules) -> Records:
    """The only or elder member of each household of the chosen that has reason to move."""
    small, n = np.empty(len(chosen) + 1, np.uint32), 0
    for i, person in enumerate(chosen):
        prefetch(pop.household, ahead(chosen, i, 16))
        prefetch(pop.size, pop.household[ahead(chosen, i, 8)])
        small[n] = person
        size = pop.size[pop.household[person]]
        n += (size == 1) | ((size == 2) & (pop.marital[person] == MARRIED))
    elders = 0
    small = small[:n]
    for i, person in enumerate(small):
        prefetch(pop.couple, ahead(small, i, 9))
        prefetch(pop.wife, pop.couple[ahead(small, i, 6)])
        prefetch(pop.household, spouse(pop, ahead(small, i, 3)))
        partner = _partner_at_home(pop, wide(person))
        if pop.size[pop.household[person]] != 1 + (partner != NOBODY):
            continue
        elder, other = wide(person), partner
        lead = 2 * (pop.age[partner] - pop.age[person]) + (pop.sex[partner] == MALE)
        if (partner != NOBODY) & (lead > 0):
            elder, other = other, elder
        wants_to_move, enters, partner_enters, _ = _wishes(pop, elder, other, rules)
        small[elders] = elder
        elders += wants_to_move | enters | partner_enters
    return small[:elders]


@kernel
def _partner_at_home(pop: Population, person: int) -> int:
    partner = spouse(pop, person)
    return wide(partner * (pop.household[partner] == pop.household[person]))


@kernel
def _wishes(pop: Population, elder: int, partner: int, rules: _Rules) -> tuple[bool, ...]:
    """Whether they would move in with a child; whether the rule sends the elder, and the partner,
    to an institution; and whether it tries a child first. The elder's draws serve both."""
    level, other = rules.levels[pop.care[elder]], rules.levels[pop.care[partner]]
    if partner == NOBODY:
        moving = rules.move_alone[pop.sex[elder], pop.age[elder], level]
        own, others, child_first = rules.alone_enters[level], 0.0, rules.alone_child_first[level]
    else:
        moving = rules.move_couple[(pop.age[elder] + pop.age[partner]) // 2, max(level, other)]
        own, child_first = rules.couple_enters[level, other], rules.couple_child_first[level, other]
        others = rules.couple_enters[other, level] * (pop.age[partner] >= OLD_AGE)
    # Most rules are all or nothing, and then the draw need not be fetched.
    open_question = ((own > 0) & (own < 1)) | ((others > 0) & (others < 1))
    entering = draw(pop.key[elder], rules.entry_salt) if open_question else 0.5
    wants_to_move = wins(pop, elder, rules.move_lots[elder], rules.move_salt, moving)
    return wants_to_move, entering < own, entering < others, child_first != 0


@kernel
def _decide(pop: Population, elders: Records, rules: _Rules) -> tuple[int, int]:
    moved, entered, previous = 0, 0, NOBODY
    for i, person in enumerate(elders):
        fetch_children(pop, elders, i)
        if person == previous:
            continue
        previous = person
        # A parent may have moved in with this person earlier in the list.
        size, partner = pop.size[pop.household[person]], _partner_at_home(pop, person)
        if size != 1 + (partner != NOBODY):
            continue
        wants_to_move, enters, partner_enters, child_first = _wishes(pop, person, partner, rules)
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
    if not is_adult_at_home(pop, child):
        return False
    # A nuclear family holds no in-laws. Its type is at hand, and the child's kin are not.
    if ONE_PERSON <= pop.kind[home] <= SINGLE_PARENT:
        return not pop.ties[child] & WITH_PARENT
    return not (has_parent_in(pop, child, home) or has_parent_in(pop, spouse(pop, child), home))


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
