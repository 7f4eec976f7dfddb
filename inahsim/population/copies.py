"""Copies of a population with fresh keys, from which large populations are made."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from inahsim.population.compiler import kernel
from inahsim.population.draws import make_salt, mix
from inahsim.population.records import (
    COLUMNS,
    FIRST_HOUSEHOLD,
    LINKS,
    OF_THE_LIVING,
    Population,
    Records,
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
    if any(copies):
        # Keys decide which of two of one age heads a household.
        pop.changed[FIRST_HOUSEHOLD : pop.n_households] = True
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
    bounds = {
        "n_people": (1, base.first_living, base.n_people),
        "n_couples": (1, base.n_couples),
        "n_households": (FIRST_HOUSEHOLD, base.n_households),
    }
    source = base.contents()
    totals = ("by_marital", "by_care", "wives", "households_with_old")
    pop = Population.from_contents(
        {name: source[name] * copies for name in totals}
        | {counter: each[0] + (each[-1] - each[0]) * copies for counter, each in bounds.items()}
        | {f"attribute/{name}": column[:1] for name, column in base.attributes.items()}
        | {"year": base.year, "households_formed": base.households * copies}
        | {"first_living": 1 + (base.first_living - 1) * copies}
    )
    for copy in range(copies):
        places = {counter: _places(each, copy, copies) for counter, each in bounds.items()}
        for counter, columns in COLUMNS.items():
            for name in columns:
                values = places[LINKS[name]][source[name]] if name in LINKS else source[name]
                first = base.first_living if name in OF_THE_LIVING else 0
                pop.arrays[name][places[counter][first:]] = values[first:]
        for name, column in pop.attributes.items():
            column[places["n_people"]] = source[f"attribute/{name}"]
    return pop
