"""The table of shares that a starting population should meet."""

from dataclasses import dataclass
from pathlib import Path
from typing import Final

from inahsim import codes
from inahsim.errors import InputError
from inahsim.files import Field, age_bounds, read_table, require_unique

_LIVING: Final = (*codes.ARRANGEMENTS, "with_married_child", "with_unmarried_child", "with_parent")
# The items of each group. `living_private` leaves institutions out of the base, as surveys do.
ITEMS: Final = {
    "age": ("people",),
    "household": codes.HOUSEHOLD_TYPES,
    "living": _LIVING,
    "living_private": tuple(item for item in _LIVING if item != "institution"),
    "care": tuple(f"level_{level}" for level in range(codes.CARE_LEVELS)),
    "marital": codes.MARITAL_STATUSES,
}
# In percentage points: how far off a result may be before the builder says that it missed.
TOLERANCES: Final = {
    "age": 0.05,
    "household": 0.5,
    "living": 0.5,
    "living_private": 0.5,
    "care": 0.5,
    "marital": 2.0,
}

_FIELDS: Final = (
    Field("group", "text"),
    Field("sex", "sex"),
    Field("age", "age"),
    Field("item", "text"),
    Field("percent", "number"),
    Field("tolerance", "number", required=False, blanks=True),
)


@dataclass(frozen=True)
class Target:
    group: str
    sex: str  # or "all"
    age: str  # a band, or "all"
    item: str
    percent: float
    tolerance: float

    @property
    def ages(self) -> range:
        first, last = (0, None) if self.age == "all" else age_bounds(self.age)
        return range(first, codes.AGE_LIMIT if last is None else min(last + 1, codes.AGE_LIMIT))

    @property
    def sexes(self) -> tuple[int, ...]:
        return (codes.MALE, codes.FEMALE) if self.sex == "all" else (codes.SEXES.index(self.sex),)

    @property
    def label(self) -> tuple[str, str]:
        """The group and item that reports show."""
        of_the_old = (self.sex, self.age) == ("all", f"{codes.OLD_AGE}+")
        if of_the_old and self.group != "age":
            return self.group.replace("living", "living_65").replace("care", "care_65"), self.item
        parts = (self.sex, self.age, self.item)
        return self.group, " ".join(part for part in parts if part not in ("all", "people"))


def read_targets(path: Path) -> tuple[Target, ...]:
    frame = read_table(path, _FIELDS)
    require_unique(frame, ["group", "sex", "age", "item"])
    targets = []
    for row, values in frame.to_dict("index").items():
        where = f"{path.name}, row {row}"
        group, item, percent = values["group"], values["item"], values["percent"]
        if group not in ITEMS:
            raise InputError(f"{where}: group {group!r} is unknown; use one of {', '.join(ITEMS)}")
        if item not in ITEMS[group]:
            known = ", ".join(ITEMS[group])
            raise InputError(f"{where}: {group} has no item {item!r}; use one of {known}")
        if not 0 <= percent <= 100:
            raise InputError(f"{where}: percent must be from 0 to 100, not {percent:g}")
        if group == "household" and (values["sex"], values["age"]) != ("all", "all"):
            raise InputError(f"{where}: household types have no sex or age; write all for both")
        tolerance = values.get("tolerance", float("nan"))
        if tolerance <= 0:
            raise InputError(f"{where}: tolerance must be above 0, or blank for the usual one")
        tolerance = tolerance if tolerance > 0 else TOLERANCES[group]
        target = Target(group, values["sex"], values["age"], item, percent, tolerance)
        if not target.ages:
            raise InputError(
                f"{where}: nobody is aged {target.age}; use ages below {codes.AGE_LIMIT}"
            )
        targets.append(target)
    return tuple(targets)
