"""Life-course tables and histories against the care table that the run was given."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import inahsim
from inahsim import care

# The care table alone decides who dies, and everyone reaches 65 in its first state.
OWN_MORTALITY = {
    "rates.care": "fukawa-2015",
    "care.entry": [1, 0, 0, 0],
    "mortality.aligned": False,
    "mortality.e0_male": "none",
    "mortality.e0_female": "none",
}
SEEDS = 10
_LEAST_EXPECTED = 5


def coverage(moves: pd.DataFrame, table: pd.DataFrame) -> tuple[int, float]:
    """How many probabilities rest on enough moves, and the share inside their 95% intervals."""
    cells = table.melt(["sex", "age", "from"], [c for c in table if c.startswith("to_")], "to")
    cells["to"] = cells["to"].str.removeprefix("to_")
    cells["value"] /= cells.groupby(["sex", "age", "from"])["value"].transform("sum")
    both = moves.merge(cells)
    both = both[both["at_risk"] * both["value"] >= _LEAST_EXPECTED]
    return len(both), both["value"].between(
        both["probability_low"], both["probability_high"]
    ).mean()


def _compare(name: str, settings: dict[str, object], start: str) -> None:
    table = care.read_input("table", str(settings["rates.care"]))
    quiet = {"set": settings | {"until": 2070}, "progress": False}
    results = inahsim.run("fukawa-2012", seeds=SEEDS, life_course=True, **quiet)
    found = results["life_old_age"].query("cohort == '1950-1954'").set_index(["sex", "item"])
    gaps = []
    for _, row in care.multistate_expectancy(table, start=[start]).iterrows():
        for column in row.index[row.index.str.startswith("years_")]:
            mean, sd = found.loc[(row["sex"], column.replace("_", "_state_", 1)), ["mean", "sd"]]
            gaps.append((mean - row[column], (mean - row[column]) / sd * np.sqrt(SEEDS)))
    years, errors = np.abs(gaps).max(axis=0)
    print(
        f"{name}: {len(gaps)} figures; largest gap {years:.3f} years, {errors:.1f} standard errors"
    )
    panel = inahsim.run("fukawa-2012", histories=5000, **quiet).histories().panel()
    last = max(int(age[:2]) for age in table["age"])
    cells, covered = coverage(care.estimate_from_panel(panel, last_age=last).moves, table)
    print(f"{name}: {covered:.1%} of {cells} probabilities inside their 95% intervals")


def main() -> None:
    warnings.simplefilter("ignore", inahsim.InputWarning)
    _compare("four levels", OWN_MORTALITY, "0")
    with tempfile.TemporaryDirectory() as folder:
        care.write_examples(folder)
        file = Path(folder, "made_up_true_table.csv")
        own = {key: value for key, value in OWN_MORTALITY.items() if key != "care.entry"}
        _compare("nine states", own | {"rates.care": file}, "all")


if __name__ == "__main__":
    main()
