"""How often the back-tests' 80% forecast intervals held the censuses, beside a straight line's."""

import os
from pathlib import Path

import pandas as pd

from inahsim.calibration.intervals import scoring
from inahsim.calibration.intervals.rebuilding import Trials

STATISTICS = Path(os.environ.get("INAHSIM_STATISTICS", "../shared"))
DRAWS = int(os.environ.get("INAHSIM_DRAWS", 200))
SCORES = ["held", "width", "score"]


def show(table: pd.DataFrame) -> None:
    print(f"{table.round(3).to_string()}\n", flush=True)


def main() -> None:
    trials = Trials(STATISTICS)
    others = {origin: trials.spreads(leaving_out=[origin]) for origin in scoring.ORIGINS}
    print("The model's error, by the origin that its fit leaves out:")
    print(f"{pd.DataFrame({'none': trials.spreads(), **others})}\n")

    print(f"{DRAWS} draws. Less the census, in percent for totals and in points for shares:")
    shipped = scoring.errors(trials.actual, DRAWS, {})
    show(ours := scoring.of_draws(shipped))
    fewer = {DRAWS // part: shipped.iloc[:, : DRAWS // part] for part in (4, 2, 1)}
    by_count = {count: scoring.of_draws(draws)[SCORES].mean() for count, draws in fewer.items()}
    show(pd.DataFrame(by_count).rename_axis(columns="first draws"))

    left_out = pd.concat(trials.errors(each, DRAWS, [origin]) for origin, each in others.items())
    line = scoring.straight_line(trials.actual)
    rivals = {
        "forecast": ours,
        "origin left out": scoring.of_draws(left_out),
        "no model error": scoring.of_draws(trials.errors({}, DRAWS)),
        "line": line,
        "line, hindsight": scoring.with_hindsight(line),
    }
    scores = pd.concat(rivals, names=["method"])[SCORES]
    for keys in (["item", "method"], ["origin", "method"], ["method"]):
        show(scores.groupby(keys).mean())
