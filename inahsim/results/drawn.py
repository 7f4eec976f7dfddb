"""What a forecast and a sensitivity analysis share: replicates with inputs of their own."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Final

import h5py
import numpy as np

from inahsim.results.derived import Cubes
from inahsim.results.moments import Moments
from inahsim.results.opening import Results
from inahsim.store import draws
from inahsim.store.metadata import CaseRecord
from inahsim.store.replicate import Replicate
from inahsim.store.summaries import INDICATORS, Axes, CaseTables, Floats
from inahsim.tables import Cube

# So many values are in memory at once, however many draws there are.
_BLOCK_VALUES: Final = 1_000_000


def summarise_draws(_: CaseRecord, replicates: Iterator[Replicate]) -> CaseTables:
    moments: dict[str, Moments] = {}
    indicators = []
    for replicate in replicates:
        tables = draws.tables_of(replicate)
        moments = moments or {name: Moments(cube.axes) for name, cube in tables.items()}
        for name, cube in tables.items():
            moments[name].add(cube.values)
        indicators.append(tables[INDICATORS].values)
    return CaseTables(
        {name: each.summary() for name, each in moments.items()}, np.stack(indicators)
    )


class Drawn(Results):
    def sources(self, case: str | None = None) -> list[str]:
        """The sources of uncertainty that a case's draws take in."""
        return list(self._case(case).record.inputs.settings[draws.SOURCES])

    def _read(self, case: str, names: Sequence[str], seeds: Sequence[int]) -> Iterator[Cubes]:
        stored = self._case(case).tables.summaries

        def read(stacks: Mapping[str, h5py.Dataset], row: int) -> Cubes:
            return {n: Cube(stored[n].axes, draws.read_table(n, stacks, row)) for n in names}

        return self._archive.rows(case, seeds, read)


def blocks(axes: Axes, count: int) -> Iterator[slice]:
    """Stretches of a flattened table, each small enough to hold for `count` draws."""
    cells = math.prod(map(len, axes.values()))
    step = max(_BLOCK_VALUES // max(count, 1), 1)
    return (slice(first, min(first + step, cells)) for first in range(0, max(cells, 1), step))


def stacked(tables: Iterator[Floats], count: int, cells: slice) -> Floats:
    """[draw, cell]."""
    block = np.empty((count, cells.stop - cells.start))
    for row, table in zip(block, tables, strict=True):
        row[:] = table.ravel()[cells]
    return block
