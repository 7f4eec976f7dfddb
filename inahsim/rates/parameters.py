"""One file of a rate set: the few numbers that stand for a table, by year and sex."""

import json
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from inahsim.codes import AGE_LIMIT, BIRTH_ORDERS
from inahsim.rates.stored import Document, Part, Status

# The entries that are not splines, with the number of values in each.
PLAIN_SIZES = {"tfr": 1, "birth_order": BIRTH_ORDERS, "age_gap": 3, "age_gap_widening": 2}
_FEWEST_KNOTS = 3


class Entry(Part):
    name: str
    year: int | None = None  # None for what holds in any year
    uses_data_of: int | None = None  # a later year, if the entry rests on that too
    sex: Literal["male", "female", "all"] = "all"
    status: Status
    values: tuple[float, ...]
    # Errors and headline figures, which a run does not read.
    fit: dict[str, float] = Field(default_factory=dict)


class Parameters(Document):
    # The ages of each spline's values, by name.
    knots: dict[str, tuple[int, ...]] = Field(default_factory=dict)
    entry: tuple[Entry, ...]

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        for name, knots in self.knots.items():
            if len(knots) < _FEWEST_KNOTS or any(
                a >= b for a, b in pairwise((-1, *knots, AGE_LIMIT))
            ):
                raise ValueError(f"the knots of {name} must be three or more rising ages")
        sizes = {name: len(knots) for name, knots in self.knots.items()} | PLAIN_SIZES
        seen = set()
        for number, entry in enumerate(self.entry, start=1):
            place = f"entry {number} ({entry.name})"
            if entry.name not in sizes:
                raise ValueError(f"{place} has no knots")
            if len(entry.values) != sizes[entry.name]:
                raise ValueError(f"{place} needs {sizes[entry.name]} values")
            if entry.name in PLAIN_SIZES and not _plain_values_hold(entry):
                raise ValueError(f"{place} has a value out of range")
            if (entry.name, entry.year, entry.sex) in seen:
                raise ValueError(f"{place} repeats a year and sex")
            seen.add((entry.name, entry.year, entry.sex))
        return self

    def to_toml(self) -> str:
        """The file's text. A TOML library would give each number a line of its own."""
        lines = [f"format = {self.format}", f"title = {_text(self.title)}"]
        for key, texts in (("sources", self.sources), ("notes", self.notes)):
            lines += [f"{key} = [", *(f"    {_text(text)}," for text in texts), "]"]
        if self.knots:
            lines += ["", "[knots]", *(f"{k} = {_text(v)}" for k, v in self.knots.items())]
        for entry in self.entry:
            fields = entry.model_dump(exclude_defaults=True, exclude={"fit"})
            lines += ["", "[[entry]]", *(f"{k} = {_text(v)}" for k, v in fields.items())]
            if entry.fit:
                lines.append(f"fit = {{ {', '.join(f'{k} = {v}' for k, v in entry.fit.items())} }}")
        return "\n".join(lines) + "\n"


def _plain_values_hold(entry: Entry) -> bool:
    if entry.name == "age_gap":
        return min(entry.values[1:]) > 0
    if entry.name == "birth_order":
        return min(entry.values) >= 0 and sum(entry.values) > 0
    return min(entry.values) >= 0


def _text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
