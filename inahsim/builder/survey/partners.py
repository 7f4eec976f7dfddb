"""Spouses who live elsewhere, former spouses, and the other parent of a child who has one."""

from typing import Final

import numpy as np

from inahsim.builder.survey.past import Past
from inahsim.builder.survey.people import (
    HUSBANDS_LEAD,
    YOUNGEST_PARENT,
    Changes,
    Flags,
    Ints,
    People,
    ranks,
)
from inahsim.builder.survey.relations import Relation
from inahsim.codes import (
    ADULT_AGE,
    DIVORCED,
    FEMALE,
    MALE,
    MARRIED,
    NEVER_MARRIED,
    OLD_AGE,
    WIDOWED,
)
from inahsim.population.arrays import NOBODY

# Those who find no partner in a band of ages try again in a wider one.
_BANDS: Final = (4, 9, 20)
# Assumed: the age at which a divorced person's former spouse was last known to be alive.
_AGE_AT_DIVORCE: Final = 40


def _match(people: People, pool: Flags, purpose: str, *, as_parents: bool = True) -> Ints:
    """Each one's partner of about the right age, from another household; or NOBODY.

    `as_parents` asks that each is old enough to have had the other's children.
    """
    partner, eldest = np.zeros(len(people), np.int64), people.eldest_child_age()
    pool = pool & people.living & (people.age >= ADULT_AGE)
    for width in _BANDS:
        chance, sides = people.chance(f"{purpose} {width}"), []
        for sex, lead in ((MALE, HUSBANDS_LEAD), (FEMALE, 0)):
            side = np.flatnonzero(pool & (people.sex == sex) & (partner == NOBODY))
            band = (people.age[side] - lead) // width
            sides.append((side, band * len(people) + ranks(band, chance[side])))
        (his, his_places), (hers, her_places) = sides
        _, him, her = np.intersect1d(his_places, her_places, True, return_indices=True)
        man, woman = his[him], hers[her]
        fits = ~people.together(man, woman) & ~people.are_close(man, woman)
        fits &= people.spouse[man] != woman
        if as_parents:
            for one, other in ((man, woman), (woman, man)):
                fits &= people.age[one] - eldest[other] >= YOUNGEST_PARENT
        partner[man[fits]], partner[woman[fits]] = woman[fits], man[fits]
    return partner


def marry_apart(people: People, changes: Changes) -> None:
    """The married with no spouse on record are paired with each other, as far as they go."""
    alone = people.living & (people.marital == MARRIED) & (people.spouse == NOBODY)
    partner = _match(people, alone, "spouse", as_parents=False)
    people.spouse += partner
    left = alone & (partner == NOBODY)
    people.marital[left] = np.where(people.age[left] >= OLD_AGE, WIDOWED, DIVORCED)
    changes["marriages between households"] += int(np.count_nonzero(partner)) // 2
    changes["married with no spouse to be found, made divorced or widowed"] += int(left.sum())


def complete_parents(people: People, past: Past, linked: tuple[str, ...]) -> Ints:
    """Give every child with one parent the other. Returns each person's former partner."""
    roles = (("mother", "father"), ("father", "mother"))
    for known, other in roles:
        child, parent = _with_only(people, known, other)
        partner = people.spouse[parent]
        # In a file that names such parents, a member of the household not named is a step-parent.
        fits = ~people.together(child, partner) | (other not in linked)
        fits &= people.relation[child] != Relation.STEPCHILD
        fits &= people.relation[partner] != Relation.STEPPARENT
        fits &= people.age[partner] - people.age[child] >= YOUNGEST_PARENT
        fits &= people.impute[partner]
        getattr(people, other)[child[fits]] = partner[fits]
        getattr(people, other)[child[people.married_to_kin(child)]] = NOBODY

    needy = people.impute & (people.marital != MARRIED) & (people.marital != NEVER_MARRIED)
    for known, other in roles:
        needy[_with_only(people, known, other)[1]] = True
    former = _former_partners(people, past, needy)
    for known, other in roles:
        child, parent = _with_only(people, known, other)
        getattr(people, other)[child] = former[parent]
        clash = child[people.married_to_kin(child)]
        late = people.add_dead(FEMALE if other == "mother" else MALE, clash, f"own late {other}")
        getattr(people, other)[clash] = late
    return np.pad(former, (0, len(people) - len(former)))


def _with_only(people: People, known: str, other: str) -> tuple[Ints, Ints]:
    parent = getattr(people, known)
    child = np.flatnonzero(people.impute & (parent != NOBODY) & (getattr(people, other) == NOBODY))
    return child, parent[child]


def _former_partners(people: People, past: Past, needy: Flags) -> Ints:
    former = _on_record(people)
    seeking = needy & (former == NOBODY) & people.living & (people.marital != WIDOWED)
    age = np.where(seeking, people.age, 0)
    theirs = (age + np.where(people.sex == FEMALE, HUSBANDS_LEAD, -HUSBANDS_LEAD)).clip(min=0)
    alive = past.survival[1 - people.sex, theirs, (age - _AGE_AT_DIVORCE).clip(min=0)]
    seeking &= people.chance("former spouse alive") < alive
    former += _match(people, seeking, "former spouse")
    # The other former spouses have married again.
    for sex in (MALE, FEMALE):
        remarried = people.impute & (people.marital == MARRIED) & ~needy
        pool = (former == NOBODY) & np.where(people.sex == sex, seeking, remarried)
        former += _match(people, pool, f"remarried spouse {sex}")

    bereft = np.flatnonzero(needy & (former == NOBODY))
    former[bereft] = people.add_dead(1 - people.sex[bereft], bereft, "late spouse")
    return np.concatenate([former, bereft])


def _on_record(people: People) -> Ints:
    """The other parent of one of a person's children: not their spouse, and old enough for all."""
    former, eldest = np.zeros(len(people), np.int64), people.eldest_child_age()
    both = np.flatnonzero((people.mother != NOBODY) & (people.father != NOBODY))
    both = both[np.argsort(people.key[both])]
    for parent, other in (
        (people.mother[both], people.father[both]),
        (people.father[both], people.mother[both]),
    ):
        fits = people.spouse[parent] != other
        fits &= people.age[other] - eldest[parent] >= YOUNGEST_PARENT
        owners, first = np.unique(parent[fits], return_index=True)
        former[owners] = other[fits][first]
    return former
