"""A population in an HDF5 group: its links and states, without what can be worked out again."""

from typing import Any, Final

import h5py
import numpy as np

from inahsim.codes import AGE_LIMIT
from inahsim.compiled.kernels import kernel
from inahsim.disk.hdf import FILTERS
from inahsim.limits import MAX_REGIONS
from inahsim.population.arrays import NOT_A_HOUSEHOLD, Population, Records
from inahsim.population.invariants import find_range_faults
from inahsim.population.verbs import derive_links, enrol

# These names are part of the stored format.
_PEOPLE: Final = (
    *("key", "sex", "age", "marital", "parity", "care"),
    *("parents", "next_sibling", "couple", "household"),
)
# Files of version 0.2.0 and earlier lack these, which then hold 0 for "not known".
_DATES: Final = ("age_at_marriage", "age_at_birth")
_COUPLES: Final = ("husband", "wife", "first_child", "husband_earlier", "wife_earlier")
_COUNTERS: Final = ("year", "stamp", "first_living", "n_households")
_CHUNK: Final = 1 << 20


def write_population(group: h5py.Group, pop: Population) -> None:
    contents = pop.contents()
    group.attrs.update({name: contents[name] for name in _COUNTERS})
    # With this a resumed run reclaims records when it would have anyway, and numbers them alike.
    group.attrs["removed"] = pop.removed
    group.attrs["care_states"] = len(pop.by_care)
    columns = {f"people/{name}": contents[name] for name in (*_PEOPLE, *_DATES)}
    if pop.regions:
        group.attrs["regions"], columns["people/region"] = pop.regions, contents["region"]
    columns |= {f"couples/{name}": contents[name] for name in _COUPLES}
    columns |= {f"attributes/{name}": contents[f"attribute/{name}"] for name in pop.attributes}
    for name, values in columns.items():
        group.create_dataset(name, data=values, chunks=(min(len(values), _CHUNK),), **FILTERS)


def read_population(group: h5py.Group) -> Population:
    """Raises ValueError for contents that kernels could not safely follow."""
    contents: dict[str, Any] = {name: int(group.attrs[name]) for name in _COUNTERS}
    contents |= {"n_people": len(group["people/key"]), "n_couples": len(group["couples/wife"])}
    contents["removed"] = int(group.attrs.get("removed", 0))
    contents["regions"] = int(group.attrs.get("regions", 0))
    if not 0 <= contents["regions"] <= MAX_REGIONS:
        raise ValueError("the number of regions is out of range")
    contents["by_care"] = np.zeros((int(group.attrs["care_states"]), 1, 1))
    attributes = tuple(group.get("attributes", ()))
    pop = Population.from_contents(contents | {f"attribute/{name}": () for name in attributes})
    dates = (name for name in _DATES if name in group["people"])
    for folder, names, columns, length in (
        (
            "people",
            (*_PEOPLE, *dates, *["region"] * bool(pop.regions)),
            pop.arrays,
            pop.n_people,
        ),
        ("couples", _COUPLES, pop.arrays, pop.n_couples),
        ("attributes", attributes, pop.attributes, pop.n_people),
    ):
        for name in names:
            if group[folder][name].shape != (length,):
                raise ValueError(f"{folder}/{name} has the wrong length")
            columns[name][:length] = group[folder][name][:]
    if faults := find_range_faults(pop):
        raise ValueError(faults[0])
    derive_links(pop)
    pop.kind[: pop.n_households] = NOT_A_HOUSEHOLD
    homes = pop.household[: pop.n_people].copy()
    pop.household[: pop.n_people] = 0
    _enrol_living(pop, homes)
    return pop


@kernel
def _enrol_living(pop: Population, homes: Records) -> None:
    for person in range(pop.n_people):
        if pop.age[person] <= AGE_LIMIT:
            enrol(pop, person, homes[person])
