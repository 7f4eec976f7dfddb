"""The column of care: the model's levels, a care table's states, or the insurance's grades."""

from typing import Final

import numpy as np

from inahsim import codes
from inahsim.builder.survey import codebooks
from inahsim.builder.survey.people import NOT_GIVEN, Flags, Ints
from inahsim.builder.survey.sheet import Cells
from inahsim.files.care_codes import certified_states
from inahsim.files.words import key
from inahsim.rates.care_states import KNOWN_STATES
from inahsim.rates.step import CareStates

_UNUSABLE: Final = NOT_GIVEN - 1
# Under these headers, a 1 is not the model's level 1.
_OF_GRADES: Final = ("要介護", "介護度", "認定", "判定", "grade")
_GRADES: Final = {"0": "none", **{str(grade): f"care_{grade}" for grade in range(1, 6)}}


def read_care(cells: Cells, states: CareStates, old: Flags, living: Flags) -> tuple[Ints, Ints]:
    """The run's own state where the file names one, and otherwise just the level."""
    numbers = {name: number for number, name in enumerate(states.names)}
    levels = {name: level for name, (level, _) in KNOWN_STATES.items()}
    levels |= {f"level_{level}": level for level in range(codes.CARE_LEVELS)}
    levels |= dict(zip(states.names, states.levels, strict=True))
    care, level = np.full((2, len(old)), NOT_GIVEN)
    if cells.header("care_level") == cells.header("care_state"):
        cells.leave_out("care_state", is_read=True)
    fields = [name for name in ("care_level", "care_state") if cells.given(name)]
    if not fields:
        return care, level
    unclear = np.zeros(len(old), np.bool_)
    for field in fields:
        names = _names(cells, field, states)
        named = _coded(cells, field, names, levels, _UNUSABLE)
        own = _coded(cells, field, names, numbers, NOT_GIVEN)
        level, care = np.where(named >= 0, named, level), np.where(named >= 0, own, care)
        unclear |= named == _UNUSABLE
    usable = np.isin(level, states.levels)
    cells.faults.add(
        old & ~usable & (unclear | (level >= 0)),
        fields[-1],
        lambda i: (
            f"{cells.shown(fields[-1], i)} is not a level or state of rates.care; use one of "
            f"{', '.join(states.names)}, or a grade such as 要介護2, or "
            + codebooks.advice("care_level")
        ),
    )
    cells.faults.note(old & (level < 0), "a blank care level is read as no need of care")
    cells.faults.note(
        living & ~old & (level > 0),
        f"care is left out, as the model has none under {codes.OLD_AGE}",
    )
    in_care = old & (level >= 0)
    return np.where(in_care, care, 0), np.where(in_care, level, 0)


def _coded(
    cells: Cells, field: str, names: dict[str, str], meanings: dict[str, int], other: int
) -> Ints:
    return cells.coded(field, lambda text: meanings.get(names[text], other))


def _names(cells: Cells, field: str, states: CareStates) -> dict[str, str]:
    """The state or level that each of the column's texts stands for."""
    texts: list[str] = cells.frame[field].dropna().unique().tolist()
    names = {text: text for text in texts}
    are_grades = any(word in key(cells.header(field)) for word in _OF_GRADES)
    if not are_grades and set(texts) <= set(states.names):
        return names
    # 01 is the insurers' code for no grade, unless 02 and 03 follow it.
    is_counted = not {"02", "03", "04", "05"}.isdisjoint(texts)
    for text, state in zip(texts, certified_states(texts), strict=True):
        if state and not (is_counted and text.isdecimal()):
            names[text] = state
    bare = {text: codebooks.code_of(text) for text in texts if names[text].isdecimal()}
    if are_grades and bare and not cells.is_decoded(field):
        names |= {text: _GRADES.get(code, "") for text, code in bare.items()}
        cells.faults.note(
            cells.coded(field, lambda text: bare.get(text, "0") != "0") == 1,
            f"in the column {cells.header(field)!r}, 1 to 5 are read as 要介護1 to 要介護5; "
            f"if they mean something else, {codebooks.advice('care_level')}",
        )
    return names
