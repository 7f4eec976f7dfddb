"""A stored population, as DataFrames."""

from pathlib import Path

from inahsim.population.snapshot_file import read_block, read_description


class Snapshot:
    def __init__(self, path: Path) -> None:
        self._description, records = read_description(path)
        self._blocks = [read_block(path, number) for number in range(len(records))]


def load_population(path: str | Path) -> Snapshot:
    return Snapshot(Path(path))
