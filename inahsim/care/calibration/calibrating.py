"""A local care table, changed as little as will make it meet another population's stocks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.calibration import tables
from inahsim.care.calibration.kinds import KINDS
from inahsim.care.calibration.targets import Observations
from inahsim.care.calibration.tuning import Options, changed_moves, fit_paths
from inahsim.care.common import frames
from inahsim.care.common.stocks import for_stocks
from inahsim.care.common.table import CareTable
from inahsim.errors import InputError

_METHODS: Final = {0.0: "ridge", 1.0: "lasso"}


@dataclass(frozen=True)
class Calibration:
    table: pd.DataFrame
    """The calibrated care table. Its `entry` shares are the last year's stocks at the first age."""
    fit: pd.DataFrame
    """The penalty, RMSE in people and R², before and after, by band and over all."""
    changes: pd.DataFrame
    """Each cell that changed."""
    stocks: pd.DataFrame
    """Each observed stock, a year older, beside what the table gives before and after."""
    mixing: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The fit over all bands with each alpha that was tried."""
    validation: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The cross-validation curve: each band's RMSE at each penalty."""
    paths: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The coefficient paths: each cell's change at each penalty."""
    kinds: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The factor on each kind of move that would best meet the stocks, and if it was applied."""


def calibrate(
    table: pd.DataFrame,
    stocks: pd.DataFrame,
    *,
    life_table: pd.DataFrame | None = None,
    alpha: float | Sequence[float] = 0.95,
    penalty: float | None = None,
    keep_zeros: bool = False,
    by_kind: bool | None = None,
) -> Calibration:
    """Change a care table so that each year's stocks lead to the next year's, one year older.

    `stocks` has `year,sex,age` and a column for each state. With `life_table`
    (`[year,]sex,age,qx`), deaths must meet it too, and a single year of stocks will do. `alpha`
    is 1 for the lasso, 0 for a ridge and between for an elastic net; of several, the best by
    cross-validation over years is taken. `penalty` defaults to the best likewise, for each sex
    and band. `keep_zeros` leaves impossible moves impossible. `by_kind` first scales each broad
    kind of move by one factor, and penalises only what is left; by default, where moves out of
    care clearly differ as a whole.
    """
    alphas = list(dict.fromkeys(np.atleast_1d(alpha).astype(float).tolist()))
    for each in alphas or [np.nan]:
        if not 0 <= each <= 1:
            raise InputError(f"alpha is {each:g}; give 0 (ridge) to 1 (lasso)")
    if penalty is not None:
        frames.positive(penalty, "the penalty")
    stocks = frames.named(stocks, "stocks")
    care = for_stocks(CareTable.of(table), stocks)
    by_sex = [Observations.of(care, sex, stocks, life_table) for sex in range(len(care.sexes))]
    for seen in by_sex:
        if len(seen.years) < 2 and (len(alphas) > 1 or not (penalty or seen.steady)):
            raise frames.fault(
                stocks,
                f"{seen.sex} has the years {frames.listing(seen.stocks)}; give three years "
                "running, or two with one alpha and a penalty",
            )
    if any(seen.steady for seen in by_sex):
        frames.warn("the stocks are of one year, so each age's shares by state are taken to last")
    results = [
        _calibrated(care, by_sex, Options(each, penalty, keep_zeros, by_kind)) for each in alphas
    ]
    mixing = pd.DataFrame(
        {"alpha": each, "method": _METHODS.get(each, "elastic net")}
        | dict(result.fit.iloc[-1].drop(["sex", "age", "penalty"]))
        | {"cells_changed": len(result.changes)}
        for each, result in zip(alphas, results, strict=True)
    )
    best = int(np.argmin(mixing["rmse_held_out"].to_numpy()))
    if by_kind is None and results[best].kinds["applied"].any():
        frames.warn(
            "the stocks show that moves out of care differ as a whole, so each kind of move was "
            "scaled first (--show kinds); --no-by-kind gives the paper's method alone"
        )
    return replace(results[best], mixing=mixing.assign(chosen=mixing.index == best))


def _calibrated(care: CareTable, by_sex: Sequence[Observations], options: Options) -> Calibration:
    moves, entry = care.moves.copy(), care.entry.copy()
    paths, compared, kinds = [], [], []
    for sex, seen in enumerate(by_sex):
        own, scaling, applied = fit_paths(seen, care.states, options)
        found = {"kind": KINDS, "factor": scaling.factors, "explained": scaling.explained}
        kinds.append(frames.rows_of({"sex": seen.sex}, found | {"applied": applied}))
        moves[sex] = changed_moves(own)
        youngest = seen.people(moves[sex])[max(seen.stocks)][care.bands.starts[0]]
        if youngest.any():
            entry[sex] = youngest / youngest.sum()
        odd = [path.target.label for path in own if path.target.strays_in_deaths]
        if odd and not seen.dying:
            frames.warn(
                f"{seen.sex} {frames.listing(odd)}: the stocks lose far more or fewer people than "
                "the table's deaths. Uneven cohorts or migration do that; give --life-table"
            )
        paths += own
        compared += [tables.compared(path, seen.years, care.states, seen.moves) for path in own]
    comparison = frames.stacked(compared)
    return Calibration(
        replace(care, moves=moves, entry=entry).frame(),
        tables.fit(comparison, paths),
        tables.changes(care, moves),
        comparison,
        validation=frames.stacked(map(tables.validation, paths)),
        paths=frames.stacked(tables.coefficients(path, care.states) for path in paths),
        kinds=frames.stacked(kinds),
    )
