"""Poisson regression on age, whose terms may be held toward zero by a normal prior."""

from collections.abc import Sequence
from typing import Final, NamedTuple

import numpy as np
from scipy import linalg, optimize, sparse, special

from inahsim.care.common.frames import Floats, Mask

DECADE: Final = 10.0
# The optimiser's trial steps may go far astray, but must not overflow.
_LARGEST_LOG: Final = 50.0


class Term(NamedTuple):
    """Adds a coefficient times age to the `power` to the log rate of its cells."""

    cells: Mask
    power: int = 0
    prior_sd: float = np.inf


class Fit(NamedTuple):
    rates: Floats
    # [*cell, term]: independent errors of one standard deviation in the log rates.
    errors: Floats


def regress(
    terms: Sequence[Term], moves: Floats, years: Floats, base: Floats, ages: Floats, at: Floats
) -> Fit:
    """Fit rates of `base` times the terms to moves at `ages`, and give them `at` other ages.

    All arrays have the shape of the cells. Ages are in decades from near their mean.
    """
    masks = np.array([term.cells.ravel() for term in terms]).T
    powers = np.array([term.power for term in terms])
    precision = np.array([term.prior_sd for term in terms]) ** -2.0

    def design(where: Floats) -> sparse.csr_array:
        cell, term = np.nonzero(masks)
        return sparse.csr_array((where.ravel()[cell] ** powers[term], (cell, term)), masks.shape)

    usual = (years * base).ravel()
    seen = usual > 0
    rows, counts, usual = design(ages)[seen], moves.ravel()[seen], usual[seen]

    def expected(beta: Floats) -> Floats:
        return np.asarray(usual * np.exp(np.clip(rows @ beta, -_LARGEST_LOG, _LARGEST_LOG)))

    def loss(beta: Floats) -> tuple[float, Floats]:
        means = expected(beta)
        value = special.kl_div(counts, means).sum() + precision @ beta**2 / 2
        return value, rows.T @ (means - counts) + precision * beta

    def curvature(beta: Floats) -> Floats:
        weighted = rows.multiply(expected(beta)[:, None])
        return np.asarray((rows.T @ weighted).toarray() + np.diag(precision))

    beta = optimize.minimize(
        loss,
        np.zeros(len(terms)),
        jac=True,
        hess=curvature,
        method="trust-exact",
        options={"gtol": 1e-7, "initial_trust_radius": 5.0},
    ).x
    root = linalg.solve_triangular(linalg.cholesky(curvature(beta)), np.eye(len(terms)))
    wanted = design(at)
    factors = np.exp(np.minimum(wanted @ beta, _LARGEST_LOG)).reshape(base.shape)
    return Fit(base * factors, (wanted @ root).reshape(*base.shape, -1))
