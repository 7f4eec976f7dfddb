"""What a forecast and a sensitivity analysis share: replicates with inputs of their own."""

import math
import tempfile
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


def blocks(tables: Iterator[Floats], axes: Axes, count: int) -> Iterator[Floats]:
    """[draw, cell] for one stretch of the flattened tables after another.

    Tables that are too large to hold wait in a file, so that each is read and unpacked once.
    """
    cells, step = math.prod(map(len, axes.values())), max(_BLOCK_VALUES // max(count, 1), 1)
    if cells <= step:
        yield np.reshape(list(tables), (count, cells))
        return
    with tempfile.TemporaryFile() as file:
        for table in tables:
            file.write(table.astype(np.float64).tobytes())
        for first in range(0, cells, step):
            block = np.empty((count, min(step, cells - first)))
            for draw, row in enumerate(block):
                file.seek((draw * cells + first) * block.itemsize)
                row[:] = np.frombuffer(file.read(row.nbytes))
            yield block
