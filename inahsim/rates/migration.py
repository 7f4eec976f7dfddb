"""Each step's arrivals and departures, in real people."""

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.errors import InputError
from inahsim.rates import curves, points
from inahsim.rates.own_tables import imported, to_series, warn
from inahsim.rates.rate_set import RateSet
from inahsim.rates.series import Years, along, shared_rows
from inahsim.rates.step import Floats, MigrationRates
from inahsim.rates.units import AGES, by_end_age
from inahsim.settings import Settings

# A net total below this part of the moves by age says too little to be scaled to another.
_LEAST_NET_SHARE = 0.01


def migration_rates(
    settings: Settings, rate_set: RateSet, years: Years
) -> list[MigrationRates | None]:
    migration = settings.migration
    rows = imported(settings, "migration")
    if rows is not None:
        arrivals, departures = _own_counts(rows, years)
        net, cancelling = arrivals - departures, np.minimum(arrivals, departures)
    elif migration.net is not None:
        profile = rate_set.by_sex("migration", "net", curves.net_migration, later_will_do=True)
        net = np.stack([series.at(years) for series in profile], axis=1)
        cancelling = np.zeros_like(net)
    else:
        return [None] * len(years)
    if migration.net is not None:
        net = _with_total(net, along(migration.net, years))
    gross = along(migration.departures, years)[:, None, None] * _gross_shares(rate_set, years)
    net, cancelling = _by_end_age(net), _by_end_age(cancelling + gross)
    leave = points.for_adults(migration.immigrants_leave) if migration.immigrants_leave else None
    return [
        MigrationRates(coming, going, migration.married_share, leave)
        for coming, going in zip(
            shared_rows(cancelling + np.maximum(net, 0)),
            shared_rows(cancelling + np.maximum(-net, 0)),
            strict=True,
        )
    ]


def _own_counts(rows: pd.DataFrame, years: Years) -> tuple[Floats, Floats]:
    source = rows.attrs["source"]
    sexed = rows["sex"].isin(SEXES).any()
    if not sexed:
        warn(f"{source}: is not split by sex, so half of the migrants are taken to be men")
    counts = np.zeros((2, len(years), len(SEXES), AGE_LIMIT))
    for sex, name in enumerate(SEXES):
        own = rows[rows["sex"] == name] if sexed else rows
        if own.empty:
            raise InputError(f"{source}: has no {name} rows; add them, with 0 if nobody moves")
        for way, column in enumerate(("arrivals", "departures")):
            counts[way, :, sex] = to_series(own, column).at(years) / (1 if sexed else 2)
    return counts[0], counts[1]


def _with_total(net: Floats, totals: Floats) -> Floats:
    own = net.sum(axis=(1, 2))
    if (np.abs(own) <= _LEAST_NET_SHARE * np.abs(net).sum(axis=(1, 2))).any():
        raise InputError(
            "migration.net: the table of migrants sums to almost 0, so it cannot be scaled; "
            "set migration.net=none to use the table as it is"
        )
    return np.asarray(net * (totals / own)[:, None, None])


def _gross_shares(rate_set: RateSet, years: Years) -> Floats:
    """[year, 1, age]: each sex's share of the moves that cancel."""
    shape = rate_set.series(
        "migration",
        "gross",
        lambda knots, values: np.exp(curves.spline(knots, values)) * (knots[-1] >= AGES),
        later_will_do=True,
    ).at(years)
    return np.asarray(shape / shape.sum(axis=1, keepdims=True) / len(SEXES))[:, None]


def _by_end_age(people: Floats) -> Floats:
    """Newborns do not migrate, and nobody reaches the age limit; the totals are kept."""
    result = by_end_age(people)
    for unused, nearest in ((0, 1), (AGE_LIMIT, AGE_LIMIT - 1)):
        result[..., nearest] += result[..., unused]
        result[..., unused] = 0
    return result
