"""Spouses and parents within a household, where the file has no such links.

Relationships to the head say who may be linked, and ages choose among those.
"""

from typing import Final, NamedTuple

import numpy as np

from inahsim.builder.survey.people import (
    HUSBANDS_LEAD,
    LEAST_PARENT_GAP,
    NOT_GIVEN,
    POINTERS,
    YOUNGEST_PARENT,
    Changes,
    Flags,
    Ints,
    People,
)
from inahsim.builder.survey.relations import (
    AS_CHILD_AND_PARENT,
    AS_SPOUSES,
    MAYBE,
    NEVER,
    STATED,
    Relation,
)
from inahsim.codes import ADULT_AGE, FEMALE, MALE, MARRIED, NEVER_MARRIED
from inahsim.compiled.kernels import kernel
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY

# All assumed. How far a husband's lead may be from the usual one, unless both say they are married.
_LEAD_RANGE: Final = 12
_USUAL_MOTHER: Final = 28
_OLDEST_MOTHER: Final = 46
_OLDEST_FATHER: Final = 55
# Younger than this, a pair with a possible parent at home and no child is brother and sister.
_SIBLINGS_BELOW: Final = 50
_UNKNOWN: Final = int(Relation.UNKNOWN)


class _Members(NamedTuple):
    sex: Ints
    age: Ints
    marital: Ints
    spouse: Ints
    mother: Ints
    father: Ints
    impute: Flags
    relation: Ints
    as_spouses: Ints
    as_child_and_parent: Ints
    # Which links the file does not give.
    find_spouses: bool
    find_mothers: bool
    find_fathers: bool


def link_at_home(people: People, linked: tuple[str, ...], changes: Changes) -> None:
    private = np.flatnonzero(people.household >= FIRST_HOUSEHOLD)
    home = people.household[private]
    # Men come first, since a couple more often lives with the husband's parents.
    order = np.lexsort((people.key[private], -people.age[private], people.sex[private], home))
    starts = np.flatnonzero(np.diff(home[order], prepend=-1, append=-1))
    spouses = np.count_nonzero(people.spouse)
    members = _Members(
        *(people.sex, people.age, people.marital, people.spouse, people.mother, people.father),
        *(people.impute, people.relation),
        # Line numbers name every couple, so those without one are not paired even if married.
        np.full_like(AS_SPOUSES, NEVER) if POINTERS["spouse"] in linked else AS_SPOUSES,
        AS_CHILD_AND_PARENT,
        *("spouse" not in linked, "mother" not in linked, "father" not in linked),
    )
    _link_all(members, private[order], starts)
    changes["marriages within households"] += int(np.count_nonzero(people.spouse) - spouses) // 2


@kernel
def _link_all(m: _Members, order: Ints, starts: Ints) -> None:
    for i in range(len(starts) - 1):
        home = order[starts[i] : starts[i + 1]]
        while _marry_likeliest(m, home):
            pass
        for child in home:
            if m.impute[child] and m.mother[child] == NOBODY and m.father[child] == NOBODY:
                if m.find_mothers:
                    m.mother[child] = _likeliest_parent(m, home, child, FEMALE)
                if m.find_fathers:
                    # A child with a mother gets her husband later, unless a father is stated.
                    father = _likeliest_parent(m, home, child, MALE)
                    if m.mother[child] == NOBODY or _as_parent(m, child, father) == STATED:
                        m.father[child] = father


@kernel
def _marry_likeliest(m: _Members, home: Ints) -> bool:
    husband, wife, least = NOBODY, NOBODY, 1000
    for man in home:
        if m.sex[man] == MALE and _is_free(m, man):
            for woman in home:
                off = abs(m.age[man] - m.age[woman] - HUSBANDS_LEAD)
                fits = m.sex[woman] == FEMALE and off < least and _is_free(m, woman)
                if fits and _may_be_spouses(m, home, man, woman, off):
                    husband, wife, least = man, woman, off
    if wife != NOBODY:
        m.spouse[husband], m.spouse[wife] = wife, husband
        m.marital[husband] = m.marital[wife] = MARRIED
    return wife != NOBODY


@kernel
def _is_free(m: _Members, person: int) -> bool:
    open_to_guess = m.marital[person] == NOT_GIVEN and m.find_spouses and m.impute[person]
    may_be_married = m.marital[person] == MARRIED or open_to_guess
    return bool(may_be_married and m.spouse[person] == NOBODY and m.age[person] >= ADULT_AGE)


@kernel
def _may_be_spouses(m: _Members, home: Ints, man: int, woman: int, off: int) -> bool:
    for parent in (m.mother, m.father):
        shared = parent[man] != NOBODY and parent[man] == parent[woman]
        if shared or parent[man] == woman or parent[woman] == man:
            return False
    allowed = m.as_spouses[m.relation[man], m.relation[woman]]
    if allowed != MAYBE:
        return bool(allowed == STATED)
    if m.marital[man] == MARRIED and m.marital[woman] == MARRIED:
        return True
    if off > _LEAD_RANGE:
        return False
    elder, younger = max(m.age[man], m.age[woman]), min(m.age[man], m.age[woman])
    has_parent = has_child = False
    for other in home:
        has_parent |= m.age[other] - elder >= YOUNGEST_PARENT
        has_child |= younger - m.age[other] >= ADULT_AGE
    return bool(has_child or not (has_parent and m.find_mothers and younger < _SIBLINGS_BELOW))


@kernel
def _as_parent(m: _Members, child: int, parent: int) -> int:
    return int(m.as_child_and_parent[m.relation[child], m.relation[parent]])


@kernel
def _likeliest_parent(m: _Members, home: Ints, child: int, sex: int) -> int:
    best, least = NOBODY, 1000
    partner = m.spouse[child]
    usual = _USUAL_MOTHER + HUSBANDS_LEAD * (sex == MALE)
    oldest = _OLDEST_FATHER if sex == MALE else _OLDEST_MOTHER
    for other in home:
        gap = m.age[other] - m.age[child]
        allowed = _as_parent(m, child, other)
        if m.sex[other] != sex or other == partner or allowed == NEVER:
            continue
        if allowed == STATED and gap >= LEAST_PARENT_GAP:
            return int(other)
        if not YOUNGEST_PARENT <= gap <= oldest:
            continue
        in_law = False
        for parent in (m.mother[partner], m.father[partner]):
            in_law |= parent != NOBODY and (parent == other or parent == m.spouse[other])
        # The never married seldom have children; the married come before those who may not be.
        doubt = 100 * (m.marital[other] == NEVER_MARRIED) + 5 * (m.marital[other] == NOT_GIVEN)
        # A grandchild or a niece often lives with an unmarried aunt, and not with a parent.
        may_live_apart = m.age[child] >= ADULT_AGE or m.relation[child] != _UNKNOWN
        unlikely = m.marital[other] == NEVER_MARRIED and may_live_apart
        if not in_law and not unlikely and abs(gap - usual) + doubt < least:
            best, least = other, abs(gap - usual) + doubt
    return best
