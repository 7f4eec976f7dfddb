"""From counted moves and person-years to intensities, a care table and its sampling error."""

from dataclasses import dataclass, replace
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaincinv

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.care.common.intensities import yearly_moves
from inahsim.care.common.states import DEAD
from inahsim.care.common.table import CareTable
from inahsim.care.estimation import smoothing
from inahsim.care.estimation.poisson import Fit
from inahsim.care.estimation.standard import ENTRY_WEIGHT, Standard
from inahsim.care.multistate.intervals import Uncertainty
from inahsim.errors import InputError

_TAILS: Final = (0.025, 0.975)


@dataclass(frozen=True)
class Counts:
    sexes: tuple[str, ...]
    bands: Bands
    names: tuple[str, ...]
    moves: Floats  # [sex, band, from, to]
    years: Floats  # [sex, band, state]
    ages: Floats  # [sex, band]: the mean age
    at_entry: Floats  # [sex, state]: about how many people were seen at the first age


def fit_table(
    counts: Counts, smooth: bool, standard: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame, Uncertainty]:
    """The care table, the table of intensities, and how sure they are."""
    _require_deaths(counts)
    extra = {}
    if standard is None:
        counts = _visited(counts)
        fit, shapes = _own_curves(counts)
        at_entry = counts.at_entry
    elif not smooth:
        raise InputError("a standard table smooths the intensities; leave out --no-smooth")
    else:
        known = Standard.of(standard, counts.sexes, counts.bands, counts.ages, counts.names)
        fit = known.fit(counts.moves, counts.years, counts.ages, counts.names)
        shapes = np.full(fit.rates.shape, "standard", dtype=object)
        at_entry = counts.at_entry + ENTRY_WEIGHT * known.entry
        extra = {"standard": known.rates}

    rates, errors = fit
    variances = np.zeros_like(rates)
    if not smooth:
        seen = counts.years > 0
        for sex, empty in zip(counts.sexes, (~seen).sum(axis=(1, 2)), strict=True):
            if empty:
                frames.warn(f"{sex}: {empty} rows have no person-years and take the smoothed rates")
        rates[seen] = counts.moves[seen] / counts.years[seen][:, None]
        variances[seen] = 1 / np.where(counts.moves > 0, counts.moves, np.inf)[seen]
        errors[seen], shapes[seen] = 0, "observed"

    # With nobody seen at the first age, everyone starts in the first state.
    people = at_entry.sum(axis=1, keepdims=True)
    entry = np.where(people > 0, at_entry, np.eye(len(counts.names))[0])
    entry = entry / entry.sum(axis=1, keepdims=True)
    table = CareTable(counts.sexes, counts.bands, counts.names, yearly_moves(rates), entry)
    return (
        table.frame(),
        _intensities(counts, {"fitted": rates, "model": shapes} | extra),
        Uncertainty(table, rates, errors, variances, np.maximum(people[:, 0], 1)),
    )


def _require_deaths(counts: Counts) -> None:
    if not counts.moves[..., -1].any():
        seen = np.argwhere(counts.moves.any(axis=(0, 1)))
        moves = frames.listing(f"{counts.names[a]} to {counts.names[b]}" for a, b in seen)
        raise InputError(
            f"nobody dies in these data (the moves are: {moves or 'none'}); give the deaths, "
            "as dates of death or as reasons for leaving"
        )


def _visited(counts: Counts) -> Counts:
    """Without the states that nobody held."""
    names = np.array(counts.names)
    visited = np.asarray(counts.years.sum(axis=(0, 1)) > 0)
    for name in names[~visited & (counts.moves.sum(axis=(0, 1, 2))[:-1] > 0)]:
        raise InputError(f"people move to {name} but spend no time there; add its years")
    if not visited.all():
        frames.warn(f"nobody was at {', '.join(names[~visited])}, so the table has no such state")
    return replace(
        counts,
        names=tuple(names[visited].tolist()),
        moves=counts.moves[:, :, visited][..., np.append(visited, True)],
        years=counts.years[..., visited],
        at_entry=counts.at_entry[:, visited],
    )


def _own_curves(counts: Counts) -> tuple[Fit, NDArray[np.object_]]:
    moves, years = counts.moves.copy(), counts.years.copy()
    for index, sex in enumerate(counts.sexes):
        if (unseen := ~years[index].any(axis=0)).any():
            states = ", ".join(np.array(counts.names)[unseen])
            frames.warn(f"no {sex} was at {states}; the other sex stands in")
            moves[index][:, unseen] = counts.moves.sum(axis=0)[:, unseen]
            years[index][:, unseen] = counts.years.sum(axis=0)[:, unseen]
    return smoothing.smooth(moves, years, counts.ages, counts.names)


def _intensities(counts: Counts, fitted: dict[str, NDArray[np.generic]]) -> pd.DataFrame:
    moves, years = counts.moves, counts.years[..., None]
    with np.errstate(divide="ignore", invalid="ignore"):
        observed = moves / years
        # Jeffreys' interval holds the truth at the nominal rate even where moves are few.
        low, high = (gammaincinv(moves + 0.5, tail) / years for tail in _TAILS)
    keys = [list(counts.sexes), counts.bands.labels, list(counts.names), [*counts.names, DEAD]]
    columns: dict[str, NDArray[np.generic]] = {
        "moves": moves.astype(int) if (moves % 1 == 0).all() else moves,
        "person_years": np.broadcast_to(years, moves.shape),
        "intensity": observed,
        "low": np.where(moves > 0, low, observed),
        "high": np.where(np.isfinite(high), high, np.nan),
    }
    rates = pd.DataFrame(
        {name: values.ravel() for name, values in (columns | fitted).items()},
        index=pd.MultiIndex.from_product(keys, names=["sex", "age", "from", "to"]),
    ).reset_index()
    return rates[rates["from"] != rates["to"]].reset_index(drop=True)
