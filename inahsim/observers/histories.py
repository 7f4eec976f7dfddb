"""Notes each year's state of a keyed sample of people, and of their spouses, parents and children.

A person is in the sample by their key alone, so every case follows the same people, and a larger
sample holds a smaller one.
"""

from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT
from inahsim.counting.children import Children
from inahsim.counting.recorder import NOTE_PREFIX, Counts
from inahsim.observers.traits import Traits
from inahsim.population.arrays import Population
from inahsim.population.draws import draw_all, make_salt
from inahsim.store.histories import LINKS, SAMPLE, TRAITS
from inahsim.tables.declared.vocabulary import ATTRIBUTE_PREFIX
from inahsim.tables.extras import HISTORY
from inahsim.tables.layout import Layout

_ROLE: Final = f"{NOTE_PREFIX}followed"
_RELATIVE: Final = 1
_SAMPLED: Final = 2


class Histories:
    def __init__(
        self, layout: Layout, children: Children, block: int, size: int, people: int
    ) -> None:
        self._layout, self._children, self._block = layout, children, block
        self._size, self._people = size, people
        self._first_new = 0

    def start(self, pop: Population, counts: Counts) -> None:
        if self._block == 0:
            counts[SAMPLE] = np.array([self._size, self._people], np.int64)
        pop.attributes[_ROLE] = np.zeros(len(pop.key), np.uint8)
        self.after_step(pop, counts)

    def before_step(self, pop: Population) -> None:
        self._first_new = pop.n_people

    def after_step(self, pop: Population, counts: Counts) -> None:
        roles = pop.attributes[_ROLE][: pop.n_people]
        self._follow(pop, roles)
        rows = np.flatnonzero(roles)
        if len(rows) == 0:
            return
        traits = Traits(pop, self._layout.care_states, self._children)
        paths = (*TRAITS, *(ATTRIBUTE_PREFIX + name for name in self._layout.attributes))
        heads = pop.head[pop.household[rows]]
        links = [heads if name == "head" else pop.arrays[name][rows] for name in LINKS]
        counts[f"{HISTORY}{self._block}-{pop.year}"] = np.stack(
            [
                np.full(len(rows), pop.year),
                roles[rows] == _SAMPLED,
                *(pop.key[each].view(np.int64) for each in (rows, *links)),
                *(traits.values(path, rows) for path in paths),
            ],
            dtype=np.int64,
        )
        roles[rows[pop.age[rows] > AGE_LIMIT]] = 0  # That row tells of their death or departure.

    def _follow(self, pop: Population, roles: np.ndarray) -> None:
        """Whoever has once been a relative of a sampled person is followed for life."""
        new = np.arange(self._first_new, pop.n_people)
        new = new[pop.age[new] <= AGE_LIMIT]
        chances = draw_all(pop.key[new], make_salt("histories"))
        roles[new[chances < self._size / self._people]] = _SAMPLED
        sampled = np.flatnonzero(roles == _SAMPLED)
        children = new[np.maximum(roles[pop.father[new]], roles[pop.mother[new]]) == _SAMPLED]
        for kin in (children, pop.spouse[sampled], pop.father[sampled], pop.mother[sampled]):
            living = kin[pop.age[kin] <= AGE_LIMIT]
            roles[living] = np.maximum(roles[living], _RELATIVE)
