"""Moves by origin and destination: a gravity model in which the places' positions are fitted.

    moves(i, j) = push(i) pull(j) / (|position(i) - position(j)|^2 + size(i) + size(j))^decay

A large `size` spreads a place's moves widely, as a capital's are.
"""

from typing import Final

import numpy as np
from scipy.optimize import minimize

from inahsim.rates.step import Floats

DIMENSIONS: Final = 4
_BALANCING_ROUNDS: Final = 200
_STEPS: Final = 1500
# Keeps positions and sizes finite where the flows say little of them.
_RIDGE: Final = 1e-6


def balanced(pattern: Floats, rows: Floats, columns: Floats) -> Floats:
    """The pattern scaled to given sums of the rows and the columns of its last two axes."""
    by_column = np.ones_like(columns)
    for _ in range(_BALANCING_ROUNDS):
        by_row = rows / (pattern @ by_column[..., None])[..., 0]
        by_column = columns / (by_row[..., None, :] @ pattern)[..., 0, :]
    return np.asarray(by_row[..., None] * pattern * by_column[..., None, :])


def _first_positions(shares: Floats) -> Floats:
    """Classical scaling of how much rarer each pair's moves are than the margins imply."""
    both = shares + shares.T
    apart = -np.log((both + both[both > 0].min()) / np.outer(both.sum(1), both.sum(1)))
    np.fill_diagonal(apart, apart.min())
    apart = apart - apart.mean(0) - apart.mean(1)[:, None] + apart.mean()
    values, vectors = np.linalg.eigh(-apart / 2)
    return np.asarray(vectors[:, -DIMENSIONS:] * np.sqrt(values[-DIMENSIONS:].clip(0)))


def fit_gravity(moves: Floats) -> Floats:
    """The fitted [origin, destination] by Poisson likelihood. It has the margins of `moves`."""
    n, shares = len(moves), moves / moves.sum()
    elsewhere = 1 - np.eye(n)

    def parts(x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        push, pull, size = x[1 : 1 + 3 * n].reshape(3, n)
        position = x[1 + 3 * n :].reshape(n, DIMENSIONS)
        gaps = position[:, None] - position
        far = (gaps**2).sum(axis=2) + np.exp(size)[:, None] + np.exp(size)
        return push[:, None] + pull - x[0] * np.log(far), far, gaps, np.exp(size)

    def loss(x: Floats) -> tuple[float, Floats]:
        logs, far, gaps, size = parts(x)
        fitted = np.exp(logs) * elsewhere
        excess = fitted - shares
        by_far = -x[0] * (excess + excess.T) / far
        slopes = [
            [-(excess * np.log(far)).sum()],
            *(excess.sum(axis=1), excess.sum(axis=0), by_far.sum(axis=1) * size),
            2 * (by_far[..., None] * gaps).sum(axis=1).ravel(),
        ]
        held = np.where(np.arange(len(x)) > 2 * n, x, 0)
        value = (fitted - shares * logs).sum() + _RIDGE * held @ held
        return float(value), np.concatenate(slopes) + 2 * _RIDGE * held

    margins = np.log([shares.sum(axis=1), shares.sum(axis=0)]).ravel()
    first = np.concatenate([[1.0], margins, np.full(n, -2.0), _first_positions(shares).ravel()])
    options = {"maxiter": _STEPS, "ftol": 1e-13, "gtol": 1e-9}
    best = minimize(loss, first, jac=True, method="L-BFGS-B", options=options).x
    return balanced(np.exp(parts(best)[0]) * elsewhere, moves.sum(axis=1), moves.sum(axis=0))
