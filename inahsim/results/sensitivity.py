"""A sensitivity analysis: how much of each figure's variance comes from each source."""

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.results.drawn import Drawn, blocks
from inahsim.results.moments import key_columns
from inahsim.results.opening import DIFFERENCES
from inahsim.results.sobol import COLUMNS, sobol_indices
from inahsim.store.draws import DRAWN
from inahsim.store.summaries import INDICATORS


class Sensitivity(Drawn):
    """Sobol indices. Get them from `sensitivity` or `open_results`."""

    @property
    def table_names(self) -> list[str]:
        """The tables whose indices can be asked for."""
        return [name for name in self._case_tables() if name != DRAWN]

    def table(self, name: str = INDICATORS) -> pd.DataFrame:
        """Case, year, dimensions, item, source, then each index with its 95% interval, and draws.

        `first` is the share of the variance that a source explains alone, and `total` adds what
        it explains together with others. A figure that never varies has none.
        """
        return super().table(name)

    def estimates(self, name: str, level: int | None = None) -> pd.DataFrame:
        """The table with the total index as `mean`, and its interval as `low` and `high`."""
        table = super().estimates(name, level)
        return table.assign(mean=table["total"], low=table["total_low"], high=table["total_high"])

    def draw_count(self, case: str | None = None) -> int:
        """The draws that count: a power of two, each with all its replicates stored."""
        seeds = self._case(case).seeds
        unbroken = sum(seed == place for place, seed in enumerate(seeds, 1))
        whole = unbroken // (len(self.sources(case)) + 2)
        return 1 << (whole.bit_length() - 1) if whole > 1 else 0

    def _make_table(self, name: str) -> pd.DataFrame:
        if name == DIFFERENCES:
            return self._differences(INDICATORS, self.cases[0], None)
        frames = [self._indices(case, name) for case in self._having(name)]
        return pd.concat(frames, ignore_index=True)

    def _indices(self, case: str, name: str) -> pd.DataFrame:
        axes, sources, count = self._axes(case, name), self.sources(case), self.draw_count(case)
        keys = pd.DataFrame(key_columns(case, axes | {"source": tuple(sources)}))
        if not count:
            return keys.assign(**dict.fromkeys(COLUMNS, np.nan), draws=0)
        samples = len(sources) + 2
        seeds = self.seeds[case][: count * samples]
        parts = []
        for values in blocks(self._values(case, name, seeds), axes, len(seeds)):
            indices = sobol_indices(values.reshape(count, samples, -1))
            parts.append(pd.DataFrame({key: each.ravel() for key, each in indices.items()}))
        return keys.join(pd.concat(parts, ignore_index=True)).assign(draws=count)

    def _differences(self, name: str, reference: str, precision: float | None) -> pd.DataFrame:
        raise InputError(
            f"{self.folder} holds a sensitivity analysis, whose cases are not paired; "
            "compare them in the folder of `inahsim forecast` or `inahsim run`"
        )
