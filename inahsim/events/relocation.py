"""Households move to another region, in turn, while their own has moves left to make.

Our choice: a mover draws a destination by the flows from their region, among the moves that are
still to be made into each. A family counts by its minors alone: its adults then count toward the
adults' moves.
"""

from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ADULT_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.quotas import Quotas, Routes
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import MOST_REGIONS, NOBODY, Population, Records
from inahsim.population.draws import count_up_to, draw, draw_all
from inahsim.population.kin import lives_with_parent
from inahsim.population.regions import first_of_party, relocate
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats

NO_REGION: Final = MOST_REGIONS


class Terms(NamedTuple):
    quotas: Quotas
    routes: Routes
    return_share: float
    salt: int


def in_turn(
    pop: Population, step: Step, people: Records, weights: Floats | float, draw_name: str
) -> NDArray[np.intp]:
    """An order at random, in which twice the weight gives twice the chance of coming early."""
    return np.argsort(draw_all(pop.key[people], step.salt(draw_name)) / weights)


def move(pop: Population, step: Step, people: Records, homes: Records, terms: Terms) -> None:
    """`homes` are the regions that they may return to, or NO_REGION."""
    per_move = 1 / np.maximum(terms.routes.coming, 1e-12)
    both = homes * np.uint32(NO_REGION + 1) + pop.region[people]
    step.each_pair(_move, pop, people, both, terms, per_move, np.empty(pop.regions))


@rule(About.REGION)
def is_still_wanted(pop: Population, person: int, quotas: Quotas) -> bool:
    group = quotas.group[pop.sex[person], pop.age[person]]
    return bool(quotas.leaving[group, pop.region[person]] > 0)


@rule(About.REGION | About.KEY | About.HOSTING)
def _move(
    pop: Population, person: int, both: int, terms: Terms, per_move: Floats, sums: Floats
) -> None:
    (home, origin), quotas = divmod(both, NO_REGION + 1), terms.quotas
    # They may have moved already, with another member of their household.
    if pop.region[person] != origin or not is_still_wanted(pop, person, quotas):
        return
    former, is_adult = pop.household[person], pop.age[person] >= ADULT_AGE
    if is_adult and pop.size[former] > 1 and lives_with_parent(pop, person):
        move_to(pop, person, new_household(pop))
    if not take_quota(pop, person, quotas.group, quotas.leaving, origin):
        return
    group = quotas.group[pop.sex[person], pop.age[person]]
    number = 1 if is_adult else max(wide(pop.minors[former]), 1)
    chance = draw(pop.key[person], terms.salt)
    if home != NO_REGION and quotas.coming[group, home] >= number:
        # The low draws go home, and the others are stretched to serve again.
        chance = (chance - terms.return_share) / max(1 - terms.return_share, 1e-12)
    if chance >= 0:
        total = 0.0
        for to in range(pop.regions):
            room = quotas.coming[group, to] * (quotas.coming[group, to] >= number)
            total += terms.routes.flows[group, origin, to] * per_move[group, to] * room
            sums[to] = total
        if total == 0:  # No region has room, so they go by the flows alone.
            for to in range(pop.regions):
                total += terms.routes.flows[group, origin, to]
                sums[to] = total
        home = count_up_to(sums, chance * total) if total > 0 else origin
    _count(pop, person, quotas.group, quotas.coming, home, -1)
    relocate(pop, person, home)


@kernel
def take_quota(pop: Population, person: int, groups: Tally, left: Tally, region: int) -> bool:
    """Take a person's party out of what is `left` by [group, region], if there is enough."""
    if _count(pop, person, groups, left, region, -1):
        return True
    give_back(pop, person, groups, left, region)
    return False


@kernel
def give_back(pop: Population, person: int, groups: Tally, left: Tally, region: int) -> None:
    _count(pop, person, groups, left, region, 1)


@kernel
def _count(
    pop: Population, person: int, groups: Tally, left: Tally, region: int, change: int
) -> bool:
    """Returns whether none of those groups is below 0."""
    enough, member = True, first_of_party(pop, person)
    while member != NOBODY:
        if pop.age[person] >= ADULT_AGE or pop.age[member] < ADULT_AGE:
            group = groups[pop.sex[member], pop.age[member]]
            left[group, region] += change
            enough &= left[group, region] >= 0
        member = wide(pop.next_member[member])
    return enough
