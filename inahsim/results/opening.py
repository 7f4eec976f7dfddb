"""The results in an output folder."""

import copy
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, Self

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.results.histories import Histories
from inahsim.results.holdings import Holdings, check_known, regions_of
from inahsim.results.moments import key_columns, tidy
from inahsim.results.pairing import paired_difference
from inahsim.results.regions import BY_REGION, find_region
from inahsim.store import archive, paths
from inahsim.store.additions import read_layout
from inahsim.store.counts import read_counts
from inahsim.store.histories import read_histories
from inahsim.store.metadata import CaseRecord
from inahsim.store.summaries import INDICATORS
from inahsim.tables import Cube
from inahsim.tables.catalogue import TABLES, Entry, describe

if TYPE_CHECKING:
    from inahsim.population.snapshot import Snapshot

DIFFERENCES: Final = "differences"


class Results(Holdings):
    """The tables of a run, and what it was run with. Get one from `run` or `open_results`."""

    def __init__(self, stored: archive.Archive, region: str | None = None) -> None:
        super().__init__(stored, region)
        self._tables: dict[str, pd.DataFrame] = {}
        self.kind: str = stored.kind  # "results", "forecast" or "sensitivity"
        self.folder: Path = stored.path.parent
        self.run_name: str = stored.run.name
        self.title: str = stored.run.title
        self.version: str = stored.run.version
        self.command: str = stored.run.command
        self.cases: list[str] = list(self._cases)
        self.seeds: dict[str, list[int]] = {
            name: list(case.seeds) for name, case in self._cases.items()
        }
        self.region_name: str | None = region  # None for the whole run

    def __repr__(self) -> str:
        cases = ", ".join(f"{name!r}: {len(seeds)}" for name, seeds in self.seeds.items())
        whose = f"{self._region} in {self.run_name}" if self._region else self.run_name
        return f"<{type(self).__name__} of {whose} in {self.folder}; seeds by case: {cases}>"

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.table(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.table_names)

    @property
    def table_names(self) -> list[str]:
        """The tables that have rows: `differences` is among them from two cases on."""
        names = self._case_tables()
        return [*names, DIFFERENCES] if len(self.cases) > 1 else names

    @property
    def regions(self) -> list[str]:
        """The names of the regions, in the order of the input; none in a run without regions."""
        cases = () if self._region else self._cases.values()
        return list(dict.fromkeys(name for case in cases for name in regions_of(case)))

    def region(self, name: str) -> Self:
        """One region's results: its part of each table by region, under the table's plain name.

        A prefecture may be written Akita, 秋田県 or 秋田. Tables of the nation alone are left out.
        """
        if not (known := self._whole().regions):
            raise InputError(
                f"the run in {self.folder} has no regions; leave out --region, "
                "or use a run that has some, such as prefectures-2020"
            )
        return type(self)(self._archive, find_region(name, known))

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
            keys = key_columns(case, {"seed": (*stored.seeds,)} | self._axes(case, name))
            values = [each.ravel() for each in self._values(case, name, stored.seeds)]
            frames.append(pd.DataFrame({**keys, "value": np.concatenate(values)}))
        return pd.concat(frames, ignore_index=True)

    def describe(self, name: str) -> Entry:
        """A table's `dimensions`, and the `unit` of each of its items."""
        check_known("table", name, [*self._case_tables(), DIFFERENCES])
        name = INDICATORS if name == DIFFERENCES else name
        case, stored = next(iter(self._having(name).items()))
        if derived := self._derived[case].get(name):
            return derived.entry
        return TABLES.get(name) or describe(name, read_layout(stored.record.layout))

    def histories(self, case: str | None = None, seed: int = 1) -> Histories:
        """The lives of one replicate's sample of people, if the run stored them."""
        record = self._of_whole("histories", case)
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
        """How many simulated people a case's first replicate started with.

        A region has its mean share of them.
        """
        case, seeds = self.cases[0] if case is None else case, self._case(case).seeds[:1]
        (people,) = self._archive.rows(
            case,
            seeds,
            lambda stacks, row: read_counts({"people": stacks["people"]}, row)["people"],
        )
        if not self._region:
            return int(people[0].sum())
        by_region = self._case(case).tables.summaries["population" + BY_REGION]
        start = Cube(by_region.axes, by_region.mean)
        own = start.pick(region=self._region, item="population_m")[0]
        return round(float(people[0].sum() * own / start.pick(item="population_m")[0].sum()))

    def initial_population(self, case: str | None = None) -> pd.DataFrame:
        """The builder's targets against the result of each of its steps."""
        return self._of_whole("the builder's report", case).initial_population.copy()

    def implied(self, case: str | None = None) -> pd.DataFrame:
        """What the rates imply each year: TFR, life expectancy, age at marriage, migration."""
        return self._of_whole("what the rates imply", case).implied.copy()

    def population(self, year: int, case: str | None = None, seed: int = 1) -> "Snapshot":
        """The whole population of one replicate, in a year that the run took a snapshot of."""
        from inahsim.population.snapshot import load_population

        record = self._of_whole("a snapshot", case)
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
        frames = [tidy(case, self._summary(case, name)) for case in self._having(name)]
        return pd.concat(frames, ignore_index=True)

    def _differences(self, name: str, reference: str, precision: float | None) -> pd.DataFrame:
        check_known("table", name, self._names(reference))
        cases = self._having(name)
        base = cases.pop(reference)
        base_axes = self._axes(reference, name)
        frames = []
        for case, stored in cases.items():
            seeds = sorted(set(stored.seeds) & set(base.seeds))
            values = self._values(case, name, seeds), self._values(reference, name, seeds)
            axes = self._axes(case, name), base_axes
            frames.append(paired_difference(case, axes, zip(*values, strict=True), precision))
        if not frames:
            return paired_difference(reference, (base_axes, base_axes), [], precision).iloc[:0]
        return pd.concat(frames, ignore_index=True)

    def _whole(self) -> Self:
        """The results of the whole run, of which these may be one region's."""
        return type(self)(self._archive) if self._region else self

    def _of_whole(self, what: str, case: str | None) -> CaseRecord:
        if self._region:
            raise InputError(
                f"{what} cannot be had for {self._region} alone; use the results of the whole run"
            )
        return self._case(case).record
