"""One factor on all of a sex's intensities of each broad kind.

Stocks show only net flows, and a penalty on cells lays them on the largest state. Where a whole
kind of move differs, as when people in care live longer, a factor finds it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
from scipy.optimize import least_squares

from inahsim.care.calibration.targets import Target
from inahsim.care.common.frames import Floats
from inahsim.care.common.intensities import intensities_of, kinds_of_move, yearly_moves

KINDS: Final = ("onset", "worsening", "recovery", "death_from_none", "death_in_care")
# Holds a factor at 1 where the stocks say nothing of it.
_PULL: Final = 1e-3
_WIDEST_LOG: Final = 2.0
# Assumed: factors are clear if they remove this share of the squared misses, and lie this
# far from 1.
_WELL_EXPLAINED: Final = 0.8
_LARGE_FACTOR: Final = 0.08
# Stands for nobody, as a share of a band.
_LEAST_SHARE: Final = 1e-4


@dataclass(frozen=True)
class Scaling:
    factors: Floats  # [kind]
    moves: Floats  # [band, from, to], with the factors applied
    explained: float  # the share of the squared misses that the factors remove

    @property
    def is_needed(self) -> bool:
        """Whether moves out of care clearly differ as a whole."""
        of_care = [name not in ("onset", "death_from_none") for name in KINDS]
        differing = np.abs(self.factors[of_care] - 1) > _LARGE_FACTOR
        return self.explained > _WELL_EXPLAINED and bool(differing.any())


def fit_kinds(
    moves: Floats, targets: Sequence[Target], states: Sequence[str], keep_zeros: bool
) -> Scaling:
    """The factors on `moves` [band, from, to] that best meet the targets."""
    masks = kinds_of_move(states)
    dying = masks["death"] | masks["death in care"]
    first = (np.arange(len(states)) == 0)[:, None]
    kinds = np.array([*(masks[name] for name in KINDS[:3]), dying & first, dying & ~first])
    # A matrix that cannot be undone has no intensities, and is left as it is.
    rates = np.array([intensities_of(m) if np.linalg.det(m[:, :-1]) > 0 else 0 * m for m in moves])
    rest = moves - yearly_moves(rates)
    allowed = moves > 0 if keep_zeros else True

    def scaled(logs: Floats) -> Floats:
        result = rest + yearly_moves(rates * np.exp(np.tensordot(logs, kinds, 1)))
        result = np.maximum(result, 0) * allowed
        return np.asarray(result / result.sum(axis=2, keepdims=True))

    def misses(logs: Floats) -> Floats:
        table, found = scaled(logs), [_PULL * logs]
        for target in targets:
            size = target.before.sum(axis=1).mean() or 1
            matrix = (target.weights * table[target.members]).sum(axis=0)
            miss = (target.after - target.before @ matrix[:, : target.after.shape[1]]) / size
            found.append((miss / np.sqrt(target.after.mean(axis=0) / size + _LEAST_SHARE)).ravel())
        return np.concatenate(found)

    none = np.zeros(len(KINDS))
    best = least_squares(misses, none, bounds=(-_WIDEST_LOG, _WIDEST_LOG))
    explained = 1 - np.sum(best.fun**2) / (np.sum(misses(none) ** 2) or 1)
    return Scaling(np.exp(best.x), scaled(best.x), float(explained))
