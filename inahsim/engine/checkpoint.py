"""Saves a long replicate's work now and then, so that it can resume."""

import contextlib
import time
from pathlib import Path
from typing import Final

from inahsim.counting.recorder import Counts
from inahsim.disk import hdf
from inahsim.errors import InputError
from inahsim.population.arrays import Population
from inahsim.population.storage import read_population, write_population

_KIND: Final = "checkpoint"


class Checkpoint:
    """One file: counts so far, with the blocks that they cover or the population they lead to.

    `purpose` says what the work is for. A file written for another purpose, or a damaged one, is
    passed over, since the work can always be done again.
    """

    def __init__(self, path: Path | None, purpose: str, seconds: float) -> None:
        self._path, self._purpose, self._seconds = path, purpose, seconds
        self._saved = time.monotonic()

    def save_if_due(self, counts: Counts, blocks: list[int], pop: Population | None = None) -> None:
        if self._path is None or time.monotonic() - self._saved < self._seconds:
            return
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with hdf.writing(self._path, _KIND) as file:
            hdf.set_text(file, "purpose", self._purpose)
            hdf.set_json(file, "blocks", blocks)
            for name, values in counts.items():
                hdf.set_array(file, f"counts/{name}", values)
            if pop is not None:
                write_population(file.create_group("population"), pop)
        self._saved = time.monotonic()

    def load(self) -> tuple[Counts, list[int], Population | None] | None:
        if self._path is None or not self._path.is_file():
            return None
        with contextlib.suppress(InputError), hdf.reading(self._path, _KIND) as file:
            if hdf.get_text(file, "purpose") == self._purpose:
                counts = {name: data[:] for name, data in hdf.datasets(file["counts"]).items()}
                pop = read_population(file["population"]) if "population" in file else None
                return counts, hdf.get_json(file, "blocks"), pop
        return None
