"""The numbers of living children, carried from one table to the next by births and deaths."""

from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel
from inahsim.compiled.lanes import LANES
from inahsim.compiled.structs import Array, Struct
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.lookahead import ahead
from inahsim.population.picking import SPARE, collect, living, new_list

_BATCH: Final = 8192


class Children(Struct):
    of_couple = Array(np.uint16)
    of_person = Array(np.uint16)  # by all their marriages
    counted = Array(np.uint64)  # a bit for each record that is in those numbers

    def __init__(self) -> None:
        super().__init__()
        self._records: tuple[Population, int] | None = None

    def count(self, pop: Population) -> None:
        """Bring the numbers up to date."""
        fits = self._records == (pop, pop.renumberings)
        if not fits or len(self.of_person) < len(pop.key) or len(self.of_couple) < pop.n_couples:
            self._records = pop, pop.renumberings
            self.of_couple = np.zeros(len(pop.wife), np.uint16)
            self.of_person = np.zeros(len(pop.key), np.uint16)
            self.counted = np.zeros(len(pop.key) // LANES, np.uint64)
        _count_changes(pop, self)


@kernel
def _count_changes(pop: Population, children: Children) -> None:
    changed, n = new_list(_BATCH + LANES + SPARE), 0
    for first in range(0, pop.n_people, LANES):
        alive, word = living(pop, first), first // LANES
        n = collect(alive ^ children.counted[word], first, changed, n)
        children.counted[word] = alive
        if n >= _BATCH or first + LANES >= pop.n_people:
            _tell_parents(pop, changed[:n], children)
            n = 0
    children.of_person[NOBODY] = 0


@kernel
def _tell_parents(pop: Population, people: Records, children: Children) -> None:
    for i, person in enumerate(people):
        prefetch(pop.father, ahead(people, i, 8))
        prefetch(pop.parents, ahead(people, i, 8))
        later = ahead(people, i, 4)
        prefetch(children.of_couple, pop.parents[later])
        prefetch(children.of_person, pop.father[later])
        prefetch(children.of_person, pop.mother[later])
        change = choose(pop.age[person] <= AGE_LIMIT, 1, -1)
        children.of_couple[pop.parents[person]] += change
        children.of_person[pop.father[person]] += change
        children.of_person[pop.mother[person]] += change
