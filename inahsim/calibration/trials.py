"""Runs the model with trial values, and reads the targets' figures off its tables."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from inahsim.calibration.parameters import Parameters
from inahsim.calibration.stages import Projection
from inahsim.calibration.targets import Target
from inahsim.experiment.resources import share_out
from inahsim.limits import MAX_YEARS
from inahsim.rates.schedule import make_schedule
from inahsim.rates.step import Floats
from inahsim.tables import Cube
from inahsim.tables.lives import LIFE_TABLES


class Trials:
    """All trials share one starting population, and those of one seed share their luck."""

    def __init__(
        self,
        stage: Projection,
        parameters: Parameters,
        targets: Sequence[Target],
        workers: int | None,
        say: Callable[[str], None],
    ) -> None:
        years = sorted({year for t in targets for year in (t.year, t.since) if year})
        named = {target.table for target in targets}
        needed: dict[str, object] = {
            **{"until": years[-1], "table_years": years, "table_every": MAX_YEARS},
            **{f"tables.{name}": None for name in stage.settings.tables if name not in named},
            "life_course": not named.isdisjoint(LIFE_TABLES),
        }
        self._stage, self._settings = stage, stage.settings.changed(needed)
        self._parameters, self._targets, self.count = parameters, targets, 0
        make_schedule(self._settings)  # so that a bad rate file is named before the building
        self._workers, self._threads = share_out(
            len(parameters.each),
            stage.bytes_needed,
            self._settings.persons,
            workers=workers,
            threads=None,
        )
        stage.prepare(
            self._settings.changed(parameters.values(np.zeros(len(parameters.each)))), say
        )
        tables = self._tables(np.zeros(len(parameters.each)), 1)
        for target in targets:
            target.check(tables)

    def figures(self, vectors: Sequence[Floats], seeds: Sequence[int]) -> Floats:
        """[vector, target]: the means over the seeds."""
        jobs = [(vector, seed) for vector in vectors for seed in seeds]
        self.count += len(jobs)
        pool = ThreadPoolExecutor(self._workers)
        try:
            found = list(pool.map(lambda job: self._figures(*job), jobs))
        finally:
            pool.shutdown(cancel_futures=True)
        return np.asarray(np.reshape(found, (len(vectors), len(seeds), -1)).mean(axis=1))

    def _figures(self, vector: Floats, seed: int) -> list[float]:
        tables = self._tables(vector, seed)
        return [target.measure(tables) for target in self._targets]

    def _tables(self, vector: Floats, seed: int) -> dict[str, Cube]:
        settings = self._settings.changed(self._parameters.values(vector))
        return self._stage.tables(settings, seed, self._threads)
