"""Intensities smoothed over age by Poisson regression."""

import warnings
from typing import Final

import numpy as np

from inahsim.care.common.frames import Floats

# A curve gets a slope, and then a bend, only with this many moves for each. They must also fall
# in more bands than the curve's degree, or the likelihood has no maximum.
_MOVES_PER_TERM: Final = 15
_HIGHEST_DEGREE: Final = 2
# Beyond the bands with this many person-years, a curve is held level.
_LEAST_PERSON_YEARS: Final = 20.0
# Across bands with nobody in them, a curve rises to at most this multiple of any observed rate.
_HEADROOM: Final = 2.0
# A state in which nobody died would otherwise be free of death.
_TOKEN_DEATHS: Final = 0.5
_DECADE: Final = 10.0
_SHAPES: Final = ("constant", "linear", "quadratic")


def smooth(
    moves: Floats, years: Floats, ages: Floats, names: tuple[str, ...]
) -> tuple[Floats, list[list[str]]]:
    """Intensities [band, from, to], and the shape of each [from][to] curve.

    `moves` is [band, from, to], `years` [band, state], and `ages` each band's mean age. Every
    state must have person-years in some band.
    """
    fitted = np.zeros_like(moves)
    shapes = [["no moves"] * moves.shape[2] for _ in names]
    for origin, to in zip(*np.nonzero(moves[:, :, :-1].sum(axis=0)), strict=True):
        curves, degree = _fit(moves[:, [origin], to], years[:, [origin]], ages)
        fitted[:, origin, to], shapes[origin][to] = curves[:, 0], _SHAPES[degree]

    # Deaths share one curve among the states short of 要介護, and another among the rest.
    in_care = np.array([name.startswith("care_") for name in names])
    for members in (np.flatnonzero(~in_care), np.flatnonzero(in_care)):
        if not members.size:
            continue
        deaths, exposed = moves[:, members, -1], years[:, members]
        deathless = deaths.sum(axis=0) == 0
        deaths = deaths + deathless * _TOKEN_DEATHS * exposed / exposed.sum(axis=0)
        fitted[:, members, -1], degree = _fit(deaths, exposed, ages)
        for origin, token in zip(members, deathless, strict=True):
            shapes[origin][-1] = _SHAPES[degree] + (", half a death" if token else "")
    return fitted, shapes


def _fit(moves: Floats, years: Floats, ages: Floats) -> tuple[Floats, int]:
    """Rates [band, state] with one curve over age and a level for each state; and the degree."""
    # Within one state, since a state's own level would absorb a band that only it has.
    bands_with_moves = int((moves >= 1).sum(axis=0).max())
    degree = min(_HIGHEST_DEGREE, int(moves.sum() // _MOVES_PER_TERM), bands_with_moves - 1)
    if degree < 1:
        return np.broadcast_to(moves.sum(axis=0) / years.sum(axis=0), moves.shape), 0

    # statsmodels takes seconds to import, and only this step needs it.
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM
    from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

    seen = years > 0
    exposed = years.sum(axis=1)
    backed = ages[exposed >= min(_LEAST_PERSON_YEARS, exposed.max())]
    centre = np.average(ages, weights=exposed)

    def design(at: Floats) -> Floats:
        band, state = np.indices(moves.shape)
        powers = ((at[band, None] - centre) / _DECADE) ** np.arange(1, degree + 1)
        return np.concatenate([np.eye(moves.shape[1])[state], powers], axis=2)

    rows = design(ages)[seen]
    if len(rows) <= rows.shape[1]:
        # As many terms as cells: the curve goes through every observed rate.
        terms = np.linalg.lstsq(rows, np.log(moves[seen] / years[seen]))[0]
    else:
        model = GLM(moves[seen], rows, family=Poisson(), exposure=years[seen])
        with warnings.catch_warnings():
            # It warns of any exact fit, which is harmless once the maximum is known to exist.
            warnings.simplefilter("ignore", PerfectSeparationWarning)
            terms = model.fit().params
    highest = _HEADROOM * np.max(moves[seen] / years[seen])
    log_rates = design(np.clip(ages, backed.min(), backed.max())) @ terms
    return np.exp(np.minimum(log_rates, np.log(highest))), degree
