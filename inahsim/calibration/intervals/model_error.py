"""The model's own error: rates that are wrong for good, by as much as the back-tests need.

Errors put on the inputs keep every draw a whole population, whose tables agree with each other.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Final

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from inahsim.calibration.intervals.scoring import CENSUSES, ORIGINS
from inahsim.calibration.parameters import rounded
from inahsim.rates.step import Floats
from inahsim.uncertainty.processes import Process

# Each part has one spread for all its settings, which err independently. Here is the spread at
# which its effect is measured.
TRIED: Final = {"people": 0.0005, "moves": 0.2}
_SETTINGS: Final = {
    "people": ("migration.net",),
    "moves": (
        *("leaving_home.factor", "returning_home.factor", "moving_out.factor"),
        *("leaving_relatives.factor", "coresidence.at_marriage", "coresidence.in_old_age"),
        *("coresidence.married_hosts", "institution.entry_factor"),
    ),
}
# Assumed: an error's variance doubles in as many years as the longest back-test has.
_DOUBLING_YEARS: Final = CENSUSES[-1] - ORIGINS[0]


def processes(spreads: Mapping[str, float]) -> list[Process]:
    return [
        Process(
            source="model",
            setting=setting,
            scale="per_resident" if part == "people" else "log",
            status="fitted",
            basis=f"the back-tests' errors in the censuses of {ORIGINS[0] + 5}-{CENSUSES[-1]}",
            level=rounded(spread),
            walk=rounded(spread / math.sqrt(_DOUBLING_YEARS)),
        )
        for part, spread in spreads.items()
        for setting in _SETTINGS[part]
        if spread
    ]


def scaled(without: pd.DataFrame, tried: Sequence[pd.DataFrame], scales: Floats) -> pd.DataFrame:
    """The draws that these multiples of the tried spreads would give, if effects are linear."""
    for_parts = (scale * (each - without) for scale, each in zip(scales, tried, strict=True))
    return sum(for_parts, start=without)


def likeliest(without: pd.DataFrame, tried: Sequence[pd.DataFrame]) -> Floats:
    """The multiples under which the censuses are likeliest, each figure taken as normal."""

    def surprise(scales: Floats) -> float:
        draws = scaled(without, tried, scales).to_numpy()
        variance = draws.var(axis=1, ddof=1)
        return float(np.sum(np.log(variance) + draws.mean(axis=1) ** 2 / variance))

    found = minimize(surprise, np.ones(len(tried)), bounds=[(0, None)] * len(tried))
    return np.asarray(found.x)
