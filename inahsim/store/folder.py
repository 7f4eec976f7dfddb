"""An output folder while a run holds it.

Each finished replicate goes into a file of its own under `.inahsim/`. When the run ends, these are
gathered into a new `results.h5`, which replaces the old one in one step; only then are they
deleted. So at every moment each finished replicate is in one place or both.
"""

import contextlib
import shutil
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from inahsim.disk import atomic, hdf
from inahsim.errors import InputWarning
from inahsim.store import additions, archive, counts, histories, metadata, paths, reports, summaries
from inahsim.store.names import file_key
from inahsim.store.replicate import Replicate, read_replicate, unpack
from inahsim.tables.extras import HISTORY, Extras, is_extra

Summarise = Callable[[metadata.CaseRecord, Iterator[Replicate]], summaries.CaseTables]

_CASE_FILE = "case.h5"
_CASE_KIND = "case"


class Folder:
    """Make one only while holding the folder's lock."""

    def __init__(self, path: Path, kind: str = archive.KIND) -> None:
        self.kind = kind
        self.path = path
        self._archive: archive.Archive | None = None
        self._records: dict[str, metadata.CaseRecord] = {}
        # For each replicate in a file of its own, the counts that it has for tables on request.
        self._waiting: dict[str, dict[int, set[str]]] = {}
        self._added: set[tuple[str, int]] = set()  # those of them that this run made
        self._read()

    @property
    def cases(self) -> dict[str, metadata.CaseRecord]:
        """The cases that have a replicate stored. Those in `results.h5` come first."""
        return {name: record for name, record in self._records.items() if self.seeds(name)}

    @property
    def table_names(self) -> set[str]:
        """Those in `results.h5`."""
        stored = self._archive.cases.values() if self._archive else ()
        return {name for case in stored for name in case.tables.summaries}

    def seeds(self, case: str) -> set[int]:
        return {*self._waiting.get(case, ()), *self._gathered(case)}

    def lacking(self, case: str) -> set[int]:
        """The stored seeds that lack the counts of some table of the case."""
        if case not in self._records:
            return set()
        wanted = additions.extras_of(self._records[case]).counts_names
        return {seed for seed, held in self._held(case).items() if not wanted <= held}

    def ask_for(self, case: str, extras: Extras, dropped: Sequence[str]) -> None:
        """Add to a stored case's tables. It is for `gather` to write those that every seed has."""
        if record := self._records.get(case):
            extras = extras.over(additions.extras_of(record), dropped)
            self._records[case] = additions.with_extras(record, extras)

    def record(self, case: str) -> metadata.CaseRecord | None:
        return self._records.get(case)

    def rates(self, case: str) -> dict[str, NDArray[Any]]:
        with self._case_group(case) as group:
            return metadata.read_rates(group)

    def new_key(self, case: str) -> str:
        # Snapshots that no record accounts for belong to other settings: keep out of their folders.
        taken = [record.key for record in self._records.values()]
        for kind in (paths.SNAPSHOTS, paths.HISTORIES):
            taken += [path.name for path in (self.path / kind).glob("*")]
        return file_key(case, taken)

    def add_case(self, record: metadata.CaseRecord, rates: dict[str, NDArray[Any]]) -> None:
        work = paths.case_work(self.path, record.key)
        shutil.rmtree(work, ignore_errors=True)
        work.mkdir(parents=True)
        with hdf.writing(work / _CASE_FILE, _CASE_KIND) as file:
            metadata.write_case(file, record)
            metadata.write_rates(file, rates)
        self._records[record.name] = record

    def forget(self, case: str) -> None:
        """Drop a case that was begun but has no replicate, with its checkpoints."""
        shutil.rmtree(paths.case_work(self.path, self._records.pop(case).key))

    def add_replicate(self, case: str, seed: int, packed: bytes) -> None:
        """Store a replicate for good. Threads may call this at the same time."""
        path = self._path(case, seed)
        chunks = unpack(packed, path).chunks
        if histories.SAMPLE in chunks:
            histories.keep(paths.histories(self.path, self._records[case].key, seed), chunks)
        if self._is_new(case, seed, chunks):
            path.parent.mkdir(parents=True, exist_ok=True)
            atomic.write_bytes(path, packed)
            self._waiting.setdefault(case, {})[seed] = set(filter(is_extra, chunks))
            self._added.add((case, seed))

    def gather(
        self, run: metadata.RunRecord, order: Sequence[str], summarise: Summarise
    ) -> archive.Archive:
        """Write `results.h5` with all the replicates stored so far, its cases in `order`."""
        for case in order:
            extras = additions.extras_of(record := self._records[case])
            if (whole := extras.within(set.intersection(*self._held(case).values()))) != extras:
                self._records[case] = additions.with_extras(record, whole)
                self._added.clear()
        old = self._archive
        same = old and old.run.wording == run.wording and list(old.cases) == list(order)
        if old and same and all(map(self._is_unchanged, order)):
            return old
        with hdf.writing(self.path / archive.FILE_NAME, self.kind) as file:
            metadata.write_run(file, run)
            parent = file.create_group("cases")
            hdf.set_json(parent, "names", list(order))
            for number, case in enumerate(order):
                self._write_case(parent, str(number), case, summarise)
            # A report of fewer replicates must not outlast them, whether or not a new one follows.
            reports.remove(self.path)
        for case, seeds in self._waiting.items():
            for seed in seeds:
                self._path(case, seed).unlink()
        self._waiting.clear()
        self._archive = archive.read_archive(self.path / archive.FILE_NAME)
        self._tidy()
        return self._archive

    def _write_case(self, parent: h5py.Group, name: str, case: str, summarise: Summarise) -> None:
        with self._case_group(case) as source:
            if self._is_unchanged(case):
                parent.copy(source, name)
                return
            group = parent.create_group(name)
            group.copy(source["rates"], "rates")
        seeds = sorted(self.seeds(case))
        metadata.write_case(group, self._records[case])
        hdf.set_array(group, "seeds", np.array(seeds, dtype=np.int64))
        writer = counts.CountsWriter(group.create_group("counts"), len(seeds))
        tables = summarise(self._records[case], self._copied(case, seeds, writer))
        summaries.write_tables(group, tables)

    def _copied(
        self, case: str, seeds: list[int], writer: counts.CountsWriter
    ) -> Iterator[Replicate]:
        """The replicates in seed order, each written as it passes, so that memory holds one."""
        gathered, waiting = self._gathered(case), self._waiting.get(case, {})
        wanted = additions.extras_of(self._records[case]).counts_names
        older = (
            self._archive.rows(case, gathered, counts.read_chunks) if self._archive else iter(())
        )
        for seed in seeds:
            if seed not in waiting:
                replicate = Replicate(next(older))
            else:
                replicate = read_replicate(self._path(case, seed))
                if seed in gathered:
                    what = f"seed {seed} of case {case!r}"
                    replicate = additions.joined(Replicate(next(older)), replicate, what)
            current = (case, seed) in self._added or not (wanted or waiting.get(seed))
            replicate = additions.keeping(replicate, wanted, values=current)
            writer.append(replicate.chunks)
            yield replicate

    def _held(self, case: str) -> dict[int, set[str]]:
        """For each stored seed, its counts for tables on request."""
        held = dict.fromkeys(self._gathered(case), self._gathered_extras(case))
        waiting = self._waiting.get(case, {})
        return held | {seed: names.union(held.get(seed, ())) for seed, names in waiting.items()}

    def _gathered_extras(self, case: str) -> set[str]:
        stored = self._archive.cases.get(case) if self._archive else None
        return additions.extras_of(stored.record).counts_names if stored else set()

    def _is_new(self, case: str, seed: int, names: Iterable[str]) -> bool:
        if seed not in self._gathered(case):
            return True
        extra = {name for name in names if is_extra(name) and not name.startswith(HISTORY)}
        return not extra <= self._gathered_extras(case)

    def _is_unchanged(self, case: str) -> bool:
        stored = self._archive.cases.get(case) if self._archive else None
        same = stored is not None and stored.record.layout == self._records[case].layout
        return same and not self._waiting.get(case)

    def _gathered(self, case: str) -> list[int]:
        stored = self._archive.cases.get(case) if self._archive else None
        return stored.seeds if stored else []

    @contextlib.contextmanager
    def _case_group(self, case: str) -> Iterator[h5py.Group]:
        if self._gathered(case):
            with hdf.reading(self.path / archive.FILE_NAME, self.kind) as file:
                yield archive.find_case(file, case)
        else:
            work = paths.case_work(self.path, self._records[case].key)
            with hdf.reading(work / _CASE_FILE, _CASE_KIND) as file:
                yield file

    def _path(self, case: str, seed: int) -> Path:
        return paths.replicate(self.path, self._records[case].key, seed)

    def _read(self) -> None:
        if (path := self.path / archive.FILE_NAME).exists():
            self._archive = archive.read_archive(path)
            hdf.verify(path, self.kind)  # no work must be added to a damaged file
            self._records = {name: case.record for name, case in self._archive.cases.items()}
        for path in sorted(paths.case_work(self.path).glob(f"*/{_CASE_FILE}")):
            with _or_discard(path), hdf.reading(path, _CASE_KIND) as file:
                metadata.read_rates(file)
                record = metadata.read_case(file)
                self._records.setdefault(record.name, record)
        for case, record in self._records.items():
            for seed, path in paths.replicates(self.path, record.key).items():
                with _or_discard(path):
                    names = set(filter(is_extra, read_replicate(path).chunks))
                    if self._is_new(case, seed, names):
                        self._waiting.setdefault(case, {})[seed] = names
                    else:
                        path.unlink()

    def _tidy(self) -> None:
        for case in self.cases:
            work = paths.case_work(self.path, self._records[case].key)
            (work / _CASE_FILE).unlink(missing_ok=True)
            # Checkpoints of replicates that are still unfinished stay.
            with contextlib.suppress(OSError):
                work.rmdir()


@contextlib.contextmanager
def _or_discard(path: Path) -> Iterator[None]:
    """Unfinished work that is damaged can simply be done again."""
    try:
        yield
    except hdf.DamagedFileError:
        warnings.warn(f"{path} is damaged; its work will be done again", InputWarning, stacklevel=1)
        path.unlink()
