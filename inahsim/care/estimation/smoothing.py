"""Intensities smoothed over age: a quadratic for each move, where there are moves enough."""

from collections.abc import Iterator, Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.care.common.frames import Floats, Mask
from inahsim.care.common.intensities import kinds_of_move
from inahsim.care.estimation.poisson import DECADE, Fit, Term, regress

# A curve gets a slope of its own, and then a bend, only with this many moves for each. They must
# also fall in more bands than the curve's degree, or the likelihood has no maximum.
_MOVES_PER_TERM: Final = 15
_HIGHEST_DEGREE: Final = 2
# The other curves of a kind share one slope. This prior, per decade, only keeps it finite.
_SHARED_SLOPE_SD: Final = 1.5
# Beyond the bands with this many person-years, a curve is held level.
_LEAST_PERSON_YEARS: Final = 20.0
# Across bands with nobody in them, a curve rises to at most this multiple of any observed rate.
_HEADROOM: Final = 2.0
# A state in which nobody died would otherwise be free of death.
_TOKEN_DEATHS: Final = 0.5
_SHAPES: Final = ("shared slope", "linear", "quadratic")


def smooth(
    moves: Floats, years: Floats, ages: Floats, names: Sequence[str]
) -> tuple[Fit, NDArray[np.object_]]:
    """Intensities [sex, band, from, to], and the shape of each cell's curve.

    `years` is [sex, band, state], and `ages` each [sex, band]'s mean age. Each sex must have
    person-years in every state.
    """
    deathless = moves[..., -1].sum(axis=1, keepdims=True) == 0
    moves = moves.copy()
    moves[..., -1] += deathless * _TOKEN_DEATHS * years / years.sum(axis=1, keepdims=True)
    kinds = [list(_curves(kind, moves)) for kind in kinds_of_move(names).values()]
    fit, shapes = fit_curves(kinds, moves, years, ages)
    shapes[..., -1][np.broadcast_to(deathless, years.shape)] += ", half a death"
    return fit, shapes


def _curves(kind: Mask, moves: Floats) -> Iterator[Mask]:
    """The cells of each curve: one move that was seen, or all of a kind's deaths, in one sex."""
    for sex in range(len(moves)):
        seen = np.argwhere(kind & moves[sex].any(axis=0))
        for members in [seen] if kind[:, -1].any() else seen[:, None]:
            cells = np.zeros(moves.shape, dtype=bool)
            cells[sex, :, members[:, 0], members[:, 1]] = True
            yield cells


def fit_curves(
    kinds: Sequence[Sequence[Mask]], moves: Floats, years: Floats, ages: Floats
) -> tuple[Fit, NDArray[np.object_]]:
    """Fit each kind's curves, which have a level for each move in them."""
    exposed = np.broadcast_to(years[..., None], moves.shape)
    decades = (ages - np.average(ages, weights=years.sum(axis=2))) / DECADE
    decades = np.broadcast_to(decades[..., None, None], moves.shape)
    observed = moves / np.where(exposed > 0, exposed, np.inf)
    at, highest = decades.copy(), np.zeros(moves.shape)
    shapes = np.full(moves.shape, "no moves", dtype=object)
    terms = [Term(cells) for cells in _levels(moves)]
    for curves in kinds:
        shared = np.zeros(moves.shape, dtype=bool)
        bounded = [shared]
        for cells in curves:
            degree = _degree(moves * cells)
            shapes[cells] = _SHAPES[degree] if moves.shape[1] > 1 else "constant"
            terms += [Term(cells, power) for power in range(1, degree + 1)]
            if degree:
                bounded.append(cells)
            else:
                shared |= cells
        terms.append(Term(shared, 1, _SHARED_SLOPE_SD))
        for cells in filter(np.any, bounded):
            by_band = (years * cells.any(axis=3)).sum(axis=(0, 2))
            backed = by_band >= min(_LEAST_PERSON_YEARS, by_band.max())
            within = decades[cells & backed[:, None, None]]
            at[cells] = decades[cells].clip(within.min(), within.max())
            highest[cells] = _HEADROOM * observed[cells].max()
    crude = moves.sum(axis=1, keepdims=True) / exposed.sum(axis=1, keepdims=True)
    fit = regress(terms, moves, exposed, np.broadcast_to(crude, moves.shape), decades, at)
    return Fit(np.minimum(fit.rates, highest), fit.errors), shapes


def _levels(moves: Floats) -> Iterator[Mask]:
    for sex, origin, to in np.argwhere(moves.any(axis=1)):
        cells = np.zeros(moves.shape, dtype=bool)
        cells[sex, :, origin, to] = True
        yield cells


def _degree(moves: Floats) -> int:
    # Within one state, since a state's own level would absorb a band that only it has.
    bands_with_moves = int((moves >= 1).sum(axis=1).max())
    return max(min(_HIGHEST_DEGREE, int(moves.sum() // _MOVES_PER_TERM), bands_with_moves - 1), 0)
