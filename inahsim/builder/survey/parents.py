"""Parents for those who have none on record: living ones elsewhere, or dead ones."""

from dataclasses import dataclass
from typing import Final

import numpy as np
from scipy.stats import binom

from inahsim.builder.survey.past import COHORTS, MOST_CHILDREN, Past
from inahsim.builder.survey.people import (
    HUSBANDS_LEAD,
    NOT_GIVEN,
    YOUNGEST_PARENT,
    Flags,
    Floats,
    Ints,
    People,
    pick,
)
from inahsim.builder.survey.relations import Relation
from inahsim.codes import AGE_LIMIT, FEMALE, MALE, MARRIED, NEVER_MARRIED
from inahsim.population.arrays import NOBODY
from inahsim.population.draws import draw_all, make_salt

# Where the records hold too few parents, a family can take this many children beyond its size,
# each with this weight against a child within it.
_MOST_EXTRA: Final = 2
_EXTRA_WEIGHT: Final = 0.02
# Keeps a family that is behind with its children from having them all at the oldest fertile ages.
_LEAST_TO_COME: Final = 0.1


@dataclass(frozen=True)
class _Families:
    """The present and past marriages of the living."""

    husband: Ints
    wife: Ints
    owner: Ints  # the wife, or if she is dead the husband
    cohort: Ints  # the wife's age, or the one that she would have


def link_living_parents(people: People, former: Ints, past: Past) -> None:
    """The life tables say who has a living parent; fertility by age and family size say which."""
    families = _families(people, former)
    seeking = _without_parents(people)
    seeking &= people.chance("orphaned") >= _orphaned(people, past, seeking)
    places = _free_places(people, families, past)
    is_stated = people.parity[families.wife] != NOT_GIVEN
    keys, husbands_age = people.key[families.owner], people.age[families.husband]

    # Each cohort's births of children who are to be placed, or are still unborn, up to each age.
    living = people.living
    share = _by_age(people, seeking) / np.maximum(_by_age(people, living), 1)
    unborn = np.maximum(1 - past.births.sum(axis=1) / past.births[:, 0].sum(), 0)
    unborn = np.where(np.arange(COHORTS) <= np.flatnonzero(past.births[:, 0]).max(), unborn, 0)
    to_come = (past.births * share).cumsum(axis=1) + unborn[:, None]

    children = np.flatnonzero(seeking)
    children = children[np.lexsort((people.chance("family")[children], people.age[children]))]
    ages, starts = np.unique(people.age[children], return_index=True)
    for age, peers in reversed(
        list(zip(ages.tolist(), np.split(children, starts[1:]), strict=False))
    ):
        rate = past.births[:, age] / np.maximum(to_come[:, age], _LEAST_TO_COME)
        rate[: age + YOUNGEST_PARENT] = 0
        room = np.where(places > 0, places, _EXTRA_WEIGHT * (places > -_MOST_EXTRA) * ~is_stated)
        weight = rate[families.cohort] * room * (husbands_age - age >= YOUNGEST_PARENT)
        chosen = _sample(weight, keys, len(peers), age)
        peers = peers[: len(chosen)]
        husband, wife = families.husband[chosen], families.wife[chosen]
        people.father[peers], people.mother[peers] = husband, wife
        # A parent at home would be on record; and nobody is married to close kin.
        clash = people.together(peers, husband) | people.together(peers, wife)
        clash |= people.married_to_kin(peers)
        people.father[peers[clash]] = people.mother[peers[clash]] = NOBODY
        places[chosen[~clash]] -= 1


def _without_parents(people: People) -> Flags:
    return np.asarray(people.impute & (people.mother + people.father + people.sibship == 0))


def _by_age(people: People, among: Flags) -> Ints:
    return np.bincount(people.age[among], minlength=AGE_LIMIT)


def _orphaned(people: People, past: Past, seeking: Flags) -> Floats:
    """Each seeker's chance of having no living parent, given those whose parents are on record."""
    living = people.living
    # Younger siblings who wait for the parents of the eldest are not orphans on record.
    waiting = (people.sibship > 0) & (people.relation != Relation.UNKNOWN)
    counted = living & people.impute & ~waiting
    on_record = counted & ~seeking & ~living[people.mother] & ~living[people.father]
    due = past.orphaned * _by_age(people, counted) - _by_age(people, on_record)
    return np.asarray((due / np.maximum(_by_age(people, seeking), 1))[people.age * living])


def _families(people: People, former: Ints) -> _Families:
    partner = np.where(people.marital == MARRIED, people.spouse, former)
    living = people.living
    owner = np.flatnonzero(people.impute & (people.marital != NEVER_MARRIED) & (partner != NOBODY))
    other, female = partner[owner], people.sex[owner] == FEMALE
    # A living wife stands for the family, unless she has another by now.
    own = (female | ~living[other] | (partner[other] != owner)) & (people.impute | ~living)[other]
    owner, other, female = owner[own], other[own], female[own]
    husband, wife = np.where(female, other, owner), np.where(female, owner, other)
    cohort = np.where(living[wife], people.age[wife], people.age[husband] - HUSBANDS_LEAD)
    return _Families(husband, wife, owner, cohort.clip(min=0))


def _free_places(people: People, families: _Families, past: Past) -> Ints:
    """How many more children each family has, given those on record and the wife's cohort."""
    known = people.count_children(people.living)[families.owner]
    n = np.arange(MOST_CHILDREN + 1)
    due = np.bincount(families.cohort, minlength=COHORTS) * (past.children @ n)
    on_record = np.bincount(families.cohort, known, COHORTS) / np.maximum(due, 1e-9)
    # Bayes' rule: [cohort, children on record, children in all].
    likelihood = binom.pmf(n[:, None], n, on_record.clip(0.01, 0.95)[:, None, None])
    weights = (likelihood * past.children[:, None, :]).reshape(-1, len(n))
    rows = families.cohort * len(n) + known.clip(max=MOST_CHILDREN)
    size = pick(weights, rows, people.chance("family size")[families.owner])
    stated = people.parity[families.wife]
    # A woman's stated births all count in the family that she stands for.
    size = np.where(stated == NOT_GIVEN, size, stated * (families.owner == families.wife))
    return np.asarray(size - known).clip(min=0)


def _sample(weight: Floats, keys: np.ndarray, wanted: int, age: int) -> Ints:
    """Up to `wanted` families, drawn by weight without replacement, in an order set by keys."""
    open_ = np.flatnonzero(weight)
    waits = -np.log1p(-draw_all(keys[open_], make_salt("child aged", age))) / weight[open_]
    first = (
        np.argpartition(waits, wanted)[:wanted] if wanted < len(open_) else np.arange(len(open_))
    )
    return open_[first[np.argsort(waits[first])]]


def add_dead_parents(people: People, past: Past) -> None:
    """Group all who are left into sets of siblings, each with two dead parents."""
    orphans = np.flatnonzero(_without_parents(people))
    cohort = pick(past.births.T, people.age[orphans], people.chance("mother's age")[orphans])
    order = np.lexsort((people.chance("siblings")[orphans], cohort))
    orphans, cohort = orphans[order], cohort[order]
    # A family has to have a living child to be seen at all.
    sizes = 1 + pick(past.children[:, 1:], cohort, people.chance("sibship")[orphans])
    firsts, place, listed = np.zeros(len(orphans), np.bool_), 0, sizes.tolist()
    while place < len(orphans):
        firsts[place] = True
        place += listed[place]
    # In a small file the next in line may be of another generation, or the spouse.
    firsts[1:] |= np.diff(cohort) > YOUNGEST_PARENT
    family = np.zeros(len(people), np.int64)
    family[orphans] = firsts.cumsum()
    wives = orphans[
        (family[orphans] == family[people.spouse[orphans]]) & (people.sex[orphans] == FEMALE)
    ]
    family[wives] = len(people) + wives

    _, first, of_orphan = np.unique(family[orphans], return_index=True, return_inverse=True)
    fathers = people.add_dead(MALE, orphans[first], "late father")
    mothers = people.add_dead(FEMALE, orphans[first], "late mother")
    people.father[orphans], people.mother[orphans] = fathers[of_orphan], mothers[of_orphan]
