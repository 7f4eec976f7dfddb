"""Households move to another region, in turn, while their own has moves left to make.

Our choice: a mover draws a destination by the flows from their region, among the moves that are
still to be made into each. A family counts by its minors alone: its adults then count toward the
adults' moves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ADULT_AGE
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.quotas import Quotas, Routes
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.draws import count_up_to, draw, draw_all
from inahsim.population.kin import lives_with_parent
from inahsim.population.regions import first_of_party, relocate
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats


class _Choice(NamedTuple):
    flows: Floats  # [group, origin, destination]
    per_move: Floats  # [group, destination]: 1 over all the flows into it
    sums: Floats  # room to work in
    salt: int


def in_turn(
    pop: Population, step: Step, people: Records, weights: Floats | float, draw_name: str
) -> NDArray[np.intp]:
    """An order at random, in which twice the weight gives twice the chance of coming early."""
    return np.argsort(draw_all(pop.key[people], step.salt(draw_name)) / weights)


def move(
    pop: Population,
    step: Step,
    people: Records,
    readiness: Floats | float,
    routes: Routes,
    quotas: Quotas,
) -> None:
    people = people[in_turn(pop, step, people, readiness, "moves first")]
    per_move = 1 / np.maximum(routes.coming, 1e-12)
    choice = _Choice(routes.flows, per_move, np.empty(pop.regions), step.salt("destination"))
    step.each_pair(_move, pop, people, pop.region[people].astype(np.uint32), quotas, choice)


@rule(About.REGION)
def is_still_wanted(pop: Population, person: int, quotas: Quotas) -> bool:
    group = quotas.group[pop.sex[person], pop.age[person]]
    return bool(quotas.leaving[group, pop.region[person]] > 0)


@rule(About.REGION | About.KEY | About.HOSTING)
def _move(pop: Population, person: int, origin: int, quotas: Quotas, choice: _Choice) -> None:
    # They may have moved already, with another member of their household.
    if pop.region[person] != origin or not is_still_wanted(pop, person, quotas):
        return
    home, is_adult = pop.household[person], pop.age[person] >= ADULT_AGE
    if is_adult and pop.size[home] > 1 and lives_with_parent(pop, person):
        move_to(pop, person, new_household(pop))
    if take_quota(pop, person, quotas.group, quotas.leaving, origin):
        number = 1 if is_adult else max(wide(pop.minors[home]), 1)
        destination = _destination(pop, person, number, quotas, choice)
        _count(pop, person, quotas.group, quotas.coming, destination, -1)
        relocate(pop, person, destination)


@rule()
def _destination(pop: Population, person: int, number: int, quotas: Quotas, choice: _Choice) -> int:
    """Among the regions with room for so many; if none has, by the flows alone."""
    group, origin = quotas.group[pop.sex[person], pop.age[person]], pop.region[person]
    flows, room, total = choice.flows[group, origin], quotas.coming[group], 0.0
    for to in range(pop.regions):
        total += flows[to] * choice.per_move[group, to] * (room[to] * (room[to] >= number))
        choice.sums[to] = total
    if total == 0:
        for to in range(pop.regions):
            total += flows[to]
            choice.sums[to] = total
    chance = draw(pop.key[person], choice.salt)
    return count_up_to(choice.sums, chance * total) if total > 0 else wide(origin)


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
