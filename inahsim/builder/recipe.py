"""A recipe: the base year, its real totals, the targets, and the assumptions of the history."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Final

import numpy as np
import pydantic

from inahsim import codes
from inahsim.builder.targets import TOLERANCES, Target, read_targets
from inahsim.errors import InputError
from inahsim.files import import_table
from inahsim.files.advice import advising_settings
from inahsim.files.ages import age_label, split_counts
from inahsim.folders import shipped
from inahsim.rates.step import Floats
from inahsim.settings import Settings, read_toml
from inahsim.settings.keys import nearest

_Total = Annotated[float, pydantic.Field(gt=0, allow_inf_nan=False)]
# An open band of ages is spread over this many years, or to the age below if that is further.
_OPEN_BAND: Final = 8
_OLDEST_SPREAD: Final = 105
# How quickly numbers fall with age in an open band, beyond its first year.
_OPEN_BAND_DECAY: Final = 0.8
_LAST_AGE_BAND: Final = 100


class _File(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid", strict=True)

    format: int = 1
    title: str = ""
    year: int
    people: _Total
    households: _Total | None = None
    targets: str
    founders: Annotated[float, pydantic.Field(gt=0, le=1)] = 12_000 / 440_000
    growth_years: Annotated[int, pydantic.Field(ge=60, le=400)] = 200
    history_years: Annotated[int, pydantic.Field(ge=1, le=200)] = 60
    removals: bool = True
    history: dict[str, Any] = {}


@dataclass(frozen=True)
class Recipe:
    year: int
    people: float
    households: float | None
    targets: tuple[Target, ...]
    ages: Floats  # [sex, age]: each cohort's share of the people
    founders: float  # for each person of the result
    growth_years: int
    history_years: int
    history: Settings  # the rates of steps 1 and 2
    removals: bool  # whether step 3 may remove people, as the paper's does


def recipe_path(source: str) -> Path:
    return Path(source) if Path(source).is_absolute() else shipped("initpop") / f"{source}.toml"


def load_recipe(settings: Settings) -> Recipe:
    """The run's recipe, with the run's own ages and totals in place of its."""
    own, path = settings.initpop, recipe_path(settings.initpop.recipe)
    file = _read(path)
    targets = read_targets(path.parent / file.targets)
    people, households = file.people, file.households
    if own.ages:
        ages = _own_ages(settings)
        # The recipe's households are those of another place or year.
        people, households, ages = ages.sum(), None, ages / ages.sum()
        targets = (*_age_targets(ages), *(t for t in targets if t.group != "age"))
    elif file.year != settings.base_year:
        raise InputError(
            f"the recipe {path.stem} is for {file.year}, but base_year is {settings.base_year}; "
            "change one of them, or give that year's people by sex and age in initpop.ages"
        )
    else:
        ages = _single_ages(targets, file.targets)
    if own.people is not None:
        people, households = own.people, households and households * own.people / people
    return Recipe(
        *(settings.base_year, float(people), own.households or households, targets, ages),
        *(file.founders, file.growth_years, file.history_years, _history(file, path, settings)),
        removals=file.removals,
    )


def _read(path: Path) -> _File:
    try:
        return _File.model_validate(read_toml(path))
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        key, cause = str(first["loc"][0]), first["msg"].lower()
        if first["type"] == "extra_forbidden":
            guess = nearest(key, _File.model_fields)
            cause = "is not a key of a recipe" + (f"; did you mean {guess}?" if guess else "")
        raise InputError(f"{path.name}: {key}: {cause}") from None


def _history(file: _File, path: Path, settings: Settings) -> Settings:
    """The past is the recipe's, whatever a case assumes of the future; so cases share a start."""
    try:
        history = Settings().changed(file.history, path.parent)
    except InputError as error:
        raise InputError(f"{path.name}, under [history]: {error}") from None
    # The care states must be the run's own.
    options = {
        name: getattr(history, name)
        | {k: v for k, v in getattr(settings, name).items() if k == "care"}
        for name in ("where", "columns")
    }
    rates = {
        "care": settings.rates.care,
        "last_year": history.rates.last_year or settings.base_year,
    }
    return history.model_copy(
        update={
            "until": settings.base_year,
            "rates": history.rates.model_copy(update=rates),
            **options,
        }
    )


def _single_ages(targets: tuple[Target, ...], source: str) -> Floats:
    ages = np.zeros((2, codes.AGE_SLOTS))
    for sex, name in enumerate(codes.SEXES):
        bands = sorted(
            (t for t in targets if t.group == "age" and t.sex == name), key=lambda t: t.ages.start
        )
        edges = [0, *(band.ages.stop for band in bands)]
        if edges[-1] != codes.AGE_LIMIT or [band.ages.start for band in bands] != edges[:-1]:
            raise InputError(
                f"{source}: the age targets for {name} must run from 0 to an open band such as "
                "100+, with no gap or overlap"
            )
        first = edges[-2]
        if first:
            ages[sex, :first] = split_counts(edges[:-1], [band.percent for band in bands[:-1]])
        last = min(max(first + _OPEN_BAND, _OLDEST_SPREAD), codes.AGE_LIMIT)
        tail = _OPEN_BAND_DECAY ** np.arange(last - first)
        ages[sex, first:last] = bands[-1].percent * tail / tail.sum()
    if abs(ages.sum() - 100) > 1:
        raise InputError(f"{source}: the age targets add up to {ages.sum():.2f}, not to 100")
    return np.asarray(ages / ages.sum())


def _own_ages(settings: Settings) -> Floats:
    path = Path(str(settings.initpop.ages))
    where, columns = (options.get("ages", {}) for options in (settings.where, settings.columns))
    with advising_settings("ages"):
        frame = import_table("population", path, where=where, columns=columns)
    years = sorted(frame["year"].dropna().unique())
    if years and settings.base_year not in years:
        listed = ", ".join(map(str, years))
        raise InputError(
            f"{path.name} has no people for base_year {settings.base_year}, only {listed}"
        )
    frame = frame[frame["year"] == settings.base_year] if years else frame
    ages = np.zeros((2, codes.AGE_SLOTS))
    for sex, name in enumerate(codes.SEXES):
        rows = frame[frame["sex"] == name]
        if rows["population"].sum() <= 0:
            raise InputError(f"{path.name} has no {name} people; give both sexes by age")
        np.add.at(ages[sex], rows["age"].clip(upper=codes.AGE_LIMIT - 1), rows["population"])
    return ages


def _age_targets(ages: Floats) -> list[Target]:
    targets = []
    for sex, name in enumerate(codes.SEXES):
        for first in range(0, _LAST_AGE_BAND + 1, 5):
            label = age_label(first, first + 4 if first < _LAST_AGE_BAND else None)
            target = Target("age", name, label, "people", 0, TOLERANCES["age"])
            percent = 100 * float(ages[sex, target.ages].sum())
            targets.append(dataclasses.replace(target, percent=percent))
    return targets
