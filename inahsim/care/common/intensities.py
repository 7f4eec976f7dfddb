"""Between intensities and yearly probabilities. Both are [..., from, to], with death last."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import expm, logm

from inahsim.care.common.frames import Floats, Mask


def kinds_of_move(names: Sequence[str]) -> dict[str, Mask]:
    """[from, to] of each kind. Deaths short of 要介護 are one kind, and the rest another."""
    origin, to = np.indices((len(names), len(names) + 1))
    dying = to == len(names)
    in_care = np.array([name.startswith("care_") for name in names])[origin]
    return {
        "onset": (origin == 0) & (to > 0) & ~dying,
        "worsening": (origin > 0) & (to > origin) & ~dying,
        "recovery": to < origin,
        "death": dying & ~in_care,
        "death in care": dying & in_care,
    }


def yearly_moves(intensities: Floats) -> Floats:
    """exp(Q)."""
    living = intensities.shape[-2]
    generator = np.zeros((*intensities.shape[:-2], living + 1, living + 1))
    generator[..., :living, :] = intensities
    generator -= np.eye(living + 1) * generator.sum(axis=-1, keepdims=True)
    moves: Floats = np.maximum(expm(generator)[..., :living, :], 0)
    moves /= moves.sum(axis=-1, keepdims=True)
    return moves


def intensities_of(moves: Floats) -> Floats:
    """The logarithm of one matrix, without the negative cells that rounding brings."""
    living = len(moves)
    square = np.vstack([moves, np.eye(living + 1)[-1]])
    rates: Floats = np.maximum(logm(square).real[:living], 0) * (1 - np.eye(living, living + 1))
    return rates
