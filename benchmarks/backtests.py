"""The back-tests against the later censuses, beside a straight line and the IPSS's editions."""

import numpy as np
import pandas as pd

import inahsim
from benchmarks.observed import (
    SEEDS,
    STATISTICS,
    marital_gaps,
    means,
    show,
    show_start,
    survey_shares,
)
from inahsim.builder import census

ORIGINS = (2005, 2010, 2015)
TYPES = ["one_person", "couple_only", "couple_and_children", "single_parent"]
# The edition that each census was the base of, and the one year near a census that is known of it.
IPSS_EDITIONS = {2005: (2008, 2015), 2010: (2013, 2019), 2015: (2018, 2023)}


def censuses() -> pd.DataFrame:
    rows = {
        year: {row[3]: row[4] for row in census.household_types(STATISTICS.official, year)}
        | {"households_m": census.households(STATISTICS.official, year) / 1e6}
        | {"population_m": census.PEOPLE[year] / 1e6}
        for year in range(1995, 2021, 5)
    }
    return pd.DataFrame(rows).T


def errors(found: pd.Series, observed: pd.Series) -> dict[str, float]:
    totals = 100 * (found / observed - 1)
    types = (found - observed)[TYPES]
    return {
        **{"households %": totals["households_m"], "people %": totals["population_m"]},
        **{"types": types.abs().mean(), **types},
    }


def ipss(observed: pd.DataFrame) -> pd.DataFrame:
    """Between censuses the count is interpolated. After the last, that census stands in."""
    figures = STATISTICS.table("national/ipss_household_projections_key_figures")
    figures = figures[figures["measure"] == "households_thousand"].set_index(["edition", "year"])
    rows = []
    for origin, (edition, year) in IPSS_EDITIONS.items():
        counted = np.interp(year, observed.index, observed["households_m"])
        projected = figures.loc[(edition, year), "value"] / 1000
        rows.append((origin, edition, year, projected, 100 * (projected / counted - 1)))
    return pd.DataFrame(rows, columns=["origin", "edition", "year", "households_m", "error %"])


def married_old(results: inahsim.Results) -> pd.DataFrame:
    """Percent married at 65+ in 2020."""
    ours = means(results, "pyramid").loc[2020].drop("all", level="age").reset_index()
    ours = ours[ours["age"].str.extract(r"(\d+)")[0].astype(int) >= 65].groupby("sex").sum()
    table = {"ours": 100 * ours["married"] / ours["total"]}
    rows = STATISTICS.table("official/census_marital_status").query("year == 2020")
    for version, own in rows[rows["age"].between("65", "99")].groupby("version"):
        own = own.groupby("sex").sum(numeric_only=True)
        own.loc["all"] = own.sum()
        table[version] = 100 * own["married"] / (own["total"] - own["status_unknown"])
    return pd.DataFrame(table)


def main() -> None:
    observed, scores = censuses(), {}
    for origin in ORIGINS:
        results = inahsim.run(f"backtest-{origin}", cases="all", seeds=SEEDS, progress=False)
        show_start(results)
        slope = (observed.loc[origin] - observed.loc[origin - 10]) / 10
        for year in range(origin + 5, 2021, 5):
            line = observed.loc[origin] + slope * (year - origin)
            scores["line", origin, year] = errors(line, observed.loc[year])
            for case in results.cases:
                tables = [means(results, name, case) for name in ("population", "households")]
                found = pd.concat(tables, axis=1).loc[year]
                scores[case, origin, year] = errors(found, observed.loc[year])
        show("Living arrangements at 65+, outside institutions", survey_shares(results), 1)
        show("Married at 65+ in 2020", married_old(results), 1)
        show(
            "Married in 2020, less the census", marital_gaps(results, 2020)["married"].unstack(), 1
        )
    table = pd.DataFrame(scores).T.sort_index()
    show("Errors", table)
    show("Mean absolute errors", table.abs().groupby(level=0).mean())
    show("The IPSS's editions", ipss(observed))
    survey = {row[3]: row[4] for row in census.living_arrangements(STATISTICS.official, 2019)}
    show("The survey of 2019", pd.Series(survey))


if __name__ == "__main__":
    main()
