"""Person records on their way from a file to a population."""

import dataclasses
from collections import Counter
from dataclasses import dataclass
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, DEAD
from inahsim.compiled.kernels import kernel
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY
from inahsim.population.draws import draw_all, make_salt, mix

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Keys = NDArray[np.uint64]
# What was imputed or changed, and how often.
Changes = Counter[str]

NOT_GIVEN: Final = -1
LINKS: Final = ("spouse", "mother", "father")
# The same links as line numbers within the household.
POINTERS: Final = {link: f"{link}_line" for link in LINKS}
# Assumed: the least by which an imputed parent is older, and a husband's usual lead in age.
YOUNGEST_PARENT: Final = 16
HUSBANDS_LEAD: Final = 3
# Assumed: a smaller gap to a parent is a mistake.
LEAST_PARENT_GAP: Final = 12


@dataclass
class People:
    """Arrays in the file's order. As in a population, entry 0 is nobody, and links are entries."""

    key: Keys
    row: Ints  # in the file; 0 for an imputed person
    sex: Ints
    age: Ints  # or DEAD, or ABROAD
    top_coded: Flags  # whether the age is only a lower bound
    household: Ints  # or NOWHERE, or INSTITUTION
    marital: Ints  # these four may be NOT_GIVEN
    parity: Ints
    care: Ints
    level: Ints
    spouse: Ints
    mother: Ints
    father: Ints
    sibship: Ints  # shared by full siblings, whose parents need not be on record; 0 for none
    relation: Ints  # to the head of the household
    impute: Flags  # whether kin that the file leaves out are to be imputed
    weight: Floats
    attributes: dict[str, NDArray[np.uint8]]

    def __len__(self) -> int:
        return len(self.key)

    @property
    def living(self) -> Flags:
        return self.age < AGE_LIMIT

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {name: each for name, each in vars(self).items() if name != "attributes"}

    def take(self, entries: Ints) -> "People":
        """These entries, with links that still count in the old order."""
        return dataclasses.replace(
            self,
            **{name: each[entries] for name, each in self.arrays().items()},
            attributes={name: each[entries] for name, each in self.attributes.items()},
        )

    def add_dead(self, sex: Ints | int, kin: Ints, purpose: str) -> Ints:
        """A dead person for each of `kin`, keyed after them. Returns the new entries."""
        new = np.arange(len(self), len(self) + len(kin))
        vars(self).update(vars(self.take(np.r_[: len(self), np.full(len(kin), NOBODY)])))
        self.key[new] = rekeyed(self.key[kin], np.full(len(kin), make_salt(purpose)))
        self.sex[new], self.age[new] = sex, DEAD
        return new

    def chance(self, purpose: str) -> Floats:
        """A uniform draw for each person, which no other purpose shares."""
        return draw_all(self.key, make_salt("records", purpose))

    def together(self, one: Ints, other: Ints) -> Flags:
        home = self.household[one]
        return np.asarray((home >= FIRST_HOUSEHOLD) & (home == self.household[other]))

    def are_close(self, one: Ints, other: Ints) -> Flags:
        """Whether two are known to be siblings, or parent and child."""
        close = (self.sibship[one] > 0) & (self.sibship[one] == self.sibship[other])
        for parent in (self.mother, self.father):
            close |= (parent[one] != NOBODY) & (parent[one] == parent[other])
            close |= (parent[one] == other) | (parent[other] == one)
        return np.asarray(close)

    def married_to_kin(self, entries: Ints) -> Flags:
        partner = self.spouse[entries]
        return np.asarray((partner != NOBODY) & self.are_close(entries, partner))

    def count_children(self, among: Flags) -> Ints:
        parents = np.concatenate([self.mother[among], self.father[among]])
        return np.bincount(parents[parents != NOBODY], minlength=len(self))

    def eldest_child_age(self) -> Ints:
        """Of each person's living children; below 0 for those with none."""
        eldest, living = np.full(len(self), -AGE_LIMIT), self.living
        for parent in (self.mother, self.father):
            np.maximum.at(eldest, parent[living], self.age[living])
        return eldest


@kernel
def rekeyed(keys: Keys, salts: Ints) -> Keys:
    result = np.empty_like(keys)
    for i in range(len(keys)):
        result[i] = mix(keys[i], salts[i])
    return result


def pick(weights: Floats, rows: Ints, chances: Floats) -> Ints:
    """A column for each of `rows`, drawn by that row's weights; 0 for a row with none."""
    totals = weights.sum(axis=1, keepdims=True)
    shares = np.divide(weights.cumsum(axis=1), totals, out=np.ones(weights.shape), where=totals > 0)
    # With each row's number added, one search serves all rows.
    edges = (shares.clip(max=1) + np.arange(len(weights))[:, None]).ravel()
    columns = weights.shape[1]
    found = np.searchsorted(edges, rows + chances, side="right") - rows * columns
    return np.asarray(found.clip(0, columns - 1))


def ranks(groups: Ints, scores: Floats) -> Ints:
    """Each one's place in its group, from 0 for the lowest score."""
    order = np.lexsort((scores, groups))
    places = np.empty(len(order), np.int64)
    places[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return places
