"""One block of a stored population, as DataFrames."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim import codes
from inahsim.population.arrays import (
    FIRST_HOUSEHOLD,
    INSTITUTION,
    NOBODY,
    WITH_PARENT,
    Population,
)
from inahsim.population.households import classify_all
from inahsim.population.snapshot_file import Description, Sizes

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

VITAL_STATUSES: Final = ("living", "dead", "abroad")
ATTRIBUTE_PREFIX: Final = "attribute_"


def nullable(values: NDArray[Any], known: Flags) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(values.astype(np.int64), ~known)


def _named(values: NDArray[Any], names: Sequence[str], known: Flags | bool = True) -> Any:
    return pd.Categorical.from_codes(np.where(known, values.astype(np.int16), -1), pd.Index(names))


def _ids(records: NDArray[Any], before: int) -> pd.arrays.IntegerArray:
    return nullable(records.astype(np.int64) + before, records != NOBODY)


@dataclass(frozen=True)
class Block:
    """Ids count from 1 through the whole file, so each block's follow those `before` it."""

    pop: Population
    description: Description
    before: Sizes

    @cached_property
    def used(self) -> SimpleNamespace:
        """The population's fields, as views without the room to grow."""
        return SimpleNamespace(**self.pop.contents())

    @cached_property
    def living(self) -> Flags:
        return np.asarray(self.used.age <= codes.AGE_LIMIT)

    @cached_property
    def spouse(self) -> Ints:
        return np.asarray(self.used.spouse, np.int64)

    def people(self, *, dead: bool, prefixed: bool = False) -> pd.DataFrame:
        pop, stored, before = self.used, self.description, self.before
        classify_all(self.pop)
        rows = np.arange(1, pop.n_people) if dead else np.flatnonzero(self.living)
        living, age, sex = self.living[rows], pop.age[rows], pop.sex[rows]
        home, care = pop.household[rows].astype(np.int64), pop.care[rows]
        columns = {
            "household": nullable(home - INSTITUTION + before.households, home >= FIRST_HOUSEHOLD),
            "sex": _named(sex, codes.SEXES),
            "age": nullable(age, living) if dead else age.astype(np.int64),
            "marital_status": _named(pop.marital[rows], codes.MARITAL_STATUSES, living),
            "spouse": _ids(self.spouse[rows], before.people),
            "mother": _ids(pop.mother[rows], before.people),
            "father": _ids(pop.father[rows], before.people),
            "parents_couple": _ids(pop.parents[rows], before.couples),
            "parity": nullable(pop.parity[rows], living & (sex == codes.FEMALE)),
            "care_state": _named(care, stored.care_states, living),
            "care_level": nullable(np.array(stored.care_levels)[care], living),
            "institution": home == INSTITUTION,
            "arrangement": _named(pop.arrangement[rows], codes.ARRANGEMENTS, living),
            "with_parent": living & (pop.ties[rows] & WITH_PARENT > 0),
            "weight": living * stored.people_per_record,
            "key": pop.key[rows],
        }
        if stored.regions:
            columns["region"] = _named(pop.region[rows], stored.regions, living)
        if dead:
            fate = (age == codes.DEAD) + 2 * (age == codes.ABROAD)
            columns["vital_status"] = _named(fate, VITAL_STATUSES)
        for name, categories in stored.attributes.items():
            taken = prefixed or name in (*columns, "id", "vital_status")
            values = _named(self.pop.attributes[name][rows], categories, living)
            columns[ATTRIBUTE_PREFIX * taken + name] = values
        return pd.DataFrame({"id": rows + before.people, **columns}, copy=False)

    def couples(self, *, former: bool) -> pd.DataFrame:
        pop, before = self.used, self.before
        married = np.zeros(pop.n_couples, np.bool_)
        married[pop.couple[pop.marital == codes.MARRIED]] = True
        rows = np.arange(1, pop.n_couples) if former else np.flatnonzero(married)
        husband, wife = pop.husband[rows], pop.wife[rows]
        home = pop.household[wife]
        children = np.bincount(pop.parents[self.living], minlength=pop.n_couples)
        columns = {
            "id": rows + before.couples,
            "husband": _ids(husband, before.people),
            "wife": _ids(wife, before.people),
            "husband_age": nullable(pop.age[husband], self.living[husband]),
            "wife_age": nullable(pop.age[wife], self.living[wife]),
            "married": married[rows],
            "together": (home >= FIRST_HOUSEHOLD) & (home == pop.household[husband]),
            "children": children[rows],
            "weight": np.full(len(rows), self.description.people_per_record),
        }
        return pd.DataFrame(columns, copy=False)

    def households(self) -> pd.DataFrame:
        pop, stored = self.used, self.description
        classify_all(self.pop)
        rows = np.flatnonzero(pop.size)
        head = pop.head[rows].astype(np.int64)
        minors = np.bincount(pop.household[pop.age < codes.ADULT_AGE], minlength=pop.n_households)
        columns = {
            "id": rows - INSTITUTION + self.before.households,
            "type": _named(pop.kind[rows], codes.HOUSEHOLD_TYPES),
            "members": pop.size[rows].astype(np.int64),
            "members_under_18": minors[rows],
            "members_65_plus": pop.old_members[rows].astype(np.int64),
            "head_id": head + self.before.people,
            "head_sex": _named(pop.sex[head], codes.SEXES),
            "head_age": pop.age[head].astype(np.int64),
            "weight": np.full(len(rows), stored.households_per_record or stored.people_per_record),
        }
        if stored.regions:
            columns["region"] = _named(pop.region[head], stored.regions)
        return pd.DataFrame(columns, copy=False)
