"""A local care table, changed as little as will make it meet another population's stocks."""

import warnings
from dataclasses import dataclass, replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.calibration.elastic_net import Problem
from inahsim.care.common import frames
from inahsim.care.common.frames import Bands, Floats
from inahsim.care.common.mortality import LifeTable
from inahsim.care.common.states import DEAD
from inahsim.care.common.stocks import read_stocks
from inahsim.care.common.table import CareTable
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError, InputWarning

_LEAST_REPORTED_CHANGE: Final = 1e-9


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


def calibrate(
    table: pd.DataFrame,
    stocks: pd.DataFrame,
    *,
    life_table: pd.DataFrame | None = None,
    alpha: float = 0.95,
    penalty: float | None = None,
    keep_zeros: bool = False,
) -> Calibration:
    """Change a care table so that each year's stocks lead to the next year's, one year older.

    `stocks` has `year,sex,age` and a column for each state. With `life_table`
    (`[year,]sex,age,qx`), deaths must meet it too. `alpha` is 1 for the lasso, 0 for a ridge and
    between for an elastic net. `penalty` defaults to the best by cross-validation over years,
    for each sex and band. `keep_zeros` leaves impossible moves impossible.
    """
    if not 0 <= alpha <= 1:
        raise InputError(f"alpha is {alpha:g}; give 0 (ridge) to 1 (lasso)")
    if penalty is not None:
        frames.positive(penalty, "the penalty")
    care = CareTable.of(table)
    # The last row serves all older ages.
    bands = Bands(care.bands.starts, AGE_LIMIT, open=True)
    stocks = frames.named(stocks, "stocks")
    moves, entry = care.moves.copy(), care.entry.copy()
    compared, penalties = [], {}
    for index, sex in enumerate(care.sexes):
        by_year = read_stocks(stocks, care, sex)
        years = _paired_years(stocks, list(by_year), sex, least=2 if penalty is None else 1)
        before = np.array([bands.sums(by_year[year]) for year in years])
        after = np.array([bands.sums(_a_year_younger(by_year[year + 1])) for year in years])
        if life_table is not None:
            deaths = [
                bands.sums(by_year[year].sum(axis=1) * _dying(life_table, sex, year, bands))
                for year in years
            ]
            after = np.concatenate([after, np.array(deaths)[..., None]], axis=2)
        if (youngest := by_year[max(by_year)][bands.starts[0]]).any():
            entry[index] = youngest / youngest.sum()

        for band, label in enumerate(care.bands.labels):
            matrix, start, end = care.moves[index, band], before[:, band], after[:, band]
            size = start.sum(axis=1).mean()
            if size == 0:
                raise frames.fault(
                    stocks, f"no {sex} is aged {label}; use a table with fewer bands"
                )
            free = matrix > 0 if keep_zeros else np.ones(matrix.shape, dtype=bool)
            problem = Problem(matrix, start / size, end / size, alpha, free)
            try:
                penalties[sex, label] = chosen = penalty or problem.best_penalty()
                moves[index, band] = problem.solve(chosen)
                held_out = problem.held_out(chosen) * size if len(years) > 1 else end * np.nan
            except ArithmeticError as error:
                raise InputError(
                    f"{sex} {label}: the solver stopped ({error}); give a larger penalty, "
                    "and check that the stocks are in one unit"
                ) from None
            width = end.shape[1]
            compared.append(
                frames.rows_of(
                    {"sex": sex, "age": label},
                    {
                        "year": np.repeat(years, width) + 1,
                        "state": np.tile([*care.states, DEAD][:width], len(years)),
                        "observed": end.ravel(),
                        "before": (start @ matrix[:, :width]).ravel(),
                        "after": (start @ moves[index, band, :, :width]).ravel(),
                        "held_out": held_out.ravel(),
                    },
                )
            )
    comparison = frames.stacked(compared)
    return Calibration(
        replace(care, moves=moves, entry=entry).frame(),
        _fit(comparison, penalties),
        _changes(care, moves),
        comparison,
    )


def _a_year_younger(people: Floats) -> Floats:
    return np.concatenate([people[1:], np.zeros_like(people[:1])])


def _paired_years(stocks: pd.DataFrame, years: list[int], sex: str, least: int) -> list[int]:
    """The years that are followed by the next."""
    paired = [year for year in years if year + 1 in years]
    if len(paired) < least:
        raise frames.fault(
            stocks,
            f"{sex} has the years {frames.listing(years)}; give three years running, "
            "or two and a penalty",
        )
    if lone := [year for year in years if year not in paired and year - 1 not in paired]:
        message = f"{sex}: the stocks of {frames.listing(lone)} adjoin no other year and are unused"
        warnings.warn(message, InputWarning, stacklevel=3)
    return paired


def _dying(life_table: pd.DataFrame, sex: str, year: int, bands: Bands) -> Floats:
    rows = frames.of_sex(frames.named(life_table, "life table", ["age", "qx"]), sex)
    if "year" in rows and rows["year"].nunique() > 1:
        distance = (rows["year"] - year).abs()
        rows = rows[rows["year"] == rows["year"][distance == distance.min()].max()]
    return LifeTable.of(rows, needed_from=bands.starts[0]).cohort_death


def _fit(comparison: pd.DataFrame, penalties: dict[tuple[str, str], float]) -> pd.DataFrame:
    rows = []
    for (sex, age), penalty in {**penalties, ("all", "all"): np.nan}.items():
        own = comparison[(comparison["sex"] == sex) & (comparison["age"] == age)]
        own = own if age != "all" else comparison
        observed = own["observed"].to_numpy()
        squares = {
            name: np.mean((own[name].to_numpy() - observed) ** 2)
            for name in ("before", "after", "held_out")
        }
        spread = observed.var() or np.nan
        rows.append(
            {"sex": sex, "age": age, "penalty": penalty}
            | {f"rmse_{name}": np.sqrt(value) for name, value in squares.items()}
            | {f"r2_{name}": 1 - squares[name] / spread for name in ("before", "after")}
        )
    return pd.DataFrame(rows)


def _changes(care: CareTable, moves: Floats) -> pd.DataFrame:
    changed = np.abs(moves - care.moves) > _LEAST_REPORTED_CHANGE
    labels = care.sexes, care.bands.labels, care.states, (*care.states, DEAD)
    keys = zip(("sex", "age", "from", "to"), labels, np.nonzero(changed), strict=True)
    return pd.DataFrame(
        {name: np.array(texts)[codes] for name, texts, codes in keys}
        | {"before": care.moves[changed], "after": moves[changed]}
        | {"change": (moves - care.moves)[changed]}
    )
