"""The column of relationships to the head: what it says, and where it cannot be followed."""

from typing import Final

import numpy as np

from inahsim.builder.survey import codebooks
from inahsim.builder.survey.people import LEAST_PARENT_GAP, NOT_GIVEN, Flags, Ints, People
from inahsim.builder.survey.relations import Relation, relation_named
from inahsim.builder.survey.sheet import Cells
from inahsim.codes import ADULT_AGE, MARRIED
from inahsim.files.words import is_unknown
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY

_FIELD: Final = "relationship"
_UNCLEAR: Final = NOT_GIVEN - 1
# Every codebook starts so. They are trusted if this share of the households has one head by them.
_USUAL_CODES: Final = {"1": Relation.HEAD, "2": Relation.SPOUSE, "3": Relation.CHILD}
_SHARE_WITH_ONE_HEAD: Final = 0.9


def read_relations(cells: Cells, household: Ints) -> Ints:
    """Each person's relationship to the head. That of people in no household is unknown."""
    private = household >= FIRST_HOUSEHOLD
    unknown = np.full(len(household), int(Relation.UNKNOWN))
    if not cells.given(_FIELD):
        return unknown
    relation = np.where(private, cells.coded(_FIELD, _meaning), NOT_GIVEN)
    unclear, advice = relation == _UNCLEAR, codebooks.advice(_FIELD)
    number = cells.coded(_FIELD, lambda text: int(text) if text.isdecimal() else NOT_GIVEN)
    is_coded = unclear.any() and (relation[~unclear] <= Relation.UNKNOWN).all()
    if is_coded and not cells.is_decoded(_FIELD) and (number[unclear] > 0).all():
        relation[unclear] = cells.coded(_FIELD, _usual_meaning)[unclear]
        heads = np.bincount(household, relation == Relation.HEAD)[FIRST_HOUSEHOLD:]
        if np.mean(heads == 1) >= _SHARE_WITH_ONE_HEAD:
            cells.faults.note(
                unclear,
                f"in the column {cells.header(_FIELD)!r}, 1 is read as the head, 2 as the spouse "
                f"and 3 as a child, and links of others are guessed from ages; {advice}",
            )
            return np.asarray(relation.clip(min=0))
        relation = unknown
    if not (relation == Relation.HEAD).any():
        cells.faults.note(
            private,
            f"the column {cells.header(_FIELD)!r} shows no head in each household, so it is "
            f"ignored, and links are guessed from ages; {advice}",
        )
        cells.leave_out(_FIELD)
        return unknown
    cells.faults.note(
        unclear,
        f"{cells.shown(_FIELD, int(unclear.argmax()))} is no known relationship, so this person's "
        f"links are guessed from ages; write one such as 子 or child, or {advice}",
    )
    return np.asarray(relation.clip(min=0))


def _meaning(text: str) -> int:
    relation = Relation.UNKNOWN if is_unknown(text) else relation_named(text)
    return _UNCLEAR if relation is None else int(relation)


def _usual_meaning(text: str) -> int:
    code = codebooks.code_of(text)
    # A run of nines is the usual mark for no answer.
    other = Relation.UNKNOWN if code.startswith("99") else Relation.BEYOND_CHILDREN
    return int(_USUAL_CODES.get(code, other))


def check_relations(people: People, aged: Flags, cells: Cells) -> None:
    """Refuse a second head, and say which stated links the model cannot hold."""
    relation, home, age, faults = people.relation, people.household, people.age, cells.faults
    heads = np.flatnonzero(relation == Relation.HEAD)[::-1]
    if not len(heads):
        return
    of_home = np.full(home.max() + 1, NOBODY)
    of_home[home[heads]] = heads
    head = of_home[home]
    faults.add(
        (relation == Relation.HEAD) & (head != np.arange(len(people))),
        _FIELD,
        lambda i: (
            f"the household has its head already, in row {people.row[head[i]]}; correct one, or "
            "if household numbers start again in each district, give --column district=HEADER"
        ),
    )
    faults.note(
        (relation != Relation.UNKNOWN) & (head == NOBODY),
        "the household has no head, so the links through the head are missing",
    )
    both = aged & aged[head]
    single = (people.marital != MARRIED) & (people.marital != NOT_GIVEN)
    spouse = both & (relation == Relation.SPOUSE)
    barred = (people.sex == people.sex[head]) | (np.minimum(age, age[head]) < ADULT_AGE)
    barred |= single | single[head] | (np.bincount(head, spouse)[head] > 1)
    faults.note(
        spouse & barred,
        "the head's spouse is not linked as such: the model has only one husband and one wife, "
        f"both married and aged {ADULT_AGE} or over",
    )
    gap = np.where(relation == Relation.CHILD, age[head] - age, age - age[head])
    faults.note(
        both & np.isin(relation, (Relation.CHILD, Relation.PARENT)) & (gap < LEAST_PARENT_GAP),
        f"a parent less than {LEAST_PARENT_GAP} years older than the child is not linked as such",
    )


def sibships(people: People) -> Ints:
    """A label that a head shares with the siblings in the household, and otherwise 0."""
    is_sibling = people.relation == Relation.SIBLING
    has_any = np.bincount(people.household, is_sibling)[people.household] > 0
    return np.where(
        is_sibling | (has_any & (people.relation == Relation.HEAD)), people.household, 0
    )
