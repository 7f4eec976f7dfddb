"""The tables that tell how a calibration went."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.calibration.tuning import Path
from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.common.states import DEAD
from inahsim.care.common.table import CareTable

_LEAST_REPORTED_CHANGE: Final = 1e-9


def compared(
    path: Path, years: Sequence[int], states: Sequence[str], given: Floats
) -> pd.DataFrame:
    target = path.target
    width = target.after.shape[1]
    return frames.rows_of(
        {"sex": path.sex, "age": target.label},
        {
            "year": np.repeat(years, width) + 1,
            "state": np.tile([*states, DEAD][:width], len(years)),
            "observed": target.after.ravel(),
            "before": replace(target, matrices=given[target.members]).expected.ravel(),
            "after": (target.before @ path.matrices[path.chosen, :, :width]).ravel(),
            "held_out": path.held_out[path.chosen].ravel(),
        },
    )


def fit(comparison: pd.DataFrame, paths: Sequence[Path]) -> pd.DataFrame:
    penalties = {(path.sex, path.target.label): path.penalties[path.chosen] for path in paths}
    rows = []
    for (sex, age), penalty in {**penalties, ("all", "all"): np.nan}.items():
        own = comparison[(comparison["sex"] == sex) & (comparison["age"] == age)]
        own = own if age != "all" else comparison
        observed = own["observed"].to_numpy()
        squares = {
            name: np.mean((own[name].to_numpy() - observed) ** 2)
            for name in ("before", "after", "held_out")
        }
        spread = observed.var() or np.nan
        rows.append(
            {"sex": sex, "age": age, "penalty": penalty}
            | {f"rmse_{name}": np.sqrt(value) for name, value in squares.items()}
            | {f"r2_{name}": 1 - squares[name] / spread for name in ("before", "after")}
        )
    return pd.DataFrame(rows)


def changes(care: CareTable, moves: Floats) -> pd.DataFrame:
    changed = np.abs(moves - care.moves) > _LEAST_REPORTED_CHANGE
    labels = care.sexes, care.bands.labels, care.states, (*care.states, DEAD)
    keys = zip(("sex", "age", "from", "to"), labels, np.nonzero(changed), strict=True)
    return pd.DataFrame(
        {name: np.array(texts)[codes] for name, texts, codes in keys}
        | {"before": care.moves[changed], "after": moves[changed]}
        | {"change": (moves - care.moves)[changed]}
    )


def validation(path: Path) -> pd.DataFrame:
    changed = np.abs(path.matrices - path.target.matrix) > _LEAST_REPORTED_CHANGE
    fitted = path.target.before @ path.matrices[..., : path.target.after.shape[1]]
    return frames.rows_of(
        {"sex": path.sex, "age": path.target.label},
        {
            "penalty": path.penalties,
            "rmse_after": np.sqrt(np.mean((fitted - path.target.after) ** 2, axis=(1, 2))),
            "rmse_held_out": path.errors,
            "cells_changed": changed.sum(axis=(1, 2)),
            "chosen": np.arange(len(changed)) == path.chosen,
        },
    )


def coefficients(path: Path, states: Sequence[str]) -> pd.DataFrame:
    """The change at each penalty, in every cell that changes at any."""
    change = path.matrices - path.target.matrix
    origin, to = np.nonzero((np.abs(change) > _LEAST_REPORTED_CHANGE).any(axis=0))
    names, steps = np.array([*states, DEAD]), len(change)
    return frames.rows_of(
        {"sex": path.sex, "age": path.target.label},
        {
            "from": np.repeat(names[origin], steps),
            "to": np.repeat(names[to], steps),
            "penalty": np.tile(path.penalties, len(to)),
            "change": change[:, origin, to].T.ravel(),
            "chosen": np.tile(np.arange(steps) == path.chosen, len(to)),
        },
    )
