"""Copies of a population with fresh keys, from which large populations are made."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inahsim.population.compaction import COUPLE_LINKS, PERSON_LINKS
from inahsim.population.compiler import kernel
from inahsim.population.draws import make_salt, mix
from inahsim.population.records import (
    COUPLE_COLUMNS,
    FIRST_HOUSEHOLD,
    HOUSEHOLD_COLUMNS,
    PERSON_COLUMNS,
    Population,
    Records,
    room_for,
)


def join_copies(base: Population, copies: Sequence[int]) -> Population:
    """One marriage market made of the numbered copies. Copy 0 keeps the keys of `base`."""
    pop = base.copy() if len(copies) == 1 else _repeat(base, len(copies))
    pop.stamp = base.stamp + copies[0]
    dead, living = base.first_living - 1, base.n_people - base.first_living
    for place, copy in enumerate(copies):
        if copy:
            salt = make_salt("copy", copy)
            _rekey(pop.key[1 + place * dead :][:dead], salt)
            _rekey(pop.key[pop.first_living + place * living :][:living], salt)
    return pop


@kernel
def _rekey(keys: NDArray[np.uint64], salt: int) -> None:
    for i in range(len(keys)):
        keys[i] = mix(keys[i], salt)


def _places(bounds: Sequence[int], copy: int, copies: int) -> Records:
    """Where one copy's records go. Those before `bounds[0]` are shared by all copies, and each
    stretch between two bounds stays together."""
    places, start = [np.arange(bounds[0])], bounds[0]
    for length in np.diff(bounds):
        places.append(start + copy * length + np.arange(length))
        start += copies * int(length)
    return np.concatenate(places).astype(np.uint32)


def _repeat(base: Population, copies: int) -> Population:
    source = base.contents()
    kinds = {
        "n_people": (PERSON_COLUMNS, PERSON_LINKS, (1, base.first_living, base.n_people)),
        "n_couples": (COUPLE_COLUMNS, COUPLE_LINKS, (1, base.n_couples)),
        "n_households": (HOUSEHOLD_COLUMNS, ("household",), (FIRST_HOUSEHOLD, base.n_households)),
    }
    totals = ("by_marital", "by_care", "wives", "households_with_old")
    result = {name: source[name] * copies for name in totals}
    result |= {"year": base.year, "households_formed": base.households * copies}
    result["first_living"] = 1 + (base.first_living - 1) * copies
    kind_of = dict.fromkeys((f"attribute/{name}" for name in base.attributes), "n_people")
    points_to = {}
    for counter, (columns, links, bounds) in kinds.items():
        result[counter] = bounds[0] + (bounds[-1] - bounds[0]) * copies
        kind_of |= dict.fromkeys(columns, counter)
        points_to |= dict.fromkeys(links, counter)
    for name, counter in kind_of.items():
        result[name] = np.zeros(room_for(result[counter]), source[name].dtype)
    for copy in range(copies):
        places = {counter: _places(kind[2], copy, copies) for counter, kind in kinds.items()}
        for name, counter in kind_of.items():
            values = places[points_to[name]][source[name]] if name in points_to else source[name]
            result[name][places[counter]] = values
    return Population.from_contents(result)
