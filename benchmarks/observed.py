"""What the two scoring benchmarks share: the statistics, and a run's figures in their shape."""

import os
from pathlib import Path

import pandas as pd

import inahsim
from inahsim.builder import census
from inahsim.calibration.present.known import Known
from inahsim.codes import MARITAL_STATUSES
from inahsim.validation.views import broad, private

# The folder with official/, national/ and prefectures/, which the project may not distribute.
STATISTICS = Known(Path(os.environ.get("INAHSIM_STATISTICS", "../shared")), 2025)
SEEDS = int(os.environ.get("INAHSIM_SEEDS", 20))


def means(results: inahsim.Results, table: str, case: str | None = None) -> pd.DataFrame:
    """Years and dimensions down, items across."""
    tidy = results[table]
    tidy = tidy[tidy["case"] == (case or results.cases[0])]
    keys = list(tidy.loc[:, "year":"item"].columns[:-1])
    tidy = tidy.astype(dict.fromkeys([*keys[1:], "item"], str))
    return tidy.pivot(index=keys, columns="item", values="mean")


def survey_shares(results: inahsim.Results, case: str | None = None) -> pd.DataFrame:
    """Living arrangements at 65+ outside institutions, by year."""
    shares = means(results, "living_arrangements", case).xs(("all", "all"), level=("sex", "age"))
    items = ["alone", "couple_only", "with_married_child", "with_unmarried_child", "other"]
    return private(broad(shares))[items]


def marital_gaps(results: inahsim.Results, year: int) -> pd.DataFrame:
    """Ours less the census's, by sex and age."""
    rows = [r for s in MARITAL_STATUSES for r in census.marital(STATISTICS.official, year, s)]
    observed = pd.DataFrame(rows, columns=census.COLUMNS)
    observed = observed.pivot(index=["sex", "age"], columns="item", values="percent")
    return (means(results, "marital_status").loc[year] - observed).dropna()


def show(title: str, table: pd.DataFrame | pd.Series, decimals: int = 2) -> None:
    print(f"\n{title}\n{table.round(decimals).to_string()}", flush=True)


def show_start(results: inahsim.Results) -> None:
    """How near the start is to its census, how much step 3 did, and whether the flows jump."""
    base = results.settings()["base_year"]
    show(f"Start of {base}: largest gap by status", marital_gaps(results, base).abs().max())
    report = results.initial_population()
    gaps = report[["step_2", "step_3"]].sub(report["target"], axis=0).abs()
    show("Gap to the targets", gaps.groupby(report["group"]).agg(["mean", "max"]))
    events = means(results, "events").drop(columns=["tfr", "e0_male", "e0_female"])
    jump = 100 * (events.loc[base + 1] / events.loc[base + 2] - 1)
    show("Flows of the first year over the second's (%)", jump.to_frame().T, 1)
