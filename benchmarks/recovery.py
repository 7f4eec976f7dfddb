"""Whether `calibrate` finds known parameters again, from targets that the model itself made."""

import tempfile
from pathlib import Path

import pandas as pd

import inahsim
from inahsim.calibration import calibrate

RUN = "backtest-2010"
# The fit takes the first seeds, and the targets are the mean of the others.
FIT_SEEDS, SEEDS = 4, 16
TRUTH = {
    "leaving_home.factor": {2010: 1.0, 2020: 1.5},
    "returning_home.factor": 0.6,
    "moving_out.factor": 1.8,
    "coresidence.at_marriage": 0.6,
    "coresidence.in_old_age": 2.0,
    "institution.entry_factor": 2.5,
    "widowhood.returns": 0.45,
}
START = dict.fromkeys(TRUTH, 1.0) | {"widowhood.returns": 0.3}
FIT = ["leaving_home.factor@2020", *list(TRUTH)[1:]]


def targets(folder: Path) -> Path:
    results = inahsim.run(RUN, folder / "truth", seeds=SEEDS, set=TRUTH, progress=False)
    names = ("households", "living_arrangements", "living_alone")
    cells = pd.concat([results.replicates(name).assign(table=name) for name in names])
    cells = cells[(cells["seed"] > FIT_SEEDS) & cells["year"].isin([2015, 2020])]
    cells = cells[~cells["item"].isin(["thousands", "mean_size"])]
    cells = cells[cells["sex"].isin(["all"]) | cells["sex"].isna()]
    cells = cells[(cells["table"] != "living_arrangements") | (cells["age"] == "all")]
    path = folder / "targets.csv"
    cells.groupby(["table", "year", "age", "item"], dropna=False)["value"].mean().to_csv(path)
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = targets(Path(folder))
        found = calibrate(RUN, targets=path, fit=FIT, set=START, seeds=FIT_SEEDS, progress=False)
    true = [value[2020] if isinstance(value, dict) else value for value in TRUTH.values()]
    table = found.parameters.assign(true=true)
    columns = ["parameter", "start", "true", "value", "low", "high", "pinned"]
    print(table[columns].to_string(index=False))


if __name__ == "__main__":
    main()
