"""Least squares on a simulation, and how well its result is determined."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
from scipy.optimize import least_squares

from inahsim.rates.step import Floats

# Vectors and seeds -> [vector, target]: each gap in tolerances, NaN where a figure is undefined.
Gaps = Callable[[Sequence[Floats], Sequence[int]], Floats]

# Steps for slopes, in spreads of the prior. A simulation is a staircase at small scales, so they
# must be long enough to change what happens to many people.
_SEARCH_STEP: Final = 0.25
_JUDGING_STEP: Final = 0.5
# How far the first move may go, in spreads.
_FIRST_REACH: Final = 1.0
_STALE_AFTER: Final = 0.6
_LEAST_GAIN: Final = 0.02
_LEAST_MOVE: Final = 0.005
_MOST_MOVES: Final = 15
# The gap of a figure that a trial leaves undefined, which makes the search turn back.
_UNDEFINED: Final = 10.0


@dataclass(frozen=True)
class Problem:
    gaps: Gaps
    prior: Floats  # [row, parameter]
    spreads: Floats
    low: Floats
    high: Floats

    def slopes(self, at: Floats, here: Floats, step: float, seeds: Sequence[int]) -> Floats:
        """[target, parameter], by differences from `here` under the same random numbers."""
        above, below = self.high - at, at - self.low
        steps = step * self.spreads
        steps = np.where(
            above >= np.minimum(steps, below), np.minimum(steps, above), -np.minimum(steps, below)
        )
        there = self.gaps(list(at + np.diag(steps)), seeds)
        return np.asarray(np.nan_to_num(there - here).T / steps)


@dataclass(frozen=True)
class Solution:
    vector: Floats
    before: Floats  # the gaps at the start
    after: Floats
    settled: bool  # false if the search ran out of moves while it was still gaining


@dataclass(frozen=True)
class Judgement:
    gaps: Floats  # under seeds that the search did not use
    covariance: Floats  # of the parameters, given the targets
    narrowing: Floats  # each parameter's spread given the targets, over that of the prior alone
    pull: Floats  # [target, parameter]: the square of how far one tolerance moves the fit


def solve(
    problem: Problem,
    seeds: Sequence[int],
    say: Callable[[str], None],
    slope_seeds: int | None = None,
) -> Solution:
    """Slopes only point the way, so they may rest on the first `slope_seeds` of the seeds."""
    few = seeds[:slope_seeds]
    known: dict[bytes, Floats] = {}

    def gaps(vector: Floats) -> Floats:
        if vector.tobytes() not in known:
            known[vector.tobytes()] = problem.gaps([vector], seeds)[0]
        return known[vector.tobytes()]

    def residuals(vector: Floats) -> Floats:
        return np.concatenate([np.nan_to_num(gaps(vector), nan=_UNDEFINED), problem.prior @ vector])

    slopes, loss_then, taken_at = np.empty(0), np.inf, np.full(len(problem.spreads), np.inf)

    def jacobian(vector: Floats) -> Floats:
        nonlocal slopes, loss_then, taken_at
        # Slopes are nearly all the work. After so small a gain the search is about to end, and
        # after so short a way they are much the same.
        loss, way = np.sum(residuals(vector) ** 2), np.abs(vector - taken_at) / problem.spreads
        if loss < (1 - _LEAST_GAIN) * loss_then and way.max() > _STALE_AFTER:
            taken_at = vector.copy()
            say(f"Root mean square gap, in tolerances: {typical(gaps(vector)):.2f}")
            here = gaps(vector) if few == seeds else problem.gaps([vector], few)[0]
            slopes, loss_then = problem.slopes(vector, here, _SEARCH_STEP, few), loss
        return np.vstack([slopes, problem.prior])

    start = np.zeros(len(problem.spreads))
    # Unlike the default method, this one can start on a bound, as a probability of 1 does.
    found = least_squares(
        residuals,
        start,
        jacobian,
        bounds=(problem.low, problem.high),
        method="dogbox",
        x_scale=problem.spreads * _FIRST_REACH,
        ftol=_LEAST_GAIN,
        xtol=_LEAST_MOVE,
        max_nfev=_MOST_MOVES,
    )
    return Solution(found.x, gaps(start), gaps(found.x), found.status != 0)


def judge(problem: Problem, vector: Floats, seeds: tuple[int, int]) -> Judgement:
    """The Gauss-Newton covariance, with the slopes under one seed times those under another.

    Slopes times themselves would count their own noise as information, and so would seem to
    determine a parameter that has no effect at all.
    """
    gaps = [problem.gaps([vector], [seed])[0] for seed in seeds]
    one, other = (
        problem.slopes(vector, here, _JUDGING_STEP, [seed]) * problem.spreads
        for here, seed in zip(gaps, seeds, strict=True)
    )
    sizes, directions = np.linalg.eigh((one.T @ other + other.T @ one) / 2)
    # Only noise makes a size negative, so a positive one that is no larger says nothing either.
    sizes[sizes <= -sizes.min()] = 0
    information = (directions * sizes) @ directions.T / np.outer(problem.spreads, problem.spreads)
    prior = problem.prior.T @ problem.prior
    covariance = np.linalg.inv(information + prior)
    narrowing = np.sqrt(np.diag(covariance) / np.diag(np.linalg.inv(prior)))
    gains = [slopes / problem.spreads @ covariance for slopes in (one, other)]
    return Judgement(np.mean(gaps, axis=0), covariance, narrowing, gains[0] * gains[1])


def typical(gaps: Floats) -> float:
    return float(np.sqrt(np.mean(np.nan_to_num(gaps, nan=_UNDEFINED) ** 2)))
