"""Who enters an institution, read from a TOML file."""

from itertools import combinations_with_replacement
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from inahsim.codes import CARE_LEVELS
from inahsim.rates.series import Years, along
from inahsim.rates.step import InstitutionRule
from inahsim.rates.stored import Document, Part, Status, locate, read_document
from inahsim.rates.units import scaled
from inahsim.settings import Settings

_Level = Annotated[int, Field(ge=0, lt=CARE_LEVELS, strict=True)]
_Chance = Annotated[float, Field(ge=0, le=1)]
HIGHEST_LEVEL = CARE_LEVELS - 1


class _Alone(Part):
    level: _Level
    enters: _Chance
    child_first: bool = False


class _Couple(Part):
    levels: tuple[_Level, _Level]
    enters: tuple[_Chance, _Chance]
    child_first: bool = False


class _RuleFile(Document):
    status: Status = "assumed"
    alone: tuple[_Alone, ...] = ()
    couple: tuple[_Couple, ...] = ()

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        for level in range(CARE_LEVELS):
            if sum(row.level == level for row in self.alone) > 1:
                raise ValueError(f"alone gives level {level} twice")
        for pair in combinations_with_replacement(range(CARE_LEVELS), 2):
            if sum(tuple(sorted(row.levels)) == pair for row in self.couple) > 1:
                raise ValueError(f"couple gives levels {list(pair)} twice")
        for row in self.couple:
            if row.levels[0] == row.levels[1] and row.enters[0] != row.enters[1]:
                raise ValueError(f"spouses at levels {list(row.levels)} need equal probabilities")
        return self


def rule_path(name: str) -> Path:
    return locate("institution.rule", name, "institutions/*.toml")


def institution_rules(settings: Settings, years: Years) -> list[InstitutionRule]:
    institution = settings.institution
    file = read_document(rule_path(institution.rule), _RuleFile)
    alone, alone_child = np.zeros(CARE_LEVELS), np.zeros(CARE_LEVELS, dtype=np.bool_)
    for person in file.alone:
        alone[person.level], alone_child[person.level] = person.enters, person.child_first
    if institution.lone_level_3 == "child":
        alone_child[HIGHEST_LEVEL] = True
    couple = np.zeros((CARE_LEVELS, CARE_LEVELS))
    couple_child = np.zeros_like(couple, dtype=np.bool_)
    for row in file.couple:
        one, other = row.levels
        couple[one, other], couple[other, one] = row.enters
        couple_child[one, other] = couple_child[other, one] = row.child_first
    factors = list(
        zip(along(institution.factor, years), along(institution.entry_factor, years), strict=True)
    )
    rules = {
        (factor, entry_factor): InstitutionRule(
            alone_child_first=alone_child,
            alone_probability=scaled(alone, factor),
            couple_child_first=couple_child,
            couple_probability=scaled(couple, factor),
            failed_draw_enters=institution.failed_draw_enters,
            from_any_household=scaled(np.array(institution.entry), entry_factor),
        )
        for factor, entry_factor in set(factors)
    }
    return [rules[pair] for pair in factors]
