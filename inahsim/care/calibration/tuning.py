"""One sex's bands fitted along a path of penalties, and the penalty chosen for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from inahsim.care.calibration.elastic_net import Problem
from inahsim.care.calibration.kinds import Scaling, fit_kinds
from inahsim.care.calibration.targets import Observations, Target
from inahsim.care.common.frames import Floats
from inahsim.errors import InputError

# Where there are no years to hold out, the penalty is this far down the path; for stocks in
# bands, no further.
_USUAL_STEP: Final = 6
# Bands that are fitted as one miss a little whatever their matrix. Less would chase that.
_LEAST_POOLED_PENALTY: Final = 1e-5
# The table shapes the stocks within their bands, and the stocks change the table, by turns.
_ROUNDS: Final = 3


@dataclass(frozen=True)
class Options:
    alpha: float
    penalty: float | None
    keep_zeros: bool
    by_kind: bool | None


@dataclass(frozen=True)
class Path:
    """A target's changed matrix at each penalty, from the largest penalty down."""

    sex: str
    target: Target
    penalties: Floats
    matrices: Floats  # [penalty, from, to]
    held_out: Floats  # [penalty, year, to]: as foretold without that year; NaN for a lone year

    @property
    def errors(self) -> Floats:
        """The RMSE in held-out years, by penalty."""
        return np.asarray(np.sqrt(np.mean((self.held_out - self.target.after) ** 2, axis=(1, 2))))

    @property
    def chosen(self) -> int:
        """The penalty that foretells held-out years best; the larger of two that do equally."""
        return int(np.argmin(self.errors))


def fit_paths(
    seen: Observations, states: Sequence[str], options: Options
) -> tuple[list[Path], Scaling, bool]:
    """The paths; the factors by kind; and whether the paths start from those."""
    moves, by_kind = seen.moves, bool(options.by_kind)
    for done in range(_ROUNDS + 1):
        targets = seen.targets(moves)
        unmet = not all(target.is_met for target in targets)
        if by_kind or done == 1:
            scaling = fit_kinds(seen.moves, targets, states, options.keep_zeros)
            by_kind = by_kind or (options.by_kind is None and unmet and scaling.is_needed)
        if by_kind and unmet:
            targets = [replace(one, matrices=scaling.moves[one.members]) for one in targets]
        validate = done == _ROUNDS and len(seen.years) > 1
        paths = [_path(seen.sex, target, options, validate) for target in targets]
        moves = changed_moves(paths)
    return paths, scaling, by_kind and unmet


def changed_moves(paths: list[Path]) -> Floats:
    """[the table's band, from, to]"""
    return np.concatenate([path.target.shared_out(path.matrices[path.chosen]) for path in paths])


def _path(sex: str, target: Target, options: Options, validate: bool) -> Path:
    size = target.before.sum(axis=1).mean()
    if size == 0:
        raise InputError(f"the stocks have no {sex} aged {target.label}; join it to another band")
    matrix = target.matrix
    free = matrix > 0 if options.keep_zeros else np.ones(matrix.shape, dtype=bool)
    # A miss that splitting the bands could have made is no ground for a change.
    after = target.expected if target.is_met else target.after
    problem = Problem(matrix, target.before / size, after / size, options.alpha, free)
    penalties = problem.penalties() if validate else problem.penalties()[[_USUAL_STEP]]
    if target.is_split:
        # Errors of splitting recur each year, so held-out years would reward fitting them.
        penalties = penalties[: _USUAL_STEP + 1]
    if len(target.members) > 1:
        penalties = np.unique(np.maximum(penalties, _LEAST_POOLED_PENALTY))[::-1]
    steps = []
    for penalty in [options.penalty] if options.penalty else penalties:
        try:
            held_out = problem.held_out(penalty) * size if validate else target.after * np.nan
            steps.append((penalty, problem.solve(penalty), held_out))
        except ArithmeticError as error:
            # Smaller penalties would be harder still.
            if steps:
                break
            raise InputError(
                f"{sex} {target.label}: the solver stopped ({error}); give a larger penalty, "
                "and check that the stocks are in one unit"
            ) from None
    return Path(sex, target, *map(np.array, zip(*steps, strict=True)))
