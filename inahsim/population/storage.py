"""A population in an HDF5 group: its links and states, without what can be worked out again."""

from typing import Any, Final

import h5py
import numpy as np

from inahsim.codes import AGE_LIMIT
from inahsim.population.compiler import kernel
from inahsim.population.invariants import find_range_faults
from inahsim.population.records import (
    COUPLE_COLUMNS,
    HOUSEHOLD_COLUMNS,
    NOT_A_HOUSEHOLD,
    PERSON_COLUMNS,
    Population,
    Records,
)
from inahsim.population.verbs import enrol
from inahsim.store.hdf import FILTERS

# These names are part of the stored format.
_PEOPLE: Final = (
    *("key", "sex", "age", "marital", "parity", "care"),
    *("parents", "next_sibling", "couple", "household"),
)
_COUNTERS: Final = ("year", "stamp", "first_living", "n_households")
_CHUNK: Final = 1 << 20


def write_population(group: h5py.Group, pop: Population) -> None:
    contents = pop.contents()
    group.attrs.update({name: contents[name] for name in _COUNTERS})
    group.attrs["care_states"] = len(pop.by_care)
    columns = {f"people/{name}": contents[name] for name in _PEOPLE}
    columns |= {f"couples/{name}": contents[name] for name in COUPLE_COLUMNS}
    columns |= {f"attributes/{name}": contents[f"attribute/{name}"] for name in pop.attributes}
    for name, values in columns.items():
        group.create_dataset(name, data=values, chunks=(min(len(values), _CHUNK),), **FILTERS)


def read_population(group: h5py.Group) -> Population:
    """Raises ValueError for contents that kernels could not safely follow."""
    pop = Population(0, int(group.attrs["care_states"]))
    for name in _COUNTERS:
        setattr(pop, name, int(group.attrs[name]))
    pop.n_people, pop.n_couples = len(group["people/key"]), len(group["couples/wife"])

    def column(path: str, length: int) -> Any:
        if group[path].shape != (length,):
            raise ValueError(f"{path} has the wrong length")
        return group[path][:]

    for name in PERSON_COLUMNS:
        stored = name in _PEOPLE
        values = column(f"people/{name}", pop.n_people) if stored else np.zeros(pop.n_people, "u1")
        setattr(pop, name, values)
    for name in COUPLE_COLUMNS:
        setattr(pop, name, column(f"couples/{name}", pop.n_couples))
    for name in HOUSEHOLD_COLUMNS:
        setattr(pop, name, np.zeros(pop.n_households, "u1"))
    for name in group.get("attributes", ()):
        pop.attributes[name] = column(f"attributes/{name}", pop.n_people)
    if faults := find_range_faults(pop):
        raise ValueError(faults[0])
    pop.kind[:] = NOT_A_HOUSEHOLD
    homes, pop.household = pop.household, np.zeros(pop.n_people, np.uint32)
    _enrol_living(pop, homes)
    return pop


@kernel
def _enrol_living(pop: Population, homes: Records) -> None:
    for person in range(pop.n_people):
        if pop.age[person] <= AGE_LIMIT:
            enrol(pop, person, homes[person])
