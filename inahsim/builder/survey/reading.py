"""Reads a file of persons, and refuses it if it contradicts itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim import codes
from inahsim.builder.survey.checks import check_households, check_parents, check_spouses
from inahsim.builder.survey.columns import FIELDS, Cells
from inahsim.builder.survey.identities import identify
from inahsim.builder.survey.people import (
    LINKS,
    NOT_GIVEN,
    YOUNGEST_PARENT,
    Flags,
    Floats,
    Ints,
    People,
)
from inahsim.errors import InputError
from inahsim.files import age_bounds, read_table
from inahsim.population.arrays import FIRST_HOUSEHOLD, INSTITUTION, NOBODY, NOWHERE
from inahsim.population.frames import ATTRIBUTE_PREFIX
from inahsim.rates.care_states import KNOWN_STATES
from inahsim.rates.step import CareStates

_MOST_CATEGORIES: Final = 256
_UNUSABLE: Final = NOT_GIVEN - 1


@dataclass(frozen=True)
class Records:
    source: str
    people: People
    linked: tuple[str, ...]  # the kinds of link that the file gives
    categories: dict[str, tuple[str, ...]]
    notes: tuple[str, ...]


def read_records(
    path: Path, states: CareStates, *, where: Mapping[str, str], columns: Mapping[str, str]
) -> Records:
    cells = Cells(read_table(path, FIELDS, where=where, columns=columns, keep_other=True))
    faults = cells.faults
    fate = cells.worded("vital_status").clip(min=0)
    fate[NOBODY] = codes.DEAD
    living = fate == 0
    if not living.any():
        raise InputError(f"{path.name} has no living people; check the column vital_status")
    sex = cells.coded("sex", (*codes.SEXES, "all").index)
    faults.add(sex > codes.FEMALE, "sex", "is a total, not a person's sex; write male or female")
    age, top_coded = _ages(cells, living)
    (homes,), home_names = cells.labels("household")
    keys, links = identify(cells, homes, home_names)
    parity = cells.numbers("parity")
    faults.add(parity < 0, "parity", "is below 0; give the number of births, or leave it blank")
    care, level = _care(cells, states, living & (age >= codes.OLD_AGE), living)
    categories, attributes = _attributes(cells, living)
    people = People(
        key=keys,
        row=cells.rows,
        sex=sex.clip(0, codes.FEMALE),
        age=np.where(living, age, fate),
        top_coded=top_coded,
        household=_households(cells, homes, living),
        marital=np.where(living, cells.worded("marital_status"), codes.NEVER_MARRIED),
        parity=np.nan_to_num(parity, nan=NOT_GIVEN).astype(np.int64),
        care=care,
        level=level,
        sibship=cells.labels("parents_couple")[0][0] + 1,
        impute=living & (cells.worded("impute_kin") != 0),
        weight=_weights(cells, living),
        attributes=attributes,
        **links,
    )
    eldest = people.eldest_child_age() + YOUNGEST_PARENT
    people.age[top_coded] = np.maximum(age, eldest)[top_coded].clip(max=codes.AGE_LIMIT - 1)
    aged = living & (age >= 0) & (age < codes.AGE_LIMIT)
    check_parents(people, aged, faults)
    check_spouses(people, aged, faults)
    check_households(people, aged, faults)
    faults.raise_any()
    linked = tuple(name for name in LINKS if links[name].any())
    return Records(path.name, people, linked, categories, tuple(faults.notes))


def _first_age(label: str) -> int:
    first, last = age_bounds(label)
    return first if first == last or (last is None and first >= codes.OLD_AGE) else _UNUSABLE


def _ages(cells: Cells, living: Flags) -> tuple[Ints, Flags]:
    age = cells.coded("age", _first_age)
    cells.faults.add(living & (age == NOT_GIVEN), "age", "is blank; fill it in or delete the row")
    cells.faults.add(
        living & (age == _UNUSABLE),
        "age",
        lambda i: (
            f"{cells.shown('age', i)} is a band; give single years (only the oldest, from "
            f"{codes.OLD_AGE}, may be like 90+)"
        ),
    )
    cells.faults.add(
        living & (age >= codes.AGE_LIMIT),
        "age",
        lambda i: f"nobody is aged {age[i]}; give an age below {codes.AGE_LIMIT}",
    )
    return age, living & (cells.coded("age", lambda label: label.endswith("+")) == 1)


def _households(cells: Cells, homes: Ints, living: Flags) -> Ints:
    inside = living & (cells.worded("institution") == 1)
    private = living & ~inside & (homes != NOT_GIVEN)
    cells.faults.add(
        living & ~inside & ~private,
        "household",
        "is blank; fill it in, or write yes in a column institution",
    )
    household = np.where(inside, INSTITUTION, NOWHERE)
    household[private] = pd.factorize(homes[private])[0] + FIRST_HOUSEHOLD
    return household


def _weights(cells: Cells, living: Flags) -> Floats:
    if not cells.given("weight"):
        return living.astype(np.float64)
    weight = np.where(living, cells.numbers("weight"), 0)
    wrong = ~(np.isfinite(weight) & (weight >= 0))
    cells.faults.add(
        wrong, "weight", "is blank or below 0; give the people that the row stands for"
    )
    if not weight.any():
        raise InputError(f"{cells.frame.attrs['source']}: every weight is 0; correct the column")
    return weight


def _care(cells: Cells, states: CareStates, old: Flags, living: Flags) -> tuple[Ints, Ints]:
    """The run's own state where the file names one, and otherwise just the level."""
    numbers = {name: number for number, name in enumerate(states.names)}
    levels = {name: level for name, (level, _) in KNOWN_STATES.items()}
    levels |= {f"level_{level}": level for level in range(codes.CARE_LEVELS)}
    levels |= dict(zip(states.names, states.levels, strict=True))
    care, level = np.full((2, len(old)), NOT_GIVEN)
    fields = [name for name in ("care_level", "care_state") if cells.given(name)]
    if not fields:
        return care, level
    unclear = np.zeros(len(old), np.bool_)
    for field in fields:
        named = cells.coded(field, lambda text: levels.get(text, _UNUSABLE))
        own = cells.coded(field, lambda text: numbers.get(text, NOT_GIVEN))
        level, care = np.where(named >= 0, named, level), np.where(named >= 0, own, care)
        unclear |= named == _UNUSABLE
    usable = np.isin(level, states.levels)
    cells.faults.add(
        old & ~usable & (unclear | (level >= 0)),
        fields[-1],
        lambda i: (
            f"{cells.shown(fields[-1], i)} is not a level or state of rates.care; use one of "
            f"{', '.join(states.names)}, or a grade such as 要介護2"
        ),
    )
    cells.faults.note(old & (level < 0), "a blank care level is read as no need of care")
    cells.faults.note(
        living & ~old & (level > 0),
        f"care is left out, as the model has none under {codes.OLD_AGE}",
    )
    in_care = old & (level >= 0)
    return np.where(in_care, care, 0), np.where(in_care, level, 0)


def _attributes(
    cells: Cells, living: Flags
) -> tuple[dict[str, tuple[str, ...]], dict[str, np.ndarray]]:
    categories, attributes = {}, {}
    for column in (name for name in cells.frame.columns if name.startswith(ATTRIBUTE_PREFIX)):
        name, texts = column.removeprefix(ATTRIBUTE_PREFIX), cells.texts(column)
        texts[~living | (texts == "")] = None
        numbers, names = pd.factorize(texts, sort=True)
        cells.faults.add(living & (numbers < 0), column, "is blank; give everyone a category")
        if len(names) > _MOST_CATEGORIES or not name.isidentifier():
            raise InputError(
                f"{cells.frame.attrs['source']}, column {column!r}: an attribute has a name of "
                f"letters, digits and underscores, and at most {_MOST_CATEGORIES} categories; "
                "change or rename the column"
            )
        categories[name], attributes[name] = tuple(names), numbers.clip(min=0).astype(np.uint8)
    return categories, attributes
