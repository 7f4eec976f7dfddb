"""Reads a file of persons, and refuses it if it contradicts itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim import codes
from inahsim.builder.survey.care_grades import read_care
from inahsim.builder.survey.checks import check_households, check_parents, check_spouses
from inahsim.builder.survey.codebooks import Codebooks
from inahsim.builder.survey.columns import FIELDS
from inahsim.builder.survey.districts import read_households
from inahsim.builder.survey.heads import check_relations, read_relations, sibships
from inahsim.builder.survey.identities import identify, pointed
from inahsim.builder.survey.people import (
    LINKS,
    NOT_GIVEN,
    POINTERS,
    YOUNGEST_PARENT,
    Flags,
    Floats,
    Ints,
    People,
)
from inahsim.builder.survey.pointers import settle_pointers
from inahsim.builder.survey.sheet import Cells
from inahsim.errors import InputError
from inahsim.files import Field, age_bounds, read_table
from inahsim.files.account import unannounced
from inahsim.files.words import key
from inahsim.population.arrays import FIRST_HOUSEHOLD, INSTITUTION, NOBODY, NOWHERE
from inahsim.population.frames import ATTRIBUTE_PREFIX
from inahsim.rates.step import CareStates

_MOST_CATEGORIES: Final = 256
# Marks siblings who are known by their relationship to the head, and whose parents are not.
SIBLINGS: Final = "siblings"
_UNUSABLE: Final = NOT_GIVEN - 1


@dataclass(frozen=True)
class Records:
    source: str
    people: People
    linked: tuple[str, ...]  # the kinds of link that the file gives, any POINTERS, and SIBLINGS
    categories: dict[str, tuple[str, ...]]
    notes: tuple[str, ...]
    account: dict[Any, Any]  # of the columns that were read and ignored


def read_records(
    path: Path, states: CareStates, *, where: Mapping[str, str], columns: Mapping[str, str]
) -> Records:
    cells = _read_cells(path, Codebooks(where), columns)
    faults = cells.faults
    fate = cells.worded("vital_status").clip(min=0)
    fate[NOBODY] = codes.DEAD
    living = fate == 0
    if not living.any():
        raise InputError(f"{path.name} has no living people; check the column vital_status")
    sex = cells.coded("sex", (*codes.SEXES, "all").index)
    faults.add(sex > codes.FEMALE, "sex", "is a total, not a person's sex; write male or female")
    age, top_coded = _ages(cells, living)
    homes, home_names, districts = read_households(cells)
    keys, links = identify(cells, homes, home_names, districts)
    household, by_line = _households(cells, homes, living), pointed(cells)
    linked = [name for name in LINKS if links[name].any() or name in by_line]
    if len(linked) == len(LINKS):
        cells.leave_out("relationship")
    parity = cells.numbers("parity")
    faults.add(parity < 0, "parity", "is below 0; give the number of births, or leave it blank")
    care, level = read_care(cells, states, living & (age >= codes.OLD_AGE), living)
    categories, attributes = _attributes(cells, living)
    people = People(
        key=keys,
        row=cells.rows,
        sex=sex.clip(0, codes.FEMALE),
        age=np.where(living, age, fate),
        top_coded=top_coded,
        household=household,
        marital=np.where(living, cells.worded("marital_status"), codes.NEVER_MARRIED),
        parity=np.nan_to_num(parity, nan=NOT_GIVEN).astype(np.int64),
        care=care,
        level=level,
        sibship=cells.labels("parents_couple")[0][0] + 1,
        relation=read_relations(cells, household),
        impute=living & (cells.worded("impute_kin") != 0),
        weight=_weights(cells, living),
        attributes=attributes,
        **links,
    )
    eldest = people.eldest_child_age() + YOUNGEST_PARENT
    people.age[top_coded] = np.maximum(age, eldest)[top_coded].clip(max=codes.AGE_LIMIT - 1)
    aged = living & (age >= 0) & (age < codes.AGE_LIMIT)
    settle_pointers(people, by_line, aged, faults)
    check_relations(people, aged, cells)
    check_parents(people, aged, faults)
    check_spouses(people, aged, faults)
    siblings = sibships(people)
    check_households(people, aged, faults)
    faults.raise_any()
    linked += [POINTERS[name] for name in by_line]
    if not people.sibship.any() and siblings.any():
        people.sibship = siblings
        linked.append(SIBLINGS)
    notes, account = tuple(faults.notes), cells.account()
    return Records(path.name, people, tuple(linked), categories, notes, account)


def _read_cells(path: Path, books: Codebooks, columns: Mapping[str, str]) -> Cells:
    def read(fields: Sequence[Field]) -> pd.DataFrame:
        with unannounced():
            return read_table(
                path, fields, where=books.other_options, columns=columns, keep_other=True
            )

    cells = Cells(read(FIELDS), books)
    # A serial number is the household's only beside line numbers, as in IPUMS.
    is_serial = key(cells.header("household")) == "serial" and "household" not in columns
    if "household" not in cells.frame or (
        is_serial and not {"line", *POINTERS.values()} & {*cells.frame}
    ):
        # The reader has the words for a missing column.
        read([replace(each, required=each.required or each.name == "household") for each in FIELDS])
    return cells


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
    field, *unused = [*filter(cells.given, ("weight", "household_weight"))] or [""]
    if not field:
        return living.astype(np.float64)
    for other in unused:
        cells.leave_out(other)
    weight = np.where(living, cells.numbers(field), 0)
    wrong = ~(np.isfinite(weight) & (weight >= 0))
    cells.faults.add(wrong, field, "is blank or below 0; give the people that the row stands for")
    if not weight.any():
        raise InputError(f"{cells.frame.attrs['source']}: every weight is 0; correct the column")
    return weight


def _attributes(
    cells: Cells, living: Flags
) -> tuple[dict[str, tuple[str, ...]], dict[str, np.ndarray]]:
    categories, attributes = {}, {}
    for column in (name for name in cells.frame.columns if name.startswith(ATTRIBUTE_PREFIX)):
        name, texts = column.removeprefix(ATTRIBUTE_PREFIX), cells.texts(column)
        cells.take_in(column, column)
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
