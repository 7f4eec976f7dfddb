"""A forecast's results: quantiles over its draws, and the chances of what a user asks about."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.results.drawn import Drawn, blocks
from inahsim.results.holdings import check_known
from inahsim.results.moments import key_columns
from inahsim.results.opening import DIFFERENCES
from inahsim.results.pairing import cells_of, shared_axes
from inahsim.store.draws import DRAWN
from inahsim.store.summaries import INDICATORS, Axes, Floats

QUANTILES: Final = {"p2.5": 0.025, "p10": 0.1, "p50": 0.5, "p90": 0.9, "p97.5": 0.975}
# The bounds of each interval, by its percent.
LEVELS: Final = {80: ("p10", "p90"), 95: ("p2.5", "p97.5")}
USUAL_LEVEL: Final = 80
POSITIVE: Final = "probability_positive"

# A table's axes, its number of draws, and its values in each.
Sample = tuple[Axes, int, Iterator[Floats]]
Statistics = Callable[[Floats], dict[str, Floats]]


class Forecast(Drawn):
    """The tables of a forecast. Get one from `forecast` or `open_results`.

    `seeds` holds the numbers of each case's draws.
    """

    @property
    def table_names(self) -> list[str]:
        """As for a run. The table `drawn_settings`, of the inputs, is there besides."""
        return [name for name in super().table_names if name != DRAWN]

    def table(self, name: str) -> pd.DataFrame:
        """Quantiles: case, year, dimensions, item, p2.5, p10, p50, p90, p97.5, draws."""
        return super().table(name)

    def estimates(self, name: str, level: int | None = None) -> pd.DataFrame:
        """The table with the median as `mean`, and the 80% or 95% interval as `low` and `high`."""
        if (level := level or USUAL_LEVEL) not in LEVELS:
            raise InputError(f"--level must be {' or '.join(map(str, LEVELS))}, not {level}")
        table, (low, high) = self.table(name), LEVELS[level]
        return table.assign(mean=table["p50"], low=table[low], high=table[high])

    def draws(self, name: str) -> pd.DataFrame:
        """A table draw by draw: case, draw, year, dimensions, item, value."""
        return self.replicates(name).rename(columns={"seed": "draw"})

    def probability(
        self,
        item: str,
        *,
        above: float | None = None,
        below: float | None = None,
        table: str = INDICATORS,
        where: Mapping[str, object] | None = None,
        reference: str | None = None,
    ) -> pd.DataFrame:
        """The share of draws in which an item lies above a threshold, below one, or between two.

        `where` picks rows, as {"year": 2040, "sex": "female"}. With `reference`, it is each other
        case minus that one which is tested. `error` is the share's standard error.
        """
        lower, upper = _thresholds(above, below)

        def shares(values: Floats) -> dict[str, Floats]:
            share = _share((lower < values) & (values < upper), values)
            count = np.maximum(np.isfinite(values).sum(axis=0), 1)
            return {"probability": share, "error": np.sqrt(share * (1 - share) / count)}

        frame = self._over_draws(table, reference, shares)
        keys = list(frame.columns[: list(frame.columns).index("item")])
        for column in where or {}:
            check_known("dimension", column, keys)
        for column, value in {"item": item, **(where or {})}.items():
            check_known(column, str(value), frame[column].astype(str).unique().tolist())
            frame = frame[frame[column].astype(str) == str(value)]
        return frame.reset_index(drop=True)

    def _make_table(self, name: str) -> pd.DataFrame:
        if name != DIFFERENCES:
            return self._over_draws(name, None, _quantiles)
        if len(self.cases) > 1:
            return self._differences(INDICATORS, self.cases[0], None)
        return self.table(INDICATORS).iloc[:0].assign(**{POSITIVE: 0.0})

    def _differences(self, name: str, reference: str, precision: float | None) -> pd.DataFrame:
        if precision is not None:
            raise InputError(
                "more draws do not narrow a forecast's interval; leave out --precision"
            )
        frame = self._over_draws(
            name, reference, lambda each: _quantiles(each) | {POSITIVE: _share(each > 0, each)}
        )
        return frame[[*frame.columns.drop(POSITIVE), POSITIVE]]

    def _over_draws(self, name: str, reference: str | None, statistics: Statistics) -> pd.DataFrame:
        held = self._case_tables() if reference is None else self._names(reference)
        check_known("table", name, held)
        cases = [case for case in self._having(name) if case != reference]
        if not cases:
            raise InputError(f"no case but {reference!r} has {name}; add some with --cases all")
        frames = []
        for case in cases:
            axes, count, tables = self._sample(case, name, reference)
            parts = []
            for values in blocks(tables, axes, count):
                defined = np.isfinite(values).sum(axis=0)
                parts.append(pd.DataFrame({**statistics(values), "draws": defined}))
            keys = pd.DataFrame(key_columns(case, axes))
            frames.append(keys.join(pd.concat(parts, ignore_index=True)))
        return pd.concat(frames, ignore_index=True)

    def _sample(self, case: str, name: str, reference: str | None) -> Sample:
        own: Sequence[int] = self.seeds[case]
        if reference is None:
            return self._axes(case, name), len(own), self._values(case, name, own)
        both = sorted(set(own) & set(self.seeds[reference]))
        axes = self._axes(case, name), self._axes(reference, name)
        shared = shared_axes(*axes)
        first, second = (cells_of(shared, each) for each in axes)
        pairs = zip(
            self._values(case, name, both), self._values(reference, name, both), strict=True
        )
        return shared, len(both), (one[first] - other[second] for one, other in pairs)


def _thresholds(above: float | None, below: float | None) -> tuple[float, float]:
    if above is None and below is None:
        raise InputError("give a threshold, with --above, --below or both")
    lower, upper = -math.inf if above is None else above, math.inf if below is None else below
    if not lower < upper:
        raise InputError(f"no number is above {lower:g} and below {upper:g}; change a threshold")
    return lower, upper


def _share(holds: np.ndarray, values: Floats) -> Floats:
    """Among the draws in which each cell is defined."""
    defined = np.isfinite(values)
    count = defined.sum(axis=0)
    return np.asarray((holds & defined).sum(axis=0) / np.where(count, count, np.nan))


def _quantiles(values: Floats) -> dict[str, Floats]:
    """Over the draws in which each cell is defined. `nanquantile` would go cell by cell."""
    in_order = np.sort(np.where(np.isfinite(values), values, np.nan), axis=0)
    counts = np.isfinite(in_order).sum(axis=0)
    found = np.full((len(QUANTILES), len(counts)), np.nan)
    for count in np.unique(counts[counts > 0]):
        cells = counts == count
        found[:, cells] = np.quantile(
            in_order[:count, cells], list(QUANTILES.values()), axis=0, overwrite_input=True
        )
    return dict(zip(QUANTILES, found, strict=True))
