"""Which tables each case has, stored or derived, and their values replicate by replicate."""

import difflib
from collections.abc import Collection, Iterator, Sequence

from inahsim.errors import InputError
from inahsim.results import one_region
from inahsim.results.derived import Cubes, Derived
from inahsim.results.moments import Moments
from inahsim.results.regional_indicators import INDICATORS_OF_REGIONS, REGIONAL_INDICATORS
from inahsim.results.regions import BY_REGION, REGION
from inahsim.store import archive
from inahsim.store.additions import read_layout
from inahsim.store.counts import read_counts
from inahsim.store.summaries import INDICATORS, Axes, Floats, Summary
from inahsim.tables import tabulate


class Holdings:
    """Those of the whole run, or else of one region in the cases that have it."""

    def __init__(self, stored: archive.Archive, region: str | None) -> None:
        self._archive, self._region = stored, region
        self._cases = {
            name: case
            for name, case in stored.cases.items()
            if region is None or region in regions_of(case)
        }
        self._derived = {name: _derived(case, region) for name, case in self._cases.items()}

    def _case(self, case: str | None) -> archive.StoredCase:
        case = next(iter(self._cases)) if case is None else case
        check_known("case", case, self._cases)
        return self._cases[case]

    def _names(self, case: str) -> list[str]:
        stored = self._case(case).tables.summaries
        return list(dict.fromkeys([*(() if self._region else stored), *self._derived[case]]))

    def _case_tables(self) -> list[str]:
        return list(dict.fromkeys(name for case in self._cases for name in self._names(case)))

    def _having(self, table: str) -> dict[str, archive.StoredCase]:
        return {name: case for name, case in self._cases.items() if table in self._names(name)}

    def _axes(self, case: str, name: str) -> Axes:
        stored = self._case(case).tables.summaries
        derived = self._derived[case].get(name)
        return derived.of(stored).axes if derived else stored[name].axes

    def _summary(self, case: str, name: str) -> Summary:
        stored = self._case(case)
        if (derived := self._derived[case].get(name)) is None:
            return stored.tables.summaries[name]
        if derived.picks:
            return derived.picked(stored.tables.summaries)
        moments = Moments(self._axes(case, name))
        for values in self._values(case, name, stored.seeds):
            moments.add(values)
        return moments.summary()

    def _values(self, case: str, name: str, seeds: Sequence[int]) -> Iterator[Floats]:
        stored = self._case(case)
        if derived := self._derived[case].get(name):
            return (derived.make(each).values for each in self._read(case, derived.sources, seeds))
        if name == INDICATORS:
            rows = dict(zip(stored.seeds, stored.tables.indicators, strict=True))
            return (rows[seed] for seed in seeds)
        return (each[name].values for each in self._read(case, [name], seeds))

    def _read(self, case: str, names: Sequence[str], seeds: Sequence[int]) -> Iterator[Cubes]:
        """At least these stored tables of each replicate."""
        layout = read_layout(self._case(case).record.layout)
        return (tabulate(each, layout) for each in self._archive.rows(case, seeds, read_counts))


def regions_of(case: archive.StoredCase) -> tuple[str, ...]:
    people = case.tables.summaries.get("population" + BY_REGION)
    return people.axes.get(REGION, ()) if people else ()


def _derived(case: archive.StoredCase, region: str | None) -> dict[str, Derived]:
    stored = case.tables.summaries
    if region is not None:
        return one_region.tables_of(region, stored, read_layout(case.record.layout))
    if all(name in stored for name in INDICATORS_OF_REGIONS.sources):
        return {REGIONAL_INDICATORS: INDICATORS_OF_REGIONS}
    return {}


def check_known(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        nearest = difflib.get_close_matches(str(name), known, n=1)
        hint = f"did you mean {nearest[0]!r}? There" if nearest else "there"
        raise InputError(f"the results have no {kind} {name!r}; {hint} are: {', '.join(known)}")
