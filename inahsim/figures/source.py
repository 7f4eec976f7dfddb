"""The part of a run that the charts show: its tables as arrays, for chosen cases and years."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.export.drawn import covered
from inahsim.export.selection import Names, Years, choose_names, choose_years
from inahsim.figures.chart import Values
from inahsim.figures.scales import round_years
from inahsim.figures.words import Words
from inahsim.results.drawn import Drawn
from inahsim.results.labelling import labelled

if TYPE_CHECKING:
    from inahsim.results import Results

_MOST_PERIODS: Final = 6


class Cells(NamedTuple):
    """Part of a table as matrices. `held` tells an undefined value from one never tabulated."""

    mean: Values
    low: Values
    high: Values
    held: NDArray[np.bool_]

    def times(self, scale: float) -> "Cells":
        return Cells(scale * self.mean, scale * self.low, scale * self.high, self.held)


def opened(results: "Results | str | Path") -> "Results":
    if not isinstance(results, str | Path):
        return results
    from inahsim.results import open_results

    return open_results(results)


def first_age(group: str) -> int:
    return int(group.rstrip("+").partition("-")[0])


class Source:
    """`cases` are those that are compared, and `portrayed` those that get charts of their own.

    Cases go by their labels here, and `names` gives the name of each.
    """

    def __init__(
        self,
        results: "Results",
        *,
        cases: Names = None,
        years: Years = None,
        lang: str = "en",
    ) -> None:
        self.words = Words("inahsim.figures", lang, results.kind)
        self.results, labels = labelled(results, lang)
        self.names = {label: name for name, label in labels.items()}
        self.cases = [labels[case] for case in choose_names("case", cases, results.cases)]
        self.portrayed = self.cases if cases else self.cases[:1]
        self.reference = self.results.cases[0]
        self._tables: dict[str, pd.DataFrame] = {}
        held = self.years("summary", self.cases)
        self._years = [] if years is None else choose_years(years, held, held)

    def table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = self.results.estimates(name)
        return self._tables[name]

    def years(self, table: str, cases: Sequence[str]) -> list[int]:
        """Every year that the table holds for any of these cases."""
        frame = self.table(table)
        return sorted(int(year) for year in frame["year"][frame["case"].isin(cases)].unique())

    def ages(self, table: str) -> list[str]:
        """The table's age groups, youngest first, without their total."""
        groups = (str(age) for age in self.table(table)["age"].unique() if age != "all")
        return sorted(groups, key=first_age)

    def spaced_years(self, cases: Sequence[str]) -> list[int]:
        """The chosen years, or else the first, the last and round years between them."""
        held = self.years("summary", cases)
        if self._years:
            return [year for year in self._years if year in held]
        wanted = {held[0], held[-1], *round_years(held[0], held[-1], _MOST_PERIODS)}
        return [year for year in held if year in wanted]

    def three_years(self, case: str) -> list[int]:
        """The chosen years, or else the first, a middle one and the last."""
        years = self.spaced_years([case])
        if self._years or len(years) <= 3:
            return years
        return [years[0], years[(len(years) - 1) // 2], years[-1]]

    def last_years(self, table: str, cases: Sequence[str]) -> list[int]:
        """The chosen years, or else the last that the table holds for the most cases."""
        if self._years:
            return self._years
        frame = self.table(table)
        counts = frame[frame["case"].isin(cases)].groupby("year")["case"].nunique()
        return [int(year) for year in counts.index[counts == counts.max()][-1:]]

    def cells(
        self,
        table: str,
        down: tuple[str, Sequence[Any]],
        across: tuple[str, Sequence[Any]],
        **fixed: str | int,
    ) -> Cells:
        """One column's values down, another's across, and the remaining columns fixed."""
        frame = self.table(table)
        for column, value in fixed.items():
            frame = frame[frame[column] == value]
        rows, columns = (
            pd.Index(values).get_indexer(pd.Index(frame[name])) for name, values in (down, across)
        )
        wanted = (rows >= 0) & (columns >= 0)
        place = rows[wanted], columns[wanted]
        held = np.zeros((len(down[1]), len(across[1])), dtype=np.bool_)
        held[place] = True
        mean, low, high = np.full((3, *held.shape), np.nan)
        for name, matrix in (("mean", mean), ("low", low), ("high", high)):
            matrix[place] = frame[name].to_numpy(dtype=float, na_value=np.nan)[wanted]
        return Cells(mean, low, high, held)

    def seeds_note(
        self, cases: Sequence[str], interval: str | None = None, *, paired: bool = False
    ) -> str:
        """A sentence on how many seeds stand behind a chart, and on its bands or whiskers."""
        base = set(self.results.seeds[self.reference])
        used = (set(self.results.seeds[case]) for case in cases)
        counts = sorted({len(own & base if paired else own) for own in used})
        if counts in ([], [1]):
            return self.words("one_seed")
        seeds = str(counts[0]) if len(counts) == 1 else f"{counts[0]}–{counts[-1]}"
        means = self.words("means", seeds=seeds)
        if not interval:
            return means
        sources = self.covered([self.reference, *cases] if paired else cases)
        return self.words.join(means, self.words(interval, sources=sources))

    def covered(self, cases: Sequence[str]) -> str:
        """The sources of uncertainty in these cases' draws, if they have any."""
        drawn = self.results
        return covered(drawn, cases, self.words.lang) if isinstance(drawn, Drawn) else ""
