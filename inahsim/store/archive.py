"""Reading `results.h5`. Its layout is described in docs/reference/results.md."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Final, TypeVar

import h5py

from inahsim.disk import hdf
from inahsim.errors import InputError
from inahsim.store import kinds, metadata, summaries

FILE_NAME: Final = "results.h5"
KIND: Final = kinds.RESULTS

Row = TypeVar("Row")


@dataclass(frozen=True)
class StoredCase:
    record: metadata.CaseRecord
    seeds: list[int]
    tables: summaries.CaseTables


@dataclass(frozen=True)
class Archive:
    path: Path
    run: metadata.RunRecord
    cases: dict[str, StoredCase]
    kind: str = KIND

    def rows(
        self, case: str, seeds: Sequence[int], read: Callable[[dict[str, h5py.Dataset], int], Row]
    ) -> Iterator[Row]:
        """The given replicates one at a time, by `read_counts` or `read_chunks`."""
        if not seeds:
            return
        record = self.cases[case].record
        with hdf.reading(self.path, self.kind) as file:
            # A later run may have extended the file, so find the case and the rows afresh.
            group = find_case(file, record.name)
            if group is None or metadata.read_case(group).inputs != record.inputs:
                raise InputError(f"{self.path} has been replaced; open the results again")
            rows = {seed: row for row, seed in enumerate(group["seeds"][()].tolist())}
            stacks = hdf.datasets(group["counts"])
            for seed in seeds:
                yield read(stacks, rows[seed])


def read_archive(path: Path) -> Archive:
    """Read all but the counts and the rates."""
    cases, kind = {}, kinds.kind_of_file(path)
    with hdf.reading(path, kind) as file:
        for group in _case_groups(file):
            record = metadata.read_case(group)
            seeds = group["seeds"][()].tolist()
            cases[record.name] = StoredCase(record, seeds, summaries.read_tables(group))
        return Archive(path, metadata.read_run(file), cases, kind)


def find_case(file: h5py.File, name: str) -> h5py.Group | None:
    names = hdf.get_json(file["cases"], "names")
    return file["cases"][str(names.index(name))] if name in names else None


def _case_groups(file: h5py.File) -> list[h5py.Group]:
    names = hdf.get_json(file["cases"], "names")
    return [file["cases"][str(number)] for number in range(len(names))]
