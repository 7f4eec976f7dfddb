"""A population as plain Python objects, and the model's definitions written out over them.

Only the links from child to parents and from person to home are read, never a chain.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from inahsim.codes import ABROAD, AGE_LIMIT, FEMALE, MALE, MARRIED
from inahsim.population.arrays import FIRST_HOUSEHOLD


@dataclass(eq=False, repr=False)
class Person:
    record: int
    key: int
    sex: int
    age: int
    marital: int
    care: int
    born_to: int
    father: "Person | None" = None
    mother: "Person | None" = None
    spouse: "Person | None" = None
    children: list = field(default_factory=list)  # living or not
    home: list | None = None  # None in an institution

    @property
    def alive(self):
        return self.age <= AGE_LIMIT

    @property
    def abroad(self):
        return self.age == ABROAD

    @property
    def parents(self):
        return [parent for parent in (self.father, self.mother) if parent]

    @property
    def parents_at_home(self):
        return [parent for parent in self.parents if parent in (self.home or ())]

    @property
    def children_at_home(self):
        """A spouse's children count as one's own."""
        own = {self, self.spouse}
        return [member for member in self.home or () if own & set(member.parents_at_home)]


def records(pop):
    """Everyone on record, the dead too."""
    c = {name: v.tolist() for name, v in pop.contents().items() if getattr(v, "ndim", 0) == 1}
    names = ("key", "sex", "age", "marital", "care", "parents")
    people = [None, *(Person(i, *(c[name][i] for name in names)) for i in range(1, pop.n_people))]
    homes = defaultdict(list)
    for person in people[1:]:
        person.father = people[c["husband"][person.born_to]]
        person.mother = people[c["wife"][person.born_to]]
        for parent in person.parents:
            parent.children.append(person)
        if person.marital == MARRIED:
            role = "wife" if person.sex == MALE else "husband"
            person.spouse = people[c[role][c["couple"][person.record]]]
        if (home := c["household"][person.record]) >= FIRST_HOUSEHOLD:
            person.home = homes[home]
            person.home.append(person)
    return people[1:]


def living(pop):
    return [person for person in records(pop) if person.alive]


def households(people):
    return list({id(person.home): person.home for person in people if person.home}.values())


def portrait(pop):
    """All that is true of the living, with no record number in it."""

    def key(person):
        return person.key if person and person.alive else None

    return {
        person.key: (
            *(person.sex, person.age, person.marital, person.care, int(pop.parity[person.record])),
            *(key(person.spouse), key(person.father), key(person.mother)),
            person.home and frozenset(map(key, person.home)),
            {name: int(values[person.record]) for name, values in pop.attributes.items()},
        )
        for person in living(pop)
    }


def household_type(members):
    if len(members) == 1:
        return "one_person"
    if any(member.parents_at_home and member.children_at_home for member in members):
        return "three_generation"
    for parent in members:
        core = {parent, parent.spouse} & set(members)
        children = {child for child in parent.children_at_home if child.marital != MARRIED}
        if core | children == set(members):
            if len(core) == 1:
                return "single_parent"
            return "couple_and_children" if children else "couple_only"
    return "other"


def arrangement(person):
    if person.home is None:
        return "institution"
    if len(person.home) == 1:
        return "alone"
    if set(person.home) == {person, person.spouse}:
        return "couple_only"
    if not (children := person.children_at_home):
        return "other"
    married = any(child.marital == MARRIED for child in children)
    whose = "couple" if person.spouse else "single"
    return f"{whose}_with_{'married' if married else 'unmarried'}_child"


def head(members):
    eldest = max(members, key=lambda member: (member.age, member.sex == MALE, member.key))
    return eldest.spouse if eldest.sex == FEMALE and eldest.spouse in members else eldest
