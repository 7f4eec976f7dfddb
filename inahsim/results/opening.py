"""The results in an output folder."""

import copy
import difflib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.results.histories import Histories
from inahsim.results.moments import key_columns, tidy
from inahsim.results.pairing import paired_difference
from inahsim.store import archive, paths
from inahsim.store.additions import read_layout
from inahsim.store.counts import read_counts
from inahsim.store.histories import read_histories
from inahsim.store.summaries import INDICATORS, Floats
from inahsim.tables import tabulate
from inahsim.tables.catalogue import TABLES, Entry, describe

if TYPE_CHECKING:
    from inahsim.population.snapshot import Snapshot

DIFFERENCES: Final = "differences"


class Results:
    """The tables of a run, and what it was run with. Get one from `run` or `open_results`."""

    def __init__(self, stored: archive.Archive) -> None:
        self._archive = stored
        self._tables: dict[str, pd.DataFrame] = {}
        self.kind: str = stored.kind  # "results", "forecast" or "sensitivity"
        self.folder: Path = stored.path.parent
        self.run_name: str = stored.run.name
        self.title: str = stored.run.title
        self.version: str = stored.run.version
        self.command: str = stored.run.command
        self.cases: list[str] = list(stored.cases)
        self.seeds: dict[str, list[int]] = {
            name: list(case.seeds) for name, case in stored.cases.items()
        }

    def __repr__(self) -> str:
        cases = ", ".join(f"{name!r}: {len(seeds)}" for name, seeds in self.seeds.items())
        return (
            f"<{type(self).__name__} of {self.run_name} in {self.folder}; seeds by case: {cases}>"
        )

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.table(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.table_names)

    @property
    def table_names(self) -> list[str]:
        """The tables that have rows: `differences` is among them from two cases on."""
        names = self._case_tables()
        return [*names, DIFFERENCES] if len(self.cases) > 1 else names

    def table(self, name: str) -> pd.DataFrame:
        """A tidy table over seeds: case, year, dimensions, item, mean, sd, low, high, seeds."""
        check_known("table", name, [*self._case_tables(), DIFFERENCES])
        if name not in self._tables:
            self._tables[name] = self._make_table(name)
        return self._tables[name].copy()

    def has_table(self, name: str) -> bool:
        return name in self._case_tables()

    def estimates(self, name: str, level: int | None = None) -> pd.DataFrame:
        """A table as figures and exports show it, by its columns `mean`, `low` and `high`."""
        if level not in (None, 95):
            raise InputError(f"these intervals are at 95%, not {level}%; leave out --level")
        return self.table(name)

    def replicates(self, name: str) -> pd.DataFrame:
        """A table seed by seed: case, seed, year, dimensions, item, value."""
        check_known("table", name, self._case_tables())
        frames = []
        for case, stored in self._having(name).items():
            keys = key_columns(
                case, {"seed": (*stored.seeds,)} | stored.tables.summaries[name].axes
            )
            values = [each.ravel() for each in self._values(case, name, stored.seeds)]
            frames.append(pd.DataFrame({**keys, "value": np.concatenate(values)}))
        return pd.concat(frames, ignore_index=True)

    def describe(self, name: str) -> Entry:
        """A table's `dimensions`, and the `unit` of each of its items."""
        check_known("table", name, [*self._case_tables(), DIFFERENCES])
        if name in (*TABLES, DIFFERENCES):
            return TABLES.get(name, TABLES[INDICATORS])
        return describe(name, read_layout(next(iter(self._having(name).values())).record.layout))

    def histories(self, case: str | None = None, seed: int = 1) -> Histories:
        """The lives of one replicate's sample of people, if the run stored them."""
        record = self._case(case).record
        path = paths.histories(self.folder, record.key, seed)
        if not path.is_file():
            raise InputError(
                f"{self.folder} has no histories for case {record.name!r}, seed {seed}; "
                "repeat the run with --histories 1000 (in Python, histories=1000)"
            )
        return Histories(read_histories(path), read_layout(record.layout))

    def settings(self, case: str | None = None) -> dict[str, Any]:
        """Every setting of a case (the first by default), by its dotted key."""
        return copy.deepcopy(self._case(case).record.inputs.settings)

    def persons(self, case: str | None = None) -> int:
        """How many simulated people a case's first replicate started with."""
        stored = self._case(case)
        (people,) = self._archive.rows(
            self.cases[0] if case is None else case,
            stored.seeds[:1],
            lambda stacks, row: read_counts({"people": stacks["people"]}, row)["people"],
        )
        return int(people[0].sum())

    def initial_population(self, case: str | None = None) -> pd.DataFrame:
        """The builder's targets against the result of each of its steps."""
        return self._case(case).record.initial_population.copy()

    def implied(self, case: str | None = None) -> pd.DataFrame:
        """What the rates imply each year: TFR, life expectancy, age at marriage, migration."""
        return self._case(case).record.implied.copy()

    def population(self, year: int, case: str | None = None, seed: int = 1) -> "Snapshot":
        """The whole population of one replicate, in a year that the run took a snapshot of."""
        from inahsim.population.snapshot import load_population

        record = self._case(case).record
        path = paths.snapshot(self.folder, record.key, seed, year)
        if not path.is_file():
            raise InputError(
                f"{self.folder} has no snapshot of {year} for case {record.name!r}, seed {seed}; "
                f"repeat the run with --snapshot {year} (in Python, snapshots=[{year}])"
            )
        return load_population(path)

    def _make_table(self, name: str) -> pd.DataFrame:
        if name == DIFFERENCES:
            frame = self._differences(INDICATORS, self.cases[0], None)
            return frame.drop(columns=["precision", "variance_ratio"])
        cases = self._having(name).items()
        frames = [tidy(case, stored.tables.summaries[name]) for case, stored in cases]
        return pd.concat(frames, ignore_index=True)

    def _differences(self, name: str, reference: str, precision: float | None) -> pd.DataFrame:
        check_known("table", name, self._case(reference).tables.summaries)
        cases = self._having(name)
        base = cases.pop(reference)
        base_axes = base.tables.summaries[name].axes
        frames = []
        for case, stored in cases.items():
            seeds = sorted(set(stored.seeds) & set(base.seeds))
            values = self._values(case, name, seeds), self._values(reference, name, seeds)
            axes = stored.tables.summaries[name].axes, base_axes
            frames.append(paired_difference(case, axes, zip(*values, strict=True), precision))
        if not frames:
            return paired_difference(reference, (base_axes, base_axes), [], precision).iloc[:0]
        return pd.concat(frames, ignore_index=True)

    def _values(self, case: str, name: str, seeds: Sequence[int]) -> Iterator[Floats]:
        stored = self._case(case)
        if name == INDICATORS:
            rows = dict(zip(stored.seeds, stored.tables.indicators, strict=True))
            return (rows[seed] for seed in seeds)
        layout = read_layout(stored.record.layout)
        replicates = self._archive.rows(case, seeds, read_counts)
        return (tabulate(each, layout)[name].values for each in replicates)

    def _case(self, case: str | None) -> archive.StoredCase:
        case = self.cases[0] if case is None else case
        check_known("case", case, self._archive.cases)
        return self._archive.cases[case]

    def _case_tables(self) -> list[str]:
        cases = self._archive.cases.values()
        return list(dict.fromkeys(name for case in cases for name in case.tables.summaries))

    def _having(self, table: str) -> dict[str, archive.StoredCase]:
        cases = self._archive.cases.items()
        return {name: case for name, case in cases if table in case.tables.summaries}


def check_known(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        nearest = difflib.get_close_matches(str(name), known, n=1)
        hint = f"did you mean {nearest[0]!r}? There" if nearest else "there"
        raise InputError(f"the results have no {kind} {name!r}; {hint} are: {', '.join(known)}")
