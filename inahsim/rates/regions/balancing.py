"""Where movers go, given how many leave and reach each region."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.rates.step import Floats

_MOST_ROUNDS: Final = 2000
_CLOSE: Final = 1e-10
# The pull of a region that nobody reaches. It is not 0, so that everyone has somewhere to go.
_LEAST_PULL: Final = 1e-30


def balance(pattern: Floats, leavers: Floats, arrivals: Floats, group: NDArray[np.int64]) -> Floats:
    """[cell, origin, destination]: shares that keep the odds ratios of `pattern`.

    This is iterative proportional fitting. `leavers` is [cell, origin], and is always met.
    `arrivals` is [group, destination], where `group` gives that of each cell; they are met as far
    as they can be. Each row of `pattern` must have somewhere to go.
    """
    members = (np.arange(len(arrivals))[:, None] == group).astype(np.float64)
    pull = np.ones_like(arrivals)
    for _ in range(_MOST_ROUNDS):
        push = leavers / (pull[group] @ pattern.T)
        reached = pull * (members @ push @ pattern)
        if np.abs(reached - arrivals).sum() <= _CLOSE * arrivals.sum():
            break
        pull *= np.divide(arrivals, reached, out=np.ones_like(pull), where=reached > 0)
        pull = np.maximum(pull / pull.max(axis=1, keepdims=True).clip(_LEAST_PULL), _LEAST_PULL)
    return as_shares(pattern * pull[group][:, None, :])


def as_shares(flows: Floats) -> Floats:
    """Rows that sum to 1. From a region that nobody leaves, all others are alike."""
    elsewhere = 1 - np.eye(flows.shape[-1])
    flows = flows * elsewhere
    flows = np.where(flows.any(axis=-1, keepdims=True), flows, elsewhere)
    return np.asarray(flows / flows.sum(axis=-1, keepdims=True))
