"""Small populations, made with the verbs. People are known by key, which outlasts compaction."""

import random

import numpy as np

from inahsim.codes import AGE_LIMIT, DEAD, FEMALE, MALE, OLD_AGE
from inahsim.population import verbs
from inahsim.population.arrays import FIRST_HOUSEHOLD, INSTITUTION, Population
from inahsim.population.compaction import renumber

YEAR = 2010


class Town:
    """Each method takes and returns record numbers, which hold until the next compaction."""

    def __init__(self, states=4, seed=0):
        self.pop, self.random = Population(YEAR, states), random.Random(seed)

    def person(self, sex, age, *, beside=None, parents=None, care=0, institution=False):
        """`beside` is someone whose home they share; `parents` is a couple's number."""
        pop = self.pop
        pop.reserve(people=1, households=1)
        if institution:
            home = INSTITUTION
        else:
            home = self.home(beside) if beside else verbs.new_household(pop)
        person = verbs.add_person(pop, np.uint64(self.random.getrandbits(64)), sex, age, home)
        if care:
            verbs.set_care(pop, person, care)
        if parents:
            verbs.add_child(pop, parents, person)
        return person

    def man(self, age, **options):
        return self.person(MALE, age, **options)

    def woman(self, age, **options):
        return self.person(FEMALE, age, **options)

    def marry(self, husband, wife):
        self.pop.reserve(couples=1)
        return verbs.marry(self.pop, husband, wife)

    def couple(self, his_age, her_age, *, care=(0, 0), his=None, hers=None, beside=None):
        """The husband, the wife and their couple. `his` and `hers` are their parents."""
        husband = self.man(his_age, care=care[0], parents=his, beside=beside)
        wife = self.woman(her_age, care=care[1], parents=hers, beside=husband)
        return husband, wife, self.marry(husband, wife)

    def join(self, person, other):
        verbs.move_to(self.pop, person, self.home(other))

    def leave(self, person):
        self.pop.reserve(households=1)
        verbs.move_to(self.pop, person, verbs.new_household(self.pop))

    def kill(self, *people):
        for person in people:
            verbs.remove(self.pop, person, DEAD)

    def home(self, person):
        return int(self.pop.household[person])

    def members(self, person):
        """Everyone in this person's private household."""
        assert self.home(person) >= FIRST_HOUSEHOLD
        return set(np.flatnonzero(self.pop.household == self.home(person)).tolist())

    def in_institution(self, person):
        return self.home(person) == INSTITUTION


def random_town(people, seed, *, states=4, sexes=(MALE, FEMALE)):
    """About this many people in families of up to four generations; single, if of one sex."""
    town = Town(states, seed)
    chance = town.random

    def add(sex, age, **options):
        care = chance.randrange(states) if age >= OLD_AGE and chance.random() < 0.4 else 0
        return town.person(sex, age, care=care, **options)

    def found_family(person, age):
        sex, other_age = town.pop.sex[person], max(age + chance.randint(-3, 3), 18)
        partner = add(1 - sex, other_age, beside=person)
        couple = town.marry(*((person, partner) if sex == MALE else (partner, person)))
        for _ in range(chance.randint(0, 3)):
            child_age = min(age, other_age) - chance.randint(20, 38)
            if child_age >= 0 and town.pop.living < people:
                stays = person if child_age < 18 or chance.random() < 0.3 else None
                child = add(chance.choice(sexes), child_age, beside=stays, parents=couple)
                if child_age >= 22 and chance.random() < 0.7:
                    found_family(child, child_age)

    while town.pop.living < people:
        age = chance.randint(18, AGE_LIMIT - 1 if chance.random() < 0.1 else 90)
        founder = add(chance.choice(sexes), age)
        if len(sexes) == 2 and age < AGE_LIMIT - 4 and chance.random() < 0.8:
            found_family(founder, age)
    return town.pop


def shuffled(pop, seed):
    """The same population with its records, and each household's members, in another order."""
    pop, generator = pop.copy(), np.random.default_rng(seed)
    pop.reserve(households=1)
    porch = verbs.new_household(pop)
    for person in generator.permutation(np.flatnonzero(pop.household >= FIRST_HOUSEHOLD)):
        home = int(pop.household[person])
        verbs.move_to(pop, int(person), porch)
        verbs.move_to(pop, int(person), home)

    def order(fixed, records):
        return np.r_[np.arange(fixed), fixed + generator.permutation(records - fixed)].astype("u4")

    orders = order(1, pop.n_people), order(1, pop.n_couples)
    renumber(pop, *orders, order(FIRST_HOUSEHOLD, pop.n_households))
    pop.first_living = 1
    return pop
