"""The cells that the builder counts people and households in, and each target's sum over them."""

from collections.abc import Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.builder.targets import Target
from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import NOT_A_HOUSEHOLD, WITH_PARENT, Population
from inahsim.population.households import classify_all

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_ARRANGEMENTS: Final = len(codes.ARRANGEMENTS)
_STATUSES: Final = len(codes.MARITAL_STATUSES)
_LEVELS: Final = codes.CARE_LEVELS
# The first cells are the types of household, then one for whatever is not counted.
UNCOUNTED: Final = NOT_A_HOUSEHOLD
_FIRST_PERSON_CELL: Final = UNCOUNTED + 1
_WITH_CHILD: Final = {
    "with_married_child": (codes.COUPLE_WITH_MARRIED_CHILD, codes.SINGLE_WITH_MARRIED_CHILD),
    "with_unmarried_child": (codes.COUPLE_WITH_UNMARRIED_CHILD, codes.SINGLE_WITH_UNMARRIED_CHILD),
}


@kernel
def cell_of(pop: Population, person: int, bands: Ints, levels: Ints) -> int:
    """A living person's cell. Their household must have been classified."""
    cell = bands[pop.age[person]] * 2 + pop.sex[person]
    cell = cell * _STATUSES + pop.marital[person]
    cell = cell * _ARRANGEMENTS + pop.arrangement[person]
    cell = cell * 2 + (pop.ties[person] & WITH_PARENT)
    return wide(_FIRST_PERSON_CELL + cell * _LEVELS + levels[pop.care[person]])


@kernel
def _count(pop: Population, bands: Ints, levels: Ints, counts: Floats) -> None:
    for person in range(pop.first_living, pop.n_people):
        if pop.age[person] <= codes.AGE_LIMIT:
            counts[cell_of(pop, person, bands, levels)] += 1
    for household in range(pop.n_households):
        counts[pop.kind[household]] += 1


class Cells:
    """Each target as a share: `parts @ counts` over `wholes @ counts`."""

    def __init__(self, targets: Sequence[Target], levels: Sequence[int]) -> None:
        self.targets = tuple(targets)
        edges = {0, *(edge for t in targets for edge in (t.ages.start, t.ages.stop))}
        first_ages = np.array(sorted(edges - {codes.AGE_LIMIT}))
        # The band of each age, such that no target's ages split one; and the level of each state.
        self.bands = np.searchsorted(first_ages, np.arange(codes.AGE_SLOTS), side="right") - 1
        self.levels = np.array(levels, np.int64)
        shape = (len(first_ages), 2, _STATUSES, _ARRANGEMENTS, 2, _LEVELS)
        band, sex, marital, arrangement, with_parent, level = np.indices(shape).reshape(6, -1)
        items = {
            "age": {"people": band >= 0},
            "care": {f"level_{each}": level == each for each in range(_LEVELS)},
            "marital": {name: marital == i for i, name in enumerate(codes.MARITAL_STATUSES)},
            "living": {name: arrangement == i for i, name in enumerate(codes.ARRANGEMENTS)}
            | {name: np.isin(arrangement, both) for name, both in _WITH_CHILD.items()}
            | {"with_parent": with_parent == 1},
        }
        self.parts = np.zeros((len(targets), _FIRST_PERSON_CELL + len(band)), np.bool_)
        self.wholes = np.zeros_like(self.parts)
        age = first_ages[band]
        for target, part, whole in zip(targets, self.parts, self.wholes, strict=True):
            if target.group == "household":
                part[codes.HOUSEHOLD_TYPES.index(target.item)] = whole[:UNCOUNTED] = True
                continue
            among = (age >= target.ages.start) & (age < target.ages.stop)
            if target.sex != "all":
                among &= sex == target.sexes[0]
            if target.group == "living_private":
                among &= arrangement != codes.IN_INSTITUTION
            item = items[target.group.removesuffix("_private")][target.item]
            part[_FIRST_PERSON_CELL:] = among & item
            whole[_FIRST_PERSON_CELL:] = True if target.group == "age" else among

    def count(self, pop: Population) -> Floats:
        classify_all(pop)
        counts = np.zeros(self.parts.shape[1])
        _count(pop, self.bands, self.levels, counts)
        return counts

    def shares(self, pop: Population) -> Floats:
        """The percentage that each target has in this population; NaN if nobody is concerned."""
        counts = self.count(pop)
        used = np.flatnonzero(counts)
        parts, wholes = (
            (rows[:, used] * counts[used]).sum(1) for rows in (self.parts, self.wholes)
        )
        return np.asarray(100 * parts / np.where(wholes > 0, wholes, np.nan))
