"""Ways to restate a table so that ours and a published one measure the same thing.

Each takes and returns a frame with keys as its index and items across.
"""

from collections.abc import Callable, Iterable

import pandas as pd

from inahsim.codes import ARRANGEMENTS


def with_remainder(shares: pd.DataFrame) -> pd.DataFrame:
    return shares.assign(other=100 - shares.sum(axis=1))


def broad(shares: pd.DataFrame) -> pd.DataFrame:
    """Living with a child, whether or not with a spouse too."""
    return shares.assign(
        **{
            kind: shares[f"couple_{kind}"] + shares[f"single_{kind}"]
            for kind in ("with_married_child", "with_unmarried_child")
        }
    )


def private(shares: pd.DataFrame) -> pd.DataFrame:
    """Shares of those outside institutions, whom alone the surveys cover."""
    return 100 * shares.drop(columns="institution").div(100 - shares["institution"], axis=0)


def census_types(shares: pd.DataFrame) -> pd.DataFrame:
    """The census counts three generations among its other households."""
    return shares.assign(other=shares["other"] + shares["three_generation"])


def percent_of_survivors(flows: pd.DataFrame) -> pd.DataFrame:
    survivors = flows[list(ARRANGEMENTS)]
    return 100 * survivors.div(survivors.sum(axis=1), axis=0)


def percent_of_everyone(pyramid: pd.DataFrame) -> pd.DataFrame:
    # Totals are among the rows, so the largest row of a year is everyone.
    everyone = pyramid["total"].groupby(["case", "year"]).transform("max")
    return (100 * pyramid["total"] / everyone).to_frame("percent")


def minus_standard(figures: pd.DataFrame) -> pd.DataFrame:
    is_standard = figures.index.get_level_values("case") == "standard"
    standard, others = figures[is_standard].droplevel("case"), figures[~is_standard]
    return others.sub(standard.reindex(others.droplevel("case").index).set_axis(others.index))


def for_any_year(figures: pd.DataFrame) -> pd.DataFrame:
    return figures.droplevel("year")


_VIEWS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    view.__name__: view
    for view in (
        with_remainder,
        broad,
        private,
        census_types,
        percent_of_survivors,
        percent_of_everyone,
        minus_standard,
        for_any_year,
    )
}


def restate(figures: pd.DataFrame, views: Iterable[str], name: str) -> pd.DataFrame:
    """Apply the views in turn. The result has one row a cell: keys, `item` and `name`."""
    for view in views:
        figures = _VIEWS[view](figures)
    cells = figures.rename_axis(columns="item").stack(future_stack=True)
    return pd.Series(cells, name=name, dtype=float).reset_index()
