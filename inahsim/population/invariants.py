"""A check of everything that must hold in a population, written apart from the verbs."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import (
    ADULT_AGE,
    AGE_LIMIT,
    DEAD,
    FEMALE,
    MALE,
    MARRIED,
    OLD_AGE,
)
from inahsim.population.arrays import FIRST_HOUSEHOLD, LINKS, NOBODY, NOWHERE, Population

Contents = dict[str, Any]
Checks = Iterator[tuple[str, Any]]


def find_faults(pop: Population) -> list[str]:
    """Each broken invariant, in words; an empty list for a sound population."""
    # The other checks follow links and index by codes, so they need those in range.
    return find_range_faults(pop) or _faults(pop, _people, _couples, _households, _totals)


def find_range_faults(pop: Population) -> list[str]:
    return _faults(pop, _ranges)


def _faults(pop: Population, *groups: Callable[[Contents], Checks]) -> list[str]:
    contents = pop.contents()
    return [
        f"{fault} ({np.count_nonzero(broken):,}; the first is number {np.argmax(broken)})"
        for checks in groups
        for fault, broken in checks(contents)
        if np.any(broken)
    ]


def _ranges(c: Contents) -> Checks:
    limits = {name: c[counter] for name, counter in LINKS.items()}
    limits |= {"sex": 2, "age": DEAD + 1, "care": len(c["by_care"])}
    limits |= {"marital": len(c["by_marital"]), "parity": len(c["wives"])}
    limits |= {"age_at_marriage": AGE_LIMIT + 1, "age_at_birth": AGE_LIMIT + 1}
    limits["region"] = max(c["regions"], 1)
    for name, limit in limits.items():
        yield f"`{name}` is out of range", (c[name] < 0) | (c[name].astype(np.int64) >= limit)
    counted = 1 <= c["first_living"] <= c["n_people"] and c["n_households"] >= FIRST_HOUSEHOLD
    yield "a number of records is out of range", not counted
    empty = ("parents", "couple", "household", "marital", "husband", "wife", "first_child")
    yield "record 0 is in use", [c["age"][NOBODY] != DEAD, *(c[name][0] for name in empty)]


def _people(c: Contents) -> Checks:
    alive = c["age"] <= AGE_LIMIT
    keys = np.sort(c["key"][alive])
    yield "two living people have one key", keys[1:] == keys[:-1]
    yield "a living person lies among the reclaimed", alive[: c["first_living"]]
    yield "a living person lives nowhere", alive & (c["household"] == NOWHERE)
    yield "a dead person has a home", ~alive & (c["household"] != NOWHERE)
    yield "a dead person is married", ~alive & (c["marital"] == MARRIED)
    yield "a minor is married", (c["age"] < ADULT_AGE) & (c["marital"] == MARRIED)
    yield "a person under 65 has a care state", (c["age"] < OLD_AGE) & (c["care"] != 0)
    latest = np.maximum(c["age_at_marriage"], c["age_at_birth"])
    yield "a wedding or birth lies in the future", latest > c["age"]
    for role in ("husband", "wife"):
        parent = c[role][c["parents"]]
        too_young = alive & alive[parent] & (c["age"][parent] <= c["age"])
        yield "a parent is no older than their child", too_young


def _chain_owners(first: NDArray[Any], following: NDArray[Any]) -> NDArray[np.int64]:
    """Whose chain each record is in: 0 for none, and -1 for two chains or a loop."""
    owners = np.zeros(len(following), np.int64)
    visits = np.zeros(len(following), np.int64)
    chains = np.flatnonzero(first)
    records = first[chains]
    while len(records):
        np.add.at(visits, records, 1)
        owners[records] = chains
        go_on = (following[records] != 0) & (visits[records] == 1)
        chains, records = chains[go_on], following[records[go_on]]
    return np.where(visits > 1, -1, owners)


def _couples(c: Contents) -> Checks:
    children = _chain_owners(c["first_child"], c["next_sibling"])
    yield "a chain of siblings disagrees with their parents", children != c["parents"]
    married = c["marital"] == MARRIED
    for role, sex in (("husband", MALE), ("wife", FEMALE)):
        partner = c[role]
        yield f"a {role} has the wrong sex", (partner != NOBODY) & (c["sex"][partner] != sex)
        owners = _chain_owners(np.where(c["sex"] == sex, c["couple"], 0), c[f"{role}_earlier"])
        yield f"a chain of marriages disagrees with the {role}", owners != partner
        parent = "father" if sex == MALE else "mother"
        yield f"a {parent} disagrees with the parents", c[parent] != partner[c["parents"]]
        own = partner[c["couple"]]
        yield (
            "a spouse disagrees with the couple",
            (c["sex"] != sex) & (c["spouse"] != own * married),
        )
        agrees = married[own] & (c["couple"][own] == c["couple"])
        yield f"a marriage has no living, married {role}", married & ~agrees


def _households(c: Contents) -> Checks:
    private = c["household"] >= FIRST_HOUSEHOLD
    members = _chain_owners(c["first_member"], c["next_member"])
    yield "a chain of members disagrees with their household", members != c["household"] * private

    def count(chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
        return np.bincount(c["household"][private & chosen], minlength=c["n_households"])

    size, old = count(private), count(c["age"] >= OLD_AGE)
    yield "a household's size is wrong", size != c["size"]
    yield "a household's number of old people is wrong", old != c["old_members"]
    yield "a household's number of minors is wrong", count(c["age"] < ADULT_AGE) != c["minors"]
    linked = np.flatnonzero(c["next_member"])
    previous = np.zeros_like(c["next_member"])
    previous[c["next_member"][linked]] = linked
    yield "a chain of members differs backwards", previous != c["previous_member"]
    yield "a household has only minors", (size > 0) & (count(c["age"] >= ADULT_AGE) == 0)
    divided = private & (c["region"] != c["region"][c["first_member"][c["household"]]])
    yield "a household lies in two regions", divided
    vacant = c["vacant"][: c["n_vacant"]]
    yield "a vacant household has members", (vacant < FIRST_HOUSEHOLD) | (size[vacant] > 0)
    standing = c["households_formed"] - c["households_dissolved"]
    yield "the total of households is wrong", np.count_nonzero(size) != standing
    with_old = c["households_with_old"]
    yield "the total of households with old people is wrong", np.count_nonzero(old) != with_old


def _totals(c: Contents) -> Checks:
    alive = c["age"] <= AGE_LIMIT
    wife = (c["marital"] == MARRIED) & (c["sex"] == FEMALE)
    for total, chosen, columns in (
        ("by_marital", alive, ("marital", "sex", "age")),
        ("by_care", alive, ("care", "sex", "age")),
        ("wives", wife, ("parity", "age")),
        *[("by_region", alive, ("region", "sex", "age"))] * bool(c["regions"]),
    ):
        cells = np.ravel_multi_index([c[name][chosen] for name in columns], c[total].shape)
        counted = np.bincount(cells, minlength=c[total].size)
        yield f"the running total `{total}` is wrong", counted != c[total].ravel()
