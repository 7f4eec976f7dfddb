"""Sorts records into the cells of a declared table."""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from inahsim.observers.traits import Rows, Values
from inahsim.tables.declared.table import LEFT_OUT, UNKNOWN, Sorting, Table

# The values of a sorting's trait, for some records of people or of couples.
Read = Callable[[Sorting, Rows], Values]
Tally = NDArray[np.int64]


@functools.lru_cache(maxsize=1024)
def _classes(sorting: Sorting) -> NDArray[np.intp]:
    """Indexed by a value: the two special ones are negative, and so count from the end."""
    special, own = sorting.classes[:2], sorting.classes[2:]
    return np.array([*[LEFT_OUT] * sorting.low, *own, *special], np.intp)


def _meets(sorting: Sorting, values: Values) -> NDArray[np.bool_]:
    return np.asarray(_classes(sorting) != LEFT_OUT).take(values)


def sort(table: Table, read: Read, rows: Rows) -> tuple[Rows, NDArray[np.intp]]:
    """Those of the rows that pass the table's filter, and the cell of each."""
    for sorting in table.where:
        rows = rows.compress(_meets(sorting, read(sorting, rows)))
    cells = np.zeros(len(rows), np.intp)
    for sorting in table.by.values():
        cells *= len(sorting.labels)
        cells += _classes(sorting).take(read(sorting, rows))
    return rows, cells


def add_up(table: Table, cells: Rows, weights: Values | None = None) -> Tally:
    shape = table.shape[:-1]
    return np.bincount(cells, weights, math.prod(shape)).astype(np.int64).reshape(shape)


def count(table: Table, read: Read, rows: Rows, counts: Tally) -> None:
    """Add the rows to one year's counts, in every measure but that of those at risk."""
    rows, cells = sort(table, read, rows)
    measures = []
    for share in table.shares.values():
        meets, known = np.ones((2, len(rows)), np.bool_)
        for sorting in share:
            values = read(sorting, rows)
            passing = _meets(sorting, values)
            meets &= passing
            known &= passing | (values != UNKNOWN)
        measures += [add_up(table, cells[meets]), add_up(table, cells[known])]
    for sorting in table.means.values():
        values = read(sorting, rows)
        measures += [add_up(table, cells, np.maximum(values, 0)), add_up(table, cells[values >= 0])]
    counts[..., 0] += add_up(table, cells)
    for place, measure in enumerate(measures, counts.shape[-1] - len(measures)):
        counts[..., place] += measure
