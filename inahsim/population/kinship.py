"""Who is whose kin in one block, by products of sparse matrices of the links."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from inahsim.population.arrays import NO_COUPLE, NOBODY
from inahsim.population.frames import Block, Flags

Matrix = Any  # [person, relative], true or false


def _links(targets: NDArray[Any], width: int) -> Matrix:
    """A row for each of `targets`, which marks that record, unless it is "none"."""
    linked = targets != NOBODY
    starts = np.concatenate([[0], np.cumsum(linked)])
    marks = np.ones(starts[-1], np.bool_)
    return csr_array((marks, targets[linked].astype(np.int64), starts), (len(targets), width))


class Kinship:
    """The dead take part in every step, since they link the living."""

    def __init__(self, block: Block) -> None:
        self._pop = pop = block.used
        self._size = pop.n_people
        self._father, self._mother = pop.father, pop.mother
        self.spouse = _links(block.spouse, self._size)
        self.up = _links(self._father, self._size) + _links(self._mother, self._size)

    @cached_property
    def down(self) -> Matrix:
        return self.up.T.tocsr()

    @cached_property
    def full(self) -> Matrix:
        # Two people who marry each other twice are two couples.
        pair = self._father.astype(np.uint64) * self._size + self._mother + self._pop.n_couples
        family = np.where(self.both_parents(), pair, self._pop.parents)
        born_to = _links(np.unique(family, return_inverse=True)[1], self._size)
        return (born_to @ born_to.T.tocsr()) > _links(np.arange(self._size), self._size)

    @cached_property
    def siblings(self) -> Matrix:
        # A couple links its children even after its own spouses' records have gone.
        return (self.up @ self.down + self.full) > _links(np.arange(self._size), self._size)

    def find(self, relation: str, records: NDArray[Any]) -> Matrix:
        """A row for each of the records."""
        own = _links(records, self._size)
        return RELATIONS[relation].find(self, own) > own

    def known(self, relation: str) -> Flags:
        """Whose kin of this kind are all on record. Those of immigrants are not."""
        return RELATIONS[relation].known(self)

    def own_line(self) -> Flags:
        return np.asarray(self._pop.parents != NO_COUPLE)

    def both_parents(self) -> Flags:
        return np.asarray((self._father != NOBODY) & (self._mother != NOBODY))

    def parents_lines(self) -> Flags:
        known = self.own_line()
        return np.asarray(known[self._father] & known[self._mother])

    def spouses_line(self) -> Flags:
        return np.asarray(~(self.spouse @ ~self.both_parents()))

    def both_lines(self) -> Flags:
        return self.own_line() & self.spouses_line()


class Relation(NamedTuple):
    find: Callable[[Kinship, Matrix], Matrix]
    known: Callable[[Kinship], Flags]


def _parents_in_law(k: Kinship, own: Matrix) -> Matrix:
    return own @ k.spouse @ k.up


def _children_in_law(k: Kinship, own: Matrix) -> Matrix:
    return own @ k.down @ k.spouse


def _siblings_in_law(k: Kinship, own: Matrix) -> Matrix:
    return own @ k.spouse @ k.siblings + own @ k.siblings @ k.spouse


def _in_laws(k: Kinship, own: Matrix) -> Matrix:
    return _parents_in_law(k, own) + _children_in_law(k, own) + _siblings_in_law(k, own)


RELATIONS: Final = {
    "parents": Relation(lambda k, own: own @ k.up, Kinship.both_parents),
    "children": Relation(lambda k, own: own @ k.down, Kinship.own_line),
    "siblings": Relation(lambda k, own: own @ k.siblings, Kinship.own_line),
    "full_siblings": Relation(lambda k, own: own @ k.full, Kinship.own_line),
    "half_siblings": Relation(lambda k, own: own @ k.siblings > own @ k.full, Kinship.own_line),
    "grandparents": Relation(lambda k, own: own @ k.up @ k.up, Kinship.parents_lines),
    "grandchildren": Relation(lambda k, own: own @ k.down @ k.down, Kinship.own_line),
    "aunts_and_uncles": Relation(lambda k, own: own @ k.up @ k.siblings, Kinship.parents_lines),
    "nephews_and_nieces": Relation(lambda k, own: own @ k.siblings @ k.down, Kinship.own_line),
    "cousins": Relation(lambda k, own: own @ k.up @ k.siblings @ k.down, Kinship.parents_lines),
    "parents_in_law": Relation(_parents_in_law, Kinship.spouses_line),
    "children_in_law": Relation(_children_in_law, Kinship.own_line),
    "siblings_in_law": Relation(_siblings_in_law, Kinship.both_lines),
    "in_laws": Relation(_in_laws, Kinship.both_lines),
}
