"""What a calibration found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Final

import numpy as np
import pandas as pd

from inahsim.calibration.parameters import Parameters, rounded
from inahsim.calibration.solving import Judgement, Solution, typical
from inahsim.calibration.targets import Target

# A parameter is pinned down if the targets at least halve the spread of its prior.
_PINNED: Final = 0.5
_CORRELATED: Final = 0.6
_AT_BOUND: Final = 1e-3


@dataclass(frozen=True, eq=False)
class Calibration:
    """The fitted settings, with a row for each parameter and for each target."""

    settings: dict[str, Any]  # by dotted key, as `set=` takes them
    # parameter, start, value, low, high, pinned, at_bound, trades_with, fitted_to
    parameters: pd.DataFrame
    # table, year, group, item, without, since, target, tolerance, start, fitted, check, gap
    targets: pd.DataFrame
    settled: bool
    files: tuple[Path, ...] = ()  # the rate set and the report
    # By parameter: the spread of its log and its correlations, which forecasts draw from.
    spreads: dict[str, dict[str, Any]] = field(default_factory=dict)

    def summary(self) -> list[str]:
        """The findings, a sentence each."""
        targets, parameters = self.targets, self.parameters
        before, after, check = (
            typical(((targets[column] - targets["target"]) / targets["tolerance"]).to_numpy())
            for column in ("start", "fitted", "check")
        )
        lines = [
            f"Parameters: {len(parameters)}. Targets: {len(targets)}, of which "
            f"{(targets['gap'].abs() <= 1).sum()} are within their tolerance.",
            f"Root mean square gap, in tolerances: {before:.2f} at the start, {after:.2f} fitted, "
            f"{check:.2f} under other seeds.",
        ]
        for text, chosen in (
            ("The targets cannot pin down", ~parameters["pinned"]),
            ("At a bound", parameters["at_bound"]),
        ):
            if chosen.any():
                lines.append(f"{text}: {'; '.join(parameters['parameter'][chosen])}.")
        if parameters["pinned"].all():
            lines.append("The targets pin down every parameter.")
        if not self.settled:
            lines.append("The search stopped before it settled; try again from the fitted values.")
        return lines


def parameter_table(
    parameters: Parameters, targets: Sequence[Target], solution: Solution, judgement: Judgement
) -> pd.DataFrame:
    spreads = np.sqrt(np.diag(judgement.covariance))
    correlation = np.abs(judgement.covariance / np.outer(spreads, spreads) - np.eye(len(spreads)))
    pull = pd.DataFrame(judgement.pull).groupby([target.table for target in targets]).sum()
    rows = []
    for i, (each, found) in enumerate(zip(parameters.each, solution.vector, strict=True)):
        logs = np.clip(found + spreads[i] * np.array([0, -2, 2]), each.low, each.high)
        value, low, high = (rounded(each.start * ratio) for ratio in np.exp(logs))
        partner = parameters.each[int(correlation[i].argmax())]
        rows.append(
            {
                "parameter": each.name,
                **{"start": each.start, "value": value, "low": low, "high": high},
                "pinned": bool(judgement.narrowing[i] <= _PINNED),
                "at_bound": bool(min(found - each.low, each.high - found) < _AT_BOUND),
                "trades_with": partner.name if correlation[i].max() >= _CORRELATED else "",
                "fitted_to": pull[i].idxmax() if pull[i].max() > 0 else "",
            }
        )
    return pd.DataFrame(rows)


def target_table(
    targets: Sequence[Target], solution: Solution, judgement: Judgement
) -> pd.DataFrame:
    table = pd.DataFrame([target.describe() for target in targets]).astype({"since": "Int64"})
    gaps = {"start": solution.before, "fitted": solution.after, "check": judgement.gaps}
    figures = {name: table["target"] + gap * table["tolerance"] for name, gap in gaps.items()}
    return table.assign(**figures, gap=solution.after)
