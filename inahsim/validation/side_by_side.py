"""Our figure beside each published one, with the role and bound of each cell."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from inahsim.codes import OLD_AGE
from inahsim.results import Results
from inahsim.validation.reference import KEYS, Check
from inahsim.validation.views import restate

MEAN_GAP = "mean_absolute_gap"
_AGE = re.compile(r"\d+")
_BANDS = ("0-14", "15-64", "65+")
# What a rule may set, and the column that it goes to.
_OUTCOMES = {"role": "role", "within": "bound", "within_percent": "bound_percent"}


def _keys(frame: pd.DataFrame) -> list[str]:
    return [key for key in (*KEYS, "item") if key in frame]


def _building_steps(results: Results, case: str) -> pd.DataFrame:
    """The builder's report, with its ages summed into the paper's three bands."""
    report = results.initial_population(case).rename(columns={"item": "category"})
    ages = report["group"] == "age"
    first_ages = [
        int(match[0]) if (match := _AGE.search(c)) else 0 for c in report["category"][ages]
    ]
    report.loc[ages, "category"] = [_BANDS[(age >= 15) + (age >= OLD_AGE)] for age in first_ages]
    steps = report.groupby(["group", "category"]).sum(min_count=1)
    return restate(steps, (), "ours").assign(case=case, year=results.settings(case)["base_year"])


def _ours(results: Results, check: Check) -> pd.DataFrame:
    if check.table == "initial_population":
        return pd.concat([_building_steps(results, case) for case in results.cases])
    tidy = results.table(check.table)
    tidy = tidy.astype({key: str for key in _keys(tidy) if key != "year"})
    if not check.views:
        tidy = tidy.assign(ours=tidy["mean"], noise=tidy["high"] - tidy["mean"])
        return tidy[[*_keys(tidy), "ours", "noise"]]
    wide = tidy.pivot(index=_keys(tidy)[:-1], columns="item", values="mean")
    return restate(wide, check.views, "ours")


def _apply(cells: pd.DataFrame, rule: Mapping[str, Any]) -> None:
    chosen = cells["year"] >= rule.get("from_year", 0)
    for key in rule.keys() - _OUTCOMES.keys() - {"from_year"}:
        chosen &= cells[key].isin(rule[key])
    for key in rule.keys() & _OUTCOMES.keys():
        cells.loc[chosen, _OUTCOMES[key]] = rule[key]


def _mean_gaps(cells: pd.DataFrame) -> pd.DataFrame:
    """A cell for each case and year that passes if we are as close as the paper, or closer."""
    gaps = cells[["ours", "paper"]].sub(cells["reference"], axis=0).abs()
    means = gaps.groupby([cells[key] for key in (*_keys(cells)[:-1], "role")], sort=False).mean()
    return means.reset_index().assign(item=MEAN_GAP, reference=0.0, bound=means["paper"].to_numpy())


def check_cells(results: Results, check: Check, cases: Sequence[str]) -> pd.DataFrame:
    cells = check.reference.read("reference")
    if "case" not in cells:
        cells = pd.concat([cells.assign(case=case) for case in cases], ignore_index=True)
    cells = cells.merge(_ours(results, check), how="left", on=_keys(cells), validate="one_to_one")
    if check.paper:
        paper = check.paper.read("paper")
        cells = cells.merge(paper, how="left", on=_keys(paper), validate="many_to_one")
    cells = cells.assign(role=check.role, bound=np.nan, bound_percent=np.nan)
    for rule in check.rules:
        _apply(cells, rule)
    cells["bound"] = cells["bound"].fillna(cells["bound_percent"] * cells["reference"].abs() / 100)
    if check.closer_than_paper:
        cells = pd.concat([cells, _mean_gaps(cells)], ignore_index=True)
    groups = [""] * len(cells)
    for key in _keys(cells):
        if key not in ("case", "year", "item"):
            pairs = zip(groups, cells[key].replace("all", ""), strict=True)
            groups = [f"{group} {value}".strip() for group, value in pairs]
    return cells.assign(check=check.name, group=groups, source=check.source)
