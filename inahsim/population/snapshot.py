"""A stored population, as DataFrames."""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Final, Literal, TextIO

import numpy as np
import pandas as pd

from inahsim import limits
from inahsim.disk.atomic import replacing
from inahsim.errors import InputError
from inahsim.population import kin_questions
from inahsim.population.frames import Block, Ints
from inahsim.population.invariants import find_faults
from inahsim.population.kin_questions import Ids
from inahsim.population.kinship import RELATIONS
from inahsim.population.snapshot_file import Sizes, check_target, read_block, read_description

Table = Literal["people", "couples", "households"]

# For each person record of the block in hand: its arrays, and the work on them.
_WORKING_BYTES: Final = 400
_BY_BLOCK: Final = "work through `snapshot.blocks()` one at a time"


class Snapshot:
    """Everyone in one year of one replicate. The file is read when asked, a block at a time."""

    def __init__(self, path: Path) -> None:
        self._description, self._sizes = read_description(path)
        self.path = path.absolute()
        self._stamp = self._file_stamp()
        self._before = np.cumsum([(0, 0, 0), *self._sizes], axis=0)
        self._numbers = range(len(self._sizes))

    def __repr__(self) -> str:
        records = sum(self._sizes[number].people for number in self._numbers)
        return f"<Snapshot of {self.year} in {self.path.name}: {records:,} person records>"

    @property
    def year(self) -> int:
        return self._description.year

    def blocks(self) -> list["Snapshot"]:
        """Each marriage market alone, with the same ids. No link leads out of one."""
        parts = [copy.copy(self) for _ in self._numbers]
        for number, part in zip(self._numbers, parts, strict=True):
            part._numbers = range(number, number + 1)
        return parts

    def people(self, *, dead: bool = False) -> pd.DataFrame:
        """The living. `dead` adds those, dead or gone abroad, who are kept to link kin."""
        return self._joined("the people", lambda block: block.people(dead=dead))

    def couples(self, *, former: bool = False) -> pd.DataFrame:
        """Married couples. `former` adds the past unions that are kept to link kin."""
        return self._joined("the couples", lambda block: block.couples(former=former))

    def households(self) -> pd.DataFrame:
        """Private households. Institutions are not households."""
        return self._joined("the households", Block.households)

    def kin(self, relation: str, ids: Ids = None, *, dead: bool = False) -> pd.DataFrame:
        """Pairs of `id` and living `relative`, such as "cousins", for all the living or `ids`.

        `dead` adds the relatives who are dead or abroad, as far as their records are kept.
        """
        name, chosen = kin_questions.relation_named(relation), self._ids(ids)
        return self._joined(
            f"the {name}", lambda block: kin_questions.pairs(block, name, chosen, dead=dead), chosen
        )

    def count_kin(
        self,
        relations: str | Iterable[str] | None = None,
        ids: Ids = None,
        *,
        partial: bool = False,
    ) -> pd.DataFrame:
        """Numbers of living kin: a column for each relation (all by default), a row for each `id`.

        A count is missing where some such kin are unknown, as an immigrant's are. `partial` counts
        the known ones there too.
        """
        asked = [relations] if isinstance(relations, str) else relations
        names = list(RELATIONS if asked is None else map(kin_questions.relation_named, asked))
        chosen = self._ids(ids)
        return self._joined(
            "the counts of kin",
            lambda block: kin_questions.counts(block, names, chosen, partial=partial),
            chosen,
        )

    def check(self) -> None:
        """Test every invariant of the population. Raises InputError naming those that fail."""
        for number in self._numbers:
            if faults := find_faults(self._block(number).pop):
                raise InputError(
                    f"{self.path.name}, block {number}, is not a sound population: "
                    f"{'; '.join(faults)}; restore the file or make it again"
                )

    def to_csv(
        self, path: str | Path | TextIO, *, table: Table = "people", overwrite: bool = False
    ) -> None:
        """Write a table of any size. That of people holds every link, and can start a run."""
        if table not in _CSV_TABLES:
            raise InputError(f"a snapshot has no table {table!r}; use {', '.join(_CSV_TABLES)}")
        if not isinstance(path, str | Path):
            return self._write(path, table)
        check_target(Path(path), overwrite=overwrite, inputs=[self.path])
        # Without the mark, Excel takes UTF-8 for the local code page.
        is_plain = repr(self._description).isascii()
        with (
            replacing(Path(path)) as partial,
            partial.open("w", encoding="utf-8" if is_plain else "utf-8-sig", newline="") as file,
        ):
            return self._write(file, table)

    def _write(self, file: TextIO, table: Table) -> None:
        for number in self._numbers:
            frame = _CSV_TABLES[table](self._block(number))
            frame.to_csv(file, index=False, header=number == self._numbers[0], lineterminator="\n")

    def _ids(self, ids: Ids) -> Ints | None:
        first, last = self._before[[self._numbers.start, self._numbers.stop], 0].tolist()
        return kin_questions.checked_ids(ids, first + 1, last)

    def _joined(
        self, what: str, make: Callable[[Block], pd.DataFrame], ids: Ints | None = None
    ) -> pd.DataFrame:
        numbers: Sequence[int] = self._numbers
        if ids is not None:
            numbers = np.unique(np.searchsorted(self._before[1:, 0], ids)).tolist() or numbers[:1]
        frames: Iterator[pd.DataFrame] = (make(self._block(number)) for number in numbers)
        first = next(frames)
        if len(numbers) == 1:
            return first
        # Blocks are alike in size. Joining them holds each row twice.
        needed = 2 * len(numbers) * int(first.memory_usage().sum())
        limits.require_memory(needed, f"a table of {what} in {self.path.name}", remedy=_BY_BLOCK)
        return pd.concat([first, *frames], ignore_index=True)

    def _block(self, number: int) -> Block:
        if self._file_stamp() != self._stamp:
            raise InputError(f"{self.path} has changed or gone since it was loaded; load it again")
        needed = self._sizes[number].people * _WORKING_BYTES
        limits.require_memory(needed, f"a block of {self.path.name}")
        before = Sizes(*self._before[number].tolist())
        return Block(read_block(self.path, number), self._description, before)

    def _file_stamp(self) -> tuple[int, int] | None:
        found = self.path.stat() if self.path.exists() else None
        return (found.st_size, found.st_mtime_ns) if found else None


def _person_records(block: Block) -> pd.DataFrame:
    # A spreadsheet would round the keys. A parent who is missing here is truly unknown.
    frame = block.people(dead=True, prefixed=True).drop(columns="key")
    return frame.assign(impute_kin=False)


_CSV_TABLES: Final[dict[str, Callable[[Block], pd.DataFrame]]] = {
    "people": _person_records,
    "couples": lambda block: block.couples(former=True),
    "households": Block.households,
}


def load_population(path: str | Path) -> Snapshot:
    """Open a file that `inahsim run --snapshot` or `inahsim initpop` wrote."""
    return Snapshot(Path(path))
