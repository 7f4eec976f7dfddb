"""Old people who live alone or as a couple move in with a child, or into an institution."""

import numpy as np

from inahsim.codes import (
    AGE_LIMIT,
    AGE_SLOTS,
    CARE_LEVELS,
    MALE,
    MARRIED,
    OLD_AGE,
)
from inahsim.engine.family import rehouse_minors
from inahsim.engine.hosts import best_host, find_hosts
from inahsim.engine.lottery import Bytes, Tickets, wins
from inahsim.engine.scan import select
from inahsim.engine.step import Step
from inahsim.population.bridge import Array, Counter, Struct, column
from inahsim.population.compiler import kernel, wide
from inahsim.population.draws import draw
from inahsim.population.hints import choose, prefetch
from inahsim.population.key_order import in_key_order, key_order
from inahsim.population.kin import (
    spouse,
)
from inahsim.population.lookahead import ahead
from inahsim.population.picking import new_list
from inahsim.population.records import INSTITUTION, NOBODY, NOWHERE, Population, Records
from inahsim.population.verbs import move_to
from inahsim.rates.step import Floats

# What an old person or couple wishes, and what the rule says, as bits.
_MOVE, _SEEK_HOST, _ELDER_ENTERS, _PARTNER_ENTERS = 1, 2, 4, 8


class _Rules(Struct):
    move_alone = Array(np.float64, rows=(AGE_SLOTS, CARE_LEVELS))
    move_couple = Array(np.float64, rows=(CARE_LEVELS,))
    alone_child_first = Array(np.bool_)
    alone_enters = Array(np.float64)
    couple_child_first = Array(np.bool_, rows=(CARE_LEVELS,))
    couple_enters = Array(np.float64, rows=(CARE_LEVELS,))
    failed_draw_enters = Counter()
    levels = Array(np.int64)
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
        self.move_lots, self.move_salt = moving.lots, moving.salt
        self.entry_salt = step.salt("institution")


def old_age(pop: Population, step: Step) -> None:
    rule, levels = step.rates.old_age.rule, step.levels
    moving = step.tickets(pop, "move in")
    rules = _Rules(step, moving)
    chosen = select(pop, moving, _upper_bound(rules), pop.care)
    moved, entered = _settle_all(pop, chosen, rules)

    if np.count_nonzero(rule.from_any_household):
        probability = np.zeros((len(levels), 2, AGE_SLOTS))
        probability[..., OLD_AGE:AGE_LIMIT] = rule.from_any_household[levels, None, None]
        chosen = select(pop, step.tickets(pop, "institution from any home"), probability, pop.care)
        entered += enter_institution(pop, in_key_order(pop, chosen))
    step.count_moves("moved_in_with_child", moved)
    step.count_moves("entered_institution", entered)


@kernel
def _upper_bound(rules: _Rules) -> Floats:
    """[state, sex, age]: nothing can happen to a person whose draw for moving in is above this."""
    bound, as_elder = np.zeros((len(rules.levels), 2, AGE_SLOTS)), 0.0
    for age in range(AGE_LIMIT):
        for level in range(CARE_LEVELS):
            as_elder = max(as_elder, rules.move_couple[age, level])
        for state in range(len(rules.levels) if age >= OLD_AGE else 0):
            level = rules.levels[state]
            may_enter = rules.alone_enters[level] > 0
            for other in range(CARE_LEVELS):
                may_enter |= rules.couple_enters[level, other] > 0
            for sex in range(2):
                moving = max(rules.move_alone[sex, age, level], as_elder)
                bound[state, sex, age] = 1.0 if may_enter else moving
    return bound


@kernel
def _settle_all(pop: Population, chosen: Records, rules: _Rules) -> tuple[int, int]:
    """Returns how many people moved in with a child, and how many entered an institution."""
    elders, partners, wishes = _with_reason(pop, _alone_or_couples(pop, chosen), rules)
    seekers, others = elders.copy(), partners.copy()
    for i in range(len(elders)):
        seekers[i] *= wishes[i] & _SEEK_HOST != 0
        others[i] *= wishes[i] & _SEEK_HOST != 0
    hosts = find_hosts(pop, seekers, others, wishes & _MOVE != 0)
    homes, offers = _homes(pop, elders), _homes(pop, hosts)

    moved = entered = 0
    order, changed = key_order(pop, elders), column(np.zeros(pop.n_households, np.bool_))
    for turn, i in enumerate(order):
        later = ahead(order, turn, 12)
        acts = (hosts[later] == NOBODY) | (wishes[later] & _MOVE != 0)
        for person in (elders[later] * acts, partners[later] * acts):
            prefetch(pop.household, person)
            prefetch(pop.next_member, person)
            prefetch(pop.age, person)
        prefetch(pop.size, homes[later] * acts)
        prefetch(pop.size, offers[later] * acts)
        sooner = ahead(order, turn, 5)
        prefetch(pop.next_member, pop.first_member[offers[sooner] * (wishes[sooner] & _MOVE)])
        # Somebody earlier in the list may have moved in here, or with the host.
        if changed[homes[i]]:
            continue
        offer = offers[i]
        if changed[offer]:
            offer = pop.household[best_host(pop, elders[i], partners[i])]
        if offer != NOWHERE and wishes[i] & _MOVE:
            changed[homes[i]] = changed[offer] = True
            for person in (elders[i], partners[i]):
                if person != NOBODY:
                    move_to(pop, person, offer)
                    moved += 1
        elif offer == NOWHERE or rules.failed_draw_enters:
            for person, enters in ((elders[i], _ELDER_ENTERS), (partners[i], _PARTNER_ENTERS)):
                if wishes[i] & enters:
                    changed[homes[i]] = True
                    move_to(pop, person, INSTITUTION)
                    entered += 1
    return moved, entered


@kernel
def _homes(pop: Population, people: Records) -> Records:
    homes = new_list(len(people))
    for i, person in enumerate(people):
        homes[i] = pop.household[person]
    return homes


@kernel
def _alone_or_couples(pop: Population, people: Records) -> Records:
    """All such people, and a few who are married but live with somebody else."""
    found, n = new_list(len(people)), 0
    for i, person in enumerate(people):
        prefetch(pop.household, ahead(people, i, 16))
        prefetch(pop.size, pop.household[ahead(people, i, 8)])
        found[n] = person
        size = pop.size[pop.household[person]]
        n += (size == 1) | ((size == 2) & (pop.marital[person] == MARRIED))
    return found[:n]


@kernel
def _with_reason(pop: Population, people: Records, rules: _Rules) -> tuple[Records, Records, Bytes]:
    """The only or elder member of each household that has reason to move, the other, and why."""
    elders, partners = new_list(len(people)), new_list(len(people))
    wishes, n = column(np.empty(len(people) + 1, np.uint8)), 0
    for i, record in enumerate(people):
        prefetch(pop.spouse, ahead(people, i, 8))
        later = spouse(pop, ahead(people, i, 4))
        prefetch(pop.household, later)
        prefetch(pop.care, later)
        prefetch(pop.age, later)
        prefetch(rules.move_lots, later)
        person, home = wide(record), pop.household[record]
        partner = choose(pop.household[spouse(pop, person)] == home, spouse(pop, person), NOBODY)
        lead = 2 * (pop.age[partner] - pop.age[person]) + (pop.sex[person] != MALE)
        younger = (partner != NOBODY) & (lead > 0)
        elder, other = choose(younger, partner, person), choose(younger, person, partner)
        elders[n], partners[n], wishes[n] = elder, other, _wishes(pop, elder, other, rules)
        on_their_own = (partner != NOBODY) | (pop.size[home] == 1)
        n += on_their_own & (wishes[n] != 0)
    return elders[:n], partners[:n], wishes[:n]


@kernel
def _wishes(pop: Population, elder: int, partner: int, rules: _Rules) -> int:
    """The elder's draws serve both."""
    alone, age = partner == NOBODY, wide(pop.age[elder])
    level, other = rules.levels[pop.care[elder]], rules.levels[pop.care[partner]]
    as_couple = rules.move_couple[(age + pop.age[partner]) >> 1, max(level, other)]
    moving = choose(alone, rules.move_alone[pop.sex[elder], age, level], as_couple)
    own = choose(alone, rules.alone_enters[level], rules.couple_enters[level, other])
    others = rules.couple_enters[other, level] * (~alone & (pop.age[partner] >= OLD_AGE))
    first = choose(alone, rules.alone_child_first[level], rules.couple_child_first[level, other])
    # Most rules are all or nothing, and then the draw need not be fetched.
    open_question = own * (1 - own) + others * (1 - others) > 0
    entering = draw(pop.key[elder], rules.entry_salt) if open_question else 0.5
    moves = wins(pop, elder, rules.move_lots[elder], rules.move_salt, moving)
    entries = _ELDER_ENTERS * (entering < own) + _PARTNER_ENTERS * (entering < others)
    return wide(_MOVE * moves + _SEEK_HOST * choose(entries > 0, first, moves) + entries)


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
