"""A declared table's figures, from its counts."""

from typing import Final

import numpy as np

from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.declared.table import Table
from inahsim.tables.declared.vocabulary import COUNTED
from inahsim.tables.groups import ALL, Numbers, percent, ratio, with_total

# The item that says how many simulated people, couples, households or events a cell rests on.
SIMULATED: Final = "simulated"


def mean_item(trait: str) -> str:
    return f"mean_{trait.replace('.', '_')}"


def units(table: Table) -> dict[str, str]:
    """The unit of each item, in the table's order."""
    rates = {"per_1000": "per_1000"} if COUNTED[table.count].has_rate else {}
    shares = {f"pct_{name}": "percent" for name in table.shares}
    means = {
        mean_item(name): "years" if name.endswith(("age", "year", "years_married")) else "number"
        for name in table.means
    }
    first = {"thousands": "thousands", "percent": "percent"}
    return first | rates | shares | means | {SIMULATED: "records"}


def declared_cube(table: Table, counts: Numbers, years: tuple[int, ...], thousands: float) -> Cube:
    """`thousands` is what one record stands for."""
    for axis in range(1, len(table.by) + 1):
        counts = with_total(counts, axis)
    records, *others = np.moveaxis(counts, -1, 0)
    whole = tuple(slice(None if name in table.within else 1) for name in table.by)
    figures = [records * thousands, percent(records, records[(slice(None), *whole)])]
    if COUNTED[table.count].has_rate:
        figures.append(ratio(1000 * records, others.pop(0)))
    for place, (total, known) in enumerate(zip(others[::2], others[1::2], strict=True)):
        figures.append(percent(total, known) if place < len(table.shares) else ratio(total, known))
    dimensions = {name: (ALL, *sorting.labels) for name, sorting in table.by.items()}
    cube = make_cube(years, dimensions, dict(zip(units(table), [*figures, records], strict=True)))
    if COUNTED[table.count].is_event:
        cube.values[0] = np.nan  # No step ends in the base year.
    return cube
