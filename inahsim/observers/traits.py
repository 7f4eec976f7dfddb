"""The values of the traits in `tables/declared/vocabulary.py`, for any records of one moment."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ADULT_AGE, AGE_LIMIT, CERTIFIED, FEMALE, MALE, MARRIED
from inahsim.counting.children import Children
from inahsim.observers import kin
from inahsim.population import arrays
from inahsim.population.arrays import FIRST_HOUSEHOLD, NO_COUPLE, NOBODY, Population
from inahsim.population.households import classify_all
from inahsim.rates.step import CareStates
from inahsim.tables.declared.table import ABSENT, UNKNOWN
from inahsim.tables.declared.vocabulary import ATTRIBUTE_PREFIX, LINKS, MOST
from inahsim.tables.lives import YOUNG_CHILD

Rows = NDArray[np.intp]
Values = NDArray[Any]

_COLUMNS: Final = {
    "sex": "sex",
    "marital_status": "marital",
    "care_state": "care",
    "region": "region",
}
_TIES: Final = {
    "is_head": arrays.HEAD,
    "with_spouse": arrays.WITH_SPOUSE,
    "with_parent": arrays.WITH_PARENT,
    "with_child": arrays.WITH_MARRIED_CHILD | arrays.WITH_UNMARRIED_CHILD,
}
_OF_HOUSEHOLDS: Final = {
    "type": "kind",
    "members": "size",
    "members_under_18": "minors",
    "members_65_plus": "old_members",
}


class Traits:
    """Good until the population next changes. Each sum over everyone is made when first needed."""

    def __init__(self, pop: Population, states: CareStates, children: Children) -> None:
        self.pop, self._states, self._children = pop, states, children
        self._levels = np.array(states.levels, np.uint8)
        self._sums: dict[str, Values] = {}
        classify_all(pop)

    @cached_property
    def living(self) -> Rows:
        return self.people(range(AGE_LIMIT + 1))

    def people(self, ages: range, count: str = "people") -> Rows:
        """The living of these ages; or the wives or heads among them, who stand for a `count`."""
        pop, used = self.pop, slice(self.pop.first_living, self.pop.n_people)
        chosen = (pop.age[used] >= ages.start) & (pop.age[used] < ages.stop)
        if count == "couples":
            chosen &= (pop.marital[used] == MARRIED) & (pop.sex[used] == FEMALE)
        elif count == "households":
            chosen &= pop.ties[used] & arrays.HEAD > 0
        rows = np.flatnonzero(chosen)
        rows += used.start
        return rows

    def values(self, path: str, rows: Rows) -> Values:
        """For the living among the records: whole numbers, ABSENT or UNKNOWN."""
        pop, (first, _, rest) = self.pop, path.partition(".")
        if first in LINKS:
            links = pop.head[pop.household[rows]] if first == "head" else pop.arrays[first][rows]
            there = pop.age[links] <= AGE_LIMIT
            values = np.full(len(rows), ABSENT, np.int16)
            values[there] = self.values(rest, links[there].astype(np.intp))
            if first in ("mother", "father"):
                values[links == NOBODY] = UNKNOWN
            return values
        if first == "household":
            homes = pop.household[rows].astype(np.intp)
            return _unless(homes < FIRST_HOUSEHOLD, ABSENT, self._of_households(rest)[homes])
        own = self._own(path, rows)
        return self._of_kin(path, rows) if own is None else own

    def _own(self, name: str, rows: Rows) -> Values | None:
        pop = self.pop
        if name in ("age", "arrangement", *_COLUMNS):
            return pop.arrays[_COLUMNS.get(name, name)].take(rows)
        if name in _TIES:
            return (pop.ties.take(rows) & _TIES[name] > 0).view(np.int8)
        if name.startswith(ATTRIBUTE_PREFIX):
            return pop.attributes[name.removeprefix(ATTRIBUTE_PREFIX)].take(rows)
        match name:
            case "birth_year":
                return pop.year - pop.age.take(rows).astype(np.int16)
            case "parity":
                return _unless(pop.sex[rows] == MALE, ABSENT, pop.parity[rows])
            case "years_married":
                wives = np.where(pop.sex[rows] == MALE, pop.spouse[rows], rows)
                wed = pop.age_at_marriage[wives]
                years = _unless(wed == 0, UNKNOWN, pop.age[wives] - wed)
                return _unless(pop.spouse[rows] == NOBODY, ABSENT, years)
            case "care_level":
                return self._levels.take(pop.care.take(rows))
            case "needs_care":
                return (self._levels >= CERTIFIED).view(np.int8).take(pop.care.take(rows))
            case "independent":
                return np.array(self._states.independent, np.int8).take(pop.care.take(rows))
            case "institution":
                return np.equal(pop.household.take(rows), arrays.INSTITUTION).view(np.int8)
        return None

    def _of_households(self, name: str) -> Values:
        if name in _OF_HOUSEHOLDS:
            return self.pop.arrays[_OF_HOUSEHOLDS[name]]
        needy = self.living[self.values("needs_care", self.living) > 0]
        return np.bincount(self.pop.household[needy], minlength=self.pop.n_households)

    def _of_kin(self, name: str, rows: Rows) -> Values:
        pop = self.pop
        found: Values
        match name:
            case "parents" | "parents_in_care":
                parents = np.stack([pop.father[rows], pop.mother[rows]])
                counted = pop.age.take(parents) <= AGE_LIMIT
                if name == "parents_in_care":
                    counted &= (self._levels >= CERTIFIED).take(pop.care.take(parents))
                return _unless((parents == NOBODY).any(axis=0), UNKNOWN, counted.sum(axis=0))
            case "children_under_6" | "children_under_18":
                limit = YOUNG_CHILD if name == "children_under_6" else ADULT_AGE
                return self._summed(name, lambda: self._among("age", range(limit)))[rows]
            case "youngest_child_age":
                ages = self._once(name, lambda: kin.youngest_child(pop, self.living))[rows]
                return _unless(ages > AGE_LIMIT, ABSENT, ages)
            case "children_with_spouse":
                together = self._counted.of_couple[pop.couple[rows]]
                return _unless(pop.spouse[rows] == NOBODY, ABSENT, together)
            case "children":
                found = self._counted.of_person.take(rows)
            case "children_in_region":
                found = self._once(name, self._children_in_region)[rows]
            case "sons" | "daughters":
                sex = MALE if name == "sons" else FEMALE
                found = self._summed(name, lambda: self._among("sex", range(sex, sex + 1)))[rows]
            case "grandchildren":
                found = self._once(name, lambda: kin.grandchildren(pop, self._counted))[rows]
            case "siblings":
                found = kin.siblings(pop, rows, self._counted)
            case "has_third_degree_kin":
                found = kin.have_third_degree_kin(pop, rows, self._counted)
            case _:
                found, known = kin.by_links(pop, name, rows)
                return _unless(~known, UNKNOWN, np.minimum(found, MOST))
        return _unless(pop.parents.take(rows) == NO_COUPLE, UNKNOWN, np.minimum(found, MOST))

    @cached_property
    def _counted(self) -> Children:
        self._children.count(self.pop)
        return self._children

    def _children_in_region(self) -> Values:
        pop, children = self.pop, np.tile(self.living, 2)
        parents = np.append(pop.father[self.living], pop.mother[self.living])
        near = pop.region[parents] == pop.region[children]
        return np.bincount(parents[near], minlength=pop.n_people)

    def _among(self, name: str, wanted: range) -> Rows:
        values = self.values(name, self.living)
        return self.living[(values >= wanted.start) & (values < wanted.stop)]

    def _summed(self, name: str, children: Callable[[], Rows]) -> Values:
        return self._once(name, lambda: kin.per_parent(self.pop, children()))

    def _once(self, name: str, make: Callable[[], Values]) -> Values:
        if name not in self._sums:
            self._sums[name] = make()
        return self._sums[name]


def _unless(exception: NDArray[np.bool_], special: int, values: Values) -> Values:
    values = values.astype(np.int16)
    values[exception] = special
    return values
