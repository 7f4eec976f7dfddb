"""Searches the children of many people at once.

Everyone's first child is looked at, then everyone's second, so that waits for memory overlap.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from inahsim.compiled.binding import bind
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.engine.fetching import about, plan, unbound
from inahsim.population.arrays import NO_COUPLE, NOBODY, Population, Records
from inahsim.population.kin import earlier_couple
from inahsim.population.lookahead import ahead
from inahsim.population.picking import new_list

# The parts of the template.
_able = _preferred = _fetch = _fetch_rank = unbound
_LEAD = 0


def find_children(
    able: Callable[[Population, int], bool],
    preferred: Callable[[Population, int, int], bool],
    pop: Population,
    people: Records,
    partners: Records,
    *,
    any_will_do: bool = False,
) -> Records:
    whose, children = _broods(pop, people, partners)
    return _searching(able, preferred)(pop, len(people), whose, children, not any_will_do)


@functools.cache
def _searching(able: Any, preferred: Any) -> Callable[..., Records]:
    child, _, spouse = about(able)
    fetch, lead = plan(child, spouse)
    rank = plan(about(preferred)[0]).fetch
    return bind(
        _search, _able=able, _preferred=preferred, _fetch=fetch, _fetch_rank=rank, _LEAD=lead
    )


@kernel
def _broods(pop: Population, people: Records, partners: Records) -> tuple[Records, Records]:
    """For each marriage with children: whose it is, as a place in the list, and its first child."""
    room = 2 * len(people)
    while True:
        whose, children, n = new_list(room), new_list(room), 0
        for i in range(len(people)):
            prefetch(pop.couple, ahead(people, i, 12))
            prefetch(pop.couple, ahead(partners, i, 12))
            prefetch(pop.first_child, pop.couple[ahead(people, i, 6)])
            prefetch(pop.sex, ahead(people, i, 6))
            own = wide(pop.couple[people[i]])
            earlier = earlier_couple(pop, partners[i], pop.couple[partners[i]])
            for parent, couple in ((people[i], own), (partners[i], earlier)):
                while couple != NO_COUPLE:
                    whose[min(n, room)], children[min(n, room)] = i, pop.first_child[couple]
                    n += pop.first_child[couple] != NOBODY
                    couple = earlier_couple(pop, parent, couple)
        if n <= room:
            return whose[:n], children[:n]
        room = n


@kernel
def _search(
    pop: Population, parents: int, whose: Records, children: Records, best: bool
) -> Records:
    """`whose` and `children` are used up."""
    found, n = np.zeros(parents, np.uint32), len(children)
    while n > 0:
        turn, left = children[:n], 0
        for k in range(-_LEAD, n):
            _fetch(pop, turn, k)
            if best:
                _fetch_rank(pop, turn, k)
            if k < 0:
                continue
            prefetch(pop.next_sibling, ahead(turn, k, 2))
            i, child = column(whose)[k], wide(column(turn)[k])
            so_far = wide(column(found)[i])
            better = child
            if best and so_far != NOBODY and not _preferred(pop, child, so_far):
                better = so_far
            column(found)[i] = choose(_able(pop, child), better, so_far)
            column(whose)[left], column(children)[left] = i, pop.next_sibling[child]
            left += (pop.next_sibling[child] != NOBODY) & (best | (column(found)[i] == NOBODY))
        n = left
    return found
