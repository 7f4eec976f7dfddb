"""The smallest change to a transition matrix that makes it meet observed stocks."""

from typing import Final

import clarabel
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from inahsim.care.common.frames import Floats

# The penalties tried, as fractions of the least that would leave the matrix unchanged.
_GRID: Final = np.logspace(0, -5, 11)
# A ridge never leaves it quite unchanged, so its grid starts where this lasso share's would.
_LEAST_ALPHA: Final = 0.01
_MOST_FOLDS: Final = 5
# Changes below this are the solver's rounding.
_NOISE: Final = 1e-7


class Problem:
    """Minimise, over changes E to `matrix` [from, to], the mean over years of

        |after - before (matrix + E)|² / 2  +  penalty (alpha |E|₁ + (1 - alpha) |E|² / 2)

    with rows that sum to 1 and no negative cell. `before` is [year, from] and `after` [year, to],
    both as shares of the band. `after` may lack deaths. Only `free` cells change.
    """

    def __init__(
        self, matrix: Floats, before: Floats, after: Floats, alpha: float, free: NDArray[np.bool_]
    ) -> None:
        self._matrix, self._before, self._after, self._alpha = matrix, before, after, alpha
        self._origin, self._to = np.nonzero(free)
        self._misses = after - before @ matrix[:, : after.shape[1]]
        # The unknowns are each free cell's rise and then its fall, none negative. A fall is at
        # most the cell, and a row's rises and falls cancel.
        cells = len(self._to)
        rows = (np.arange(len(matrix))[:, None] == self._origin).astype(float)
        self._constraints = sparse.csc_matrix(
            np.vstack([np.hstack([rows, -rows]), -np.eye(2 * cells), np.eye(2 * cells)[cells:]])
        )
        self._bounds = np.concatenate([np.zeros(len(matrix) + 2 * cells), matrix[free]])
        self._cones = [clarabel.ZeroConeT(len(matrix)), clarabel.NonnegativeConeT(3 * cells)]

    def _least_squares(self, years: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """The curvature and the downward slope of the squared misses, by free cell."""
        observed = np.arange(self._after.shape[1])[:, None] == self._to
        design = (self._before[years][:, None, self._origin] * observed).reshape(-1, len(self._to))
        count = years.sum()
        return design.T @ design / count, design.T @ self._misses[years].ravel() / count

    def solve(self, penalty: float, years: NDArray[np.bool_] | None = None) -> Floats:
        """The changed matrix, fitted to all years or to some."""
        curvature, slope = self._least_squares(
            np.ones(len(self._before), dtype=bool) if years is None else years
        )
        # Dividing by the penalty keeps the objective near 1, where the solver's tolerances bite.
        quadratic = np.kron([[1, -1], [-1, 1]], curvature / penalty)
        quadratic += (1 - self._alpha) * np.eye(len(quadratic))
        linear = self._alpha + np.concatenate([-slope, slope]) / penalty
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        solution = clarabel.DefaultSolver(
            sparse.csc_matrix(np.triu(quadratic)),
            linear,
            self._constraints,
            self._bounds,
            self._cones,
            settings,
        ).solve()
        if str(solution.status) not in ("Solved", "AlmostSolved"):
            raise ArithmeticError(str(solution.status))
        rise, fall = np.split(np.array(solution.x), 2)
        change = np.where(np.abs(rise - fall) < _NOISE, 0, rise - fall)
        result = self._matrix.copy()
        result[self._origin, self._to] += change
        result[(result < _NOISE) & (result != self._matrix)] = 0
        # What rounding leaves over goes to each row's largest change, so that the rest stay put.
        moved = np.abs(result - self._matrix) * (result > _NOISE * result.shape[1])
        largest = np.where(moved.any(axis=1), moved.argmax(axis=1), result.argmax(axis=1))
        result[np.arange(len(result)), largest] += 1 - result.sum(axis=1)
        return result

    def held_out(self, penalty: float) -> Floats:
        """Each year's stocks as foretold by a matrix that was fitted without that year."""
        folds = np.arange(len(self._before)) % _MOST_FOLDS
        foretold = np.empty_like(self._after)
        for fold in np.unique(folds):
            matrix = self.solve(penalty, folds != fold)
            foretold[folds == fold] = self._before[folds == fold] @ matrix[:, : foretold.shape[1]]
        return foretold

    def penalties(self) -> Floats:
        """Those worth trying, from about the least that leaves the matrix unchanged, downward."""
        slope = self._least_squares(np.ones(len(self._before), dtype=bool))[1]
        return np.asarray(_GRID * max(np.abs(slope).max(), _NOISE) / max(self._alpha, _LEAST_ALPHA))
