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
from inahsim.events.quotas import Quotas
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import MOST_REGIONS, NOBODY, Population, Records
from inahsim.population.draws import draw, draw_all
from inahsim.population.kin import lives_with_parent
from inahsim.population.regions import first_of_party, relocate
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats

NO_REGION: Final = MOST_REGIONS


class Choice(NamedTuple):
    people: Records  # in their turn
    homes: Records  # the region that each may return to, or NO_REGION
    return_share: float


class Terms(NamedTuple):
    quotas: Quotas
    flows: Floats  # [group, origin, destination]
    pull: Floats  # likewise: the origin's share of those who come
    salt: int


def relocation_terms(step: Step, flows: Floats, quotas: Quotas, draw_name: str) -> Terms:
    pull = flows / np.maximum(flows.sum(axis=1, keepdims=True), 1e-300)
    return Terms(quotas, flows, pull, step.salt(draw_name))


def in_turn(
    pop: Population, step: Step, people: Records, weights: Floats | float, draw_name: str
) -> NDArray[np.intp]:
    """An order at random, in which twice the weight gives twice the chance of coming early."""
    return np.argsort(draw_all(pop.key[people], step.salt(draw_name)) / weights)


def move(pop: Population, step: Step, choice: Choice, terms: Terms) -> None:
    people, origins = choice.people, pop.region[choice.people]
    returns = draw_all(pop.key[people], step.salt("returns to region")) < choice.return_share
    wishes = np.where(returns, choice.homes, NO_REGION) * (NO_REGION + 1) + origins
    pop.reserve(households=int(terms.quotas.leaving.sum()))
    step.each_pair(_move, pop, people, wishes.astype(np.uint32), terms)


@rule(About.REGION | About.HOME)
def _move(pop: Population, person: int, wish: int, terms: Terms) -> None:
    home, origin = divmod(wish, NO_REGION + 1)
    quotas = terms.quotas
    group = quotas.group[pop.sex[person], pop.age[person]]
    # They may have moved already, with another member of their household.
    if quotas.leaving[group, origin] <= 0 or pop.region[person] != origin:
        return
    former = pop.household[person]
    if pop.age[person] >= ADULT_AGE and pop.size[former] > 1 and lives_with_parent(pop, person):
        if pop.minors[former] > 0 and pop.couple[person] != NOBODY:
            return  # their own children may be among those minors
        move_to(pop, person, new_household(pop))
    if not take_quota(pop, person, quotas.group, quotas.leaving[:, origin]):
        return
    number = wide(pop.minors[former]) if pop.age[person] < ADULT_AGE else 1
    if home == NO_REGION or quotas.coming[group, home] < number:
        home = _destination(terms, group, origin, number, draw(pop.key[person], terms.salt))
    _count(pop, person, quotas.group, quotas.coming[:, home], -1)
    relocate(pop, person, home)


@kernel
def take_quota(pop: Population, person: int, groups: Tally, left: Tally) -> bool:
    """Take a person's party out of what is `left` in each group, if there is enough of each."""
    if _count(pop, person, groups, left, -1):
        return True
    _count(pop, person, groups, left, 1)
    return False


@kernel
def _count(pop: Population, person: int, groups: Tally, left: Tally, change: int) -> bool:
    """Returns whether none of those groups is below 0."""
    enough, member = True, first_of_party(pop, person)
    while member != NOBODY:
        if pop.age[person] >= ADULT_AGE or pop.age[member] < ADULT_AGE:
            group = groups[pop.sex[member], pop.age[member]]
            left[group] += change
            enough &= left[group] >= 0
        member = wide(pop.next_member[member])
    return enough


@kernel
def _destination(terms: Terms, group: int, origin: int, number: int, chance: float) -> int:
    """Where no region has room for so many, by the flows alone."""
    coming, pull, flows = terms.quotas.coming[group], terms.pull[group], terms.flows[group]
    with_room = anywhere = 0.0
    for to in range(len(coming)):
        with_room += pull[origin, to] * coming[to] * (coming[to] >= number)
    if with_room == 0:
        anywhere = flows[origin].sum()
    left, chosen = chance * (with_room + anywhere), origin
    for to in range(len(coming)):
        weight = (
            flows[origin, to]
            if anywhere
            else pull[origin, to] * coming[to] * (coming[to] >= number)
        )
        if weight > 0:
            left, chosen = left - weight, to
            if left < 0:
                break
    return chosen
