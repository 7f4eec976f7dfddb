"""Where the gaps to the paper come from: fukawa-2012, started from other pasts.

An experiment, not a fit. The recipe loses its targets for marital status, and its history gets
other settings. The projection's own rates stay as they are.
"""

import tempfile
import warnings
from pathlib import Path

import pandas as pd

import inahsim
from inahsim.folders import shipped
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run

SEEDS = 4
PASTS = {
    "marriage x 1.5": "marriage.factor = 1.5",
    "and mothers' ages of 1980": 'marriage.factor = 1.5\nrates.fertility = "fertility.csv"',
}
# Each figure's table, year, other labels and item; and the paper's value.
FIGURES = {
    "never married, women 50-54": (
        "marital_status",
        2020,
        "female",
        "50-54",
        "never_married",
        None,
    ),
    "parents at 60-64, 2030": ("summary", 2030, None, None, "parents_per_person_60_64", 0.304),
    "parents at 60-64, 2060": ("summary", 2060, None, None, "parents_per_person_60_64", 0.415),
    "couple only, 2030": ("living_arrangements", 2030, "all", "all", "couple_only", 28.1),
    "couple only, 2040": ("living_arrangements", 2040, "all", "all", "couple_only", 26.6),
    "alone, 2050": ("living_arrangements", 2050, "all", "all", "alone", 25.1),
}


def recipe(folder: Path, history: str) -> Path:
    source = shipped("initpop") / "fukawa-2010.toml"
    targets = pd.read_csv(source.with_suffix(".csv"))
    targets[targets["group"] != "marital"].to_csv(folder / "fukawa-2010.csv", index=False)
    # Mothers were then two years younger than in the late 1990s. Birth orders do not change.
    early = load_run("fukawa-2012", {"rates.last_year": 1980}).cases["standard"]
    per_woman = make_schedule(early).base.birth.per_woman
    ages = range(15, 55)
    rates = {"age": ages, "births_per_woman": [per_woman[age : age + 2].mean() for age in ages]}
    pd.DataFrame(rates).to_csv(folder / "fertility.csv", index=False)
    path = folder / "recipe.toml"
    text = source.read_text(encoding="utf-8")
    path.write_text(f"{text}{history}\n", encoding="utf-8")
    return path


def figures(overrides: dict[str, object]) -> list[float]:
    results = inahsim.run("fukawa-2012", seeds=SEEDS, set=overrides, progress=False)
    found = []
    for name, year, sex, age, item, _ in FIGURES.values():
        table = results[name]
        rows = (table["year"] == year) & (table["item"] == item)
        if sex:
            rows &= (table["sex"] == sex) & (table["age"] == age)
        found.append(table.loc[rows, "mean"].item())
    return found


def main() -> None:
    columns = {"shipped": figures({}), "unaligned deaths": figures({"mortality.aligned": False})}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name, history in PASTS.items():
            columns[name] = figures({"initpop.recipe": str(recipe(Path(folder), history))})
    columns["paper"] = [each[-1] for each in FIGURES.values()]
    print(pd.DataFrame(columns, index=list(FIGURES)).round(3).to_string(na_rep=""))
