"""Counts what the life-course tables need, each year by sex and age."""

from typing import Final

import numpy as np

from inahsim.codes import AGE_SLOTS, CERTIFIED
from inahsim.compiled.lanes import LANES
from inahsim.counting.children import Children
from inahsim.counting.recorder import NOTE_PREFIX, Counts
from inahsim.observers import life_passes
from inahsim.observers.life_ends import count_deaths
from inahsim.population.arrays import NOBODY, Population
from inahsim.tables.extras import LIFE_COUNTS
from inahsim.tables.layout import Layout
from inahsim.tables.lives import AT_DEATH, FATES, FIRSTS, STOCKS

_PAST: Final = f"{NOTE_PREFIX}past"
_SHAPES: Final = ((len(FIRSTS), len(FATES)), (len(STOCKS),), (len(AT_DEATH),))


class Lives:
    def __init__(self, layout: Layout, children: Children) -> None:
        self._years, self._children, self._notes = layout.years, children, life_passes.Notes()
        levels = layout.care_states.levels
        self._notes.needy = sum(1 << n for n, level in enumerate(levels) if level >= CERTIFIED)
        self._sized: int | None = None  # the numbering of records that the noted sizes go by

    def start(self, pop: Population, counts: Counts) -> None:
        for name, shape in zip(LIFE_COUNTS, _SHAPES, strict=True):
            counts[name] = np.zeros((len(self._years), 2, AGE_SLOTS, *shape), np.int64)
        pop.attributes[_PAST] = np.zeros(len(pop.key), np.uint8)
        self._turn_to(pop, counts)
        self._count_living(pop)

    def before_step(self, pop: Population) -> None:
        notes = self._notes
        notes.first, notes.stop = pop.first_living // LANES * LANES, pop.n_people
        for name in ("age", "marital", "household"):
            setattr(notes, name, pop.arrays[name][notes.first : notes.stop + LANES].copy())
        if self._sized != pop.renumberings:
            notes.size = life_passes.note_sizes(pop)

    def after_step(self, pop: Population, counts: Counts) -> None:
        self._turn_to(pop, counts)
        self._children.count(pop)
        count_deaths(pop, self._notes, self._children)
        self._count_living(pop)

    def _turn_to(self, pop: Population, counts: Counts) -> None:
        notes, row = self._notes, self._years.index(pop.year)
        notes.past = pop.attributes[_PAST]
        notes.firsts, notes.stocks, notes.deaths = (counts[name][row] for name in LIFE_COUNTS)

    def _count_living(self, pop: Population) -> None:
        notes, new = self._notes, slice(self._notes.stop, pop.n_people)
        known = (pop.father[new] != NOBODY) & (pop.mother[new] != NOBODY)
        notes.past[new] = known * life_passes.PARENTS_KNOWN
        notes.size, self._sized = life_passes.note_sizes(pop), pop.renumberings
        caring = life_passes.count_living(pop, notes, life_passes.mark_couples(pop, notes.needy))
        life_passes.count_double_care(pop, notes, caring)
