"""Copies of a population with fresh keys, from which large populations are made."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import OTHER_HOUSEHOLD, THREE_GENERATION
from inahsim.compiled.kernels import kernel
from inahsim.population.arrays import (
    COLUMNS,
    FIRST_HOUSEHOLD,
    LINKS,
    OF_THE_LIVING,
    TOTALS,
    Population,
    Records,
)
from inahsim.population.draws import make_salt, mix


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
        # Keys decide which of two of one age heads a household of several families.
        kinds = pop.kind[: pop.n_households]
        pop.changed[: len(kinds)] |= (kinds == THREE_GENERATION) | (kinds == OTHER_HOUSEHOLD)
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
    totals = (*TOTALS, "households_with_old")
    pop = Population.from_contents(
        {name: source[name] * copies for name in totals}
        | {counter: each[0] + (each[-1] - each[0]) * copies for counter, each in bounds.items()}
        | {f"attribute/{name}": column[:1] for name, column in base.attributes.items()}
        | {"year": base.year, "regions": base.regions}
        | {"households_formed": base.households * copies}
        | {"first_living": 1 + (base.first_living - 1) * copies}
    )
    first, second = ({c: _places(b, copy, copies) for c, b in bounds.items()} for copy in (0, 1))
    for counter, names in COLUMNS.items():
        for name in names:
            values, step = source[name], None
            if name in LINKS:
                values, following = first[LINKS[name]][values], second[LINKS[name]][values]
                step = following - values
            own = bounds[counter][1:] if name in OF_THE_LIVING else bounds[counter]
            _fill(pop.arrays[name], values, step, own, first[counter], copies)
    for name, column in pop.attributes.items():
        values = source[f"attribute/{name}"]
        _fill(column, values, None, bounds["n_people"], first["n_people"], copies)
    return pop


def _fill(
    column: NDArray[Any],
    values: NDArray[Any],
    step: Records | None,
    bounds: Sequence[int],
    places: Records,
    copies: int,
) -> None:
    """Write every copy of a column. A link grows by its `step` from each copy to the next."""
    for start, stop in pairwise(bounds):
        for copy in range(copies if stop > start else 0):
            own = column[int(places[start]) + copy * (stop - start) :][: stop - start]
            own[:] = values[start:stop] + (0 if step is None else copy * step[start:stop])
