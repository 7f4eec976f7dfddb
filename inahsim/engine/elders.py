"""Which old people, alone or as a couple, would move in with a child, or need an institution."""

from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, CARE_LEVELS, MALE, MARRIED, OLD_AGE
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import Array, Counter, Struct, column
from inahsim.engine.lottery import Bytes, Tickets, wins
from inahsim.engine.step import Step
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.draws import draw
from inahsim.population.kin import spouse
from inahsim.population.lookahead import ahead, fetch_cell
from inahsim.population.picking import new_list
from inahsim.rates.step import Floats

# The bits of the institution rule's verdict.
ELDER_ENTERS: Final = 1
PARTNER_ENTERS: Final = 2
CHILD_FIRST: Final = 4


class Rules(Struct):
    move_alone = Array(np.float64, rows=(AGE_SLOTS, CARE_LEVELS))
    move_couple = Array(np.float64, rows=(CARE_LEVELS,))
    alone_child_first = Array(np.bool_)
    alone_enters = Array(np.float64)
    couple_child_first = Array(np.bool_, rows=(CARE_LEVELS,))
    couple_enters = Array(np.float64, rows=(CARE_LEVELS,))
    levels = Array(np.int64)
    move_lots = Array(np.uint8)
    move_salt = Counter()
    entry_salt = Counter()

    def __init__(self, step: Step, moving: Tickets) -> None:
        super().__init__()
        rates, rule = step.rates.old_age, step.rates.old_age.rule
        self.move_alone, self.move_couple, self.levels = rates.alone, rates.couple, step.levels
        self.alone_child_first, self.alone_enters = rule.alone_child_first, rule.alone_probability
        self.couple_child_first = rule.couple_child_first
        self.couple_enters = rule.couple_probability
        self.move_lots, self.move_salt = moving.lots, moving.salt
        self.entry_salt = step.salt("institution")


@kernel
def upper_bound(rules: Rules) -> Floats:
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
def find_elders(
    pop: Population, chosen: Records, rules: Rules
) -> tuple[tuple[Records, Records], tuple[Records, Records, Bytes]]:
    """The households of the chosen that would move in with a child; and those that the rule would
    send to an institution, with its verdict. Each is its elder and the partner, or NOBODY."""
    people = _alone_or_married_in_pairs(pop, chosen)
    movers, movers_partners, n_movers = new_list(len(people)), new_list(len(people)), 0
    needy, needys_partners, n_needy = new_list(len(people)), new_list(len(people)), 0
    verdicts = column(np.empty(len(people) + 1, np.uint8))
    for i, record in enumerate(people):
        prefetch(pop.spouse, ahead(people, i, 8))
        fetch_cell(pop, ahead(people, i, 8))
        prefetch(rules.move_lots, ahead(people, i, 8))
        prefetch(pop.household, ahead(people, i, 8))
        prefetch(pop.size, pop.household[ahead(people, i, 4)])
        later = spouse(pop, ahead(people, i, 4))
        prefetch(pop.household, later)
        fetch_cell(pop, later)
        prefetch(rules.move_lots, later)
        person, home = wide(record), pop.household[record]
        partner = choose(pop.household[spouse(pop, person)] == home, spouse(pop, person), NOBODY)
        on_their_own = (partner != NOBODY) | (pop.size[home] == 1)
        lead = 2 * (pop.age[partner] - pop.age[person]) + (pop.sex[person] != MALE)
        younger = (partner != NOBODY) & (lead > 0)
        elder, other = choose(younger, partner, person), choose(younger, person, partner)

        wants_to_move, verdict = _decide(pop, elder, other, rules)
        in_need = verdict & (ELDER_ENTERS | PARTNER_ENTERS) != 0
        movers[n_movers], movers_partners[n_movers] = elder, other
        n_movers += on_their_own & wants_to_move & (~in_need | (verdict & CHILD_FIRST != 0))
        needy[n_needy], needys_partners[n_needy], verdicts[n_needy] = elder, other, verdict
        n_needy += on_their_own & in_need
    moving = movers[:n_movers], movers_partners[:n_movers]
    return moving, (needy[:n_needy], needys_partners[:n_needy], verdicts[:n_needy])


@kernel
def _alone_or_married_in_pairs(pop: Population, people: Records) -> Records:
    found, n = new_list(len(people)), 0
    for i, person in enumerate(people):
        prefetch(pop.household, ahead(people, i, 32))
        prefetch(pop.size, pop.household[ahead(people, i, 16)])
        prefetch(pop.marital, ahead(people, i, 8))
        found[n] = person
        size = pop.size[pop.household[person]]
        n += (size == 1) | ((size == 2) & (pop.marital[person] == MARRIED))
    return found[:n]


@kernel
def _decide(pop: Population, elder: int, partner: int, rules: Rules) -> tuple[bool, int]:
    """Whether they would move in with a child, and the verdict. The elder's draws serve both."""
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
    entries = ELDER_ENTERS * (entering < own) + PARTNER_ENTERS * (entering < others)
    wants_to_move = wins(pop, elder, rules.move_lots[elder], rules.move_salt, moving)
    return wants_to_move, wide(entries + CHILD_FIRST * first)
