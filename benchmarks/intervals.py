"""How often the back-tests' 80% forecast intervals held the censuses, beside a straight line's."""

import os
from pathlib import Path

import pandas as pd

from inahsim.calibration.intervals import scoring
from inahsim.calibration.present.known import Known

STATISTICS = Known(Path(os.environ.get("INAHSIM_STATISTICS", "../shared")), scoring.CENSUSES[-1])
DRAWS = int(os.environ.get("INAHSIM_DRAWS", 200))


def main() -> None:
    actual = scoring.observed(STATISTICS)
    ours = scoring.of_draws(scoring.errors(actual, DRAWS, {}))
    line = scoring.straight_line(actual)
    rivals = {"forecast": ours, "line": line, "line, hindsight": scoring.with_hindsight(line)}
    scores = pd.concat(rivals, names=["method"])[["held", "width", "score"]]
    print(f"{DRAWS} draws. Less the census, in percent for totals and in points for shares:")
    for table in (
        ours,
        scores.groupby(["item", "method"]).mean().unstack(),
        scores.groupby(["origin", "method"]).mean().unstack(),
        scores.groupby("method").mean(),
    ):
        print(f"{table.round(2).to_string()}\n")
