"""The runs by prefecture against the censuses, a straight line, `japan-2020` and the IPSS."""

from dataclasses import replace

import numpy as np
import pandas as pd

import inahsim
from benchmarks.observed import SEEDS, STATISTICS, means, show
from inahsim.calibration.prefectures import censuses, factors, moves
from inahsim.calibration.prefectures.cohorts import departures, project
from inahsim.calibration.prefectures.population import national
from inahsim.calibration.prefectures.rebuilding import origin_of
from inahsim.prefectures import NAMES
from inahsim.rates.regions.areas import CENSUS_TYPES
from inahsim.rates.schedule import make_schedule

# A replicate has ten times the people of a national run's.
REPLICATES = max(SEEDS // 2, 2)
TOTALS = ["people", "households"]
SCORED = [*TOTALS, "one_person"]
AGES = {"0-14": 0, "15-39": 15, "40-64": 40, "65-74": 65, "75+": 75}
SHOWN = ["Hokkaido", "Akita", "Tokyo", "Aichi", "Osaka", "Tottori", "Kochi", "Okinawa"]


def run(name: str, cases: list[str], **options: object) -> inahsim.Results:
    return inahsim.run(name, cases=cases, seeds=REPLICATES, workers=1, progress=False, **options)


def census(year: int) -> pd.DataFrame:
    people = censuses.people(STATISTICS, year)
    households, types = censuses.households(STATISTICS, year)
    table = pd.DataFrame(100 * types, NAMES, CENSUS_TYPES)
    table = table.assign(people=people.sum(axis=(1, 2)), households=households)
    return table.assign(pct_65=100 * people[..., censuses.OLD].sum(axis=(1, 2)) / table["people"])


def ours(results: inahsim.Results, year: int, case: str | None = None) -> pd.DataFrame:
    tables = [means(results, f"{name}_by_region", case) for name in ("population", "households")]
    table = pd.concat(tables, axis=1).loc[year].loc[list(NAMES)]
    return table.assign(
        people=1e6 * table["population_m"],
        households=1e6 * table["households_m"],
        other=table["other"] + table["three_generation"],
    )


def errors(found: pd.DataFrame, observed: pd.DataFrame) -> pd.DataFrame:
    """Percent for totals, and points for shares."""
    gaps = (found - observed).dropna(axis="columns")
    totals = gaps.columns.intersection(TOTALS)
    gaps[totals] *= 100 / observed[totals]
    return gaps


def extremes(gaps: pd.Series) -> str:
    low, high = (f"{gaps[name]:+.1f} ({name})" for name in (gaps.idxmin(), gaps.idxmax()))
    return f"mean absolute {gaps.abs().mean():.1f}, from {low} to {high}"


def nation(table: pd.DataFrame) -> pd.DataFrame:
    row = table.filter(TOTALS).sum()
    if "one_person" in table:
        row["one_person"] = np.average(table["one_person"], weights=table["households"])
    return row.to_frame().T


def ipss(edition: int, year: int) -> pd.Series:
    rows = pd.read_csv(STATISTICS.folder / "prefectures/ipss_population_totals.csv")
    rows = rows[(rows["vintage"] == edition) & (rows["year"] == year)].sort_values("pref_code")
    return pd.Series(rows["population"].to_numpy(float), NAMES)


def show_start(results: inahsim.Results, year: int) -> None:
    gaps = errors(ours(results, year), census(year)).abs()
    show(f"Start of {year}: the worst prefecture", gaps.agg(["max", "idxmax"]).T)


def rules_for_moves() -> pd.Series:
    """The error in the prefectures' shares of people, by cohorts alone. The rule was chosen on the
    rows that end by 2010."""
    scores, later = {}, origin_of(STATISTICS.folder, 2020)
    for first, last in ((2000, 2005), (2000, 2010), (2005, 2010), (2010, 2020)):
        origin = origin_of(STATISTICS.folder, first)
        recent, earlier = (origin.between_censuses(year) for year in (first, first - 5))
        rules = {
            "shipped": origin.rates.moves,
            "censuses, 5 years": recent.moves,
            "censuses, 10 years": np.sqrt(recent.moves * earlier.moves),
            "registers": origin.registered.moves,
            "no moves": 0 * recent.moves,
        }
        counted, steps = censuses.people(STATISTICS, last), later.past(first, last)
        for name, rates in rules.items():
            found = project(origin.people(first), replace(recent, moves=rates), steps).people
            found = censuses.by_band(found)
            for measure, axes in (("people", (1, 2)), ("by age", 1)):
                one, other = found.sum(axis=axes), counted.sum(axis=axes)
                ratio = one / one.sum(axis=0) / (other / other.sum(axis=0))
                scores[measure, first, last, name] = 100 * abs(ratio - 1).mean()
    return pd.Series(scores).unstack()


def by_age(results: inahsim.Results, year: int) -> np.ndarray:
    """People by [prefecture, one of `AGES`]."""
    rows = means(results, "pyramid_by_region").loc[year].xs("all", level="sex")["total"]
    table = rows.drop("all", level="age").unstack("age").loc[list(NAMES)]
    first = table.columns.str.extract(r"^(\d+)")[0].astype(int)
    return 1e3 * table.T.groupby(np.digitize(first, list(AGES.values()))).sum().T.to_numpy()


def against_cohorts(results: inahsim.Results) -> None:
    origin = origin_of(STATISTICS.folder, 2020)
    steps = make_schedule(national(2020).changed({"until": 2050})).steps
    shipped, earlier = (
        project(origin.people(2020), rates, steps).people.sum(axis=1)
        for rates in (origin.rates, origin.between_censuses(2020))
    )
    banded = np.add.reduceat(shipped, list(AGES.values()), axis=1)
    show_ages("People in 2050, over cohorts", by_age(results, 2050), banded)
    change = pd.Series(100 * (earlier.sum(axis=1) / shipped.sum(axis=1) - 1), NAMES)
    print(f"Cohorts with the moves of 2015-20, over those with the run's (%): {extremes(change)}")


def show_ages(title: str, found: np.ndarray, other: np.ndarray) -> None:
    gaps = pd.DataFrame(100 * (found / other - 1), NAMES, list(AGES))
    gaps["all"] = 100 * (found.sum(axis=1) / other.sum(axis=1) - 1)
    print(f"\n{title} (%)", *(f"{age}: {extremes(gaps[age])}" for age in gaps), sep="\n  ")


def back_test() -> None:
    results, observed = run("prefectures-2010", ["forecast", "hindsight"]), census(2020)[SCORED]
    show_start(results, 2010)
    projections = {case: ours(results, 2020, case)[SCORED] for case in results.cases}
    # Regions raise the nation's households a little, which here happens to lessen the error.
    plain = means(run("backtest-2010", ["forecast"], until=2020), "population").loc[2020]
    households = projections["forecast"]["households"]
    scaled = households * 1e6 * plain["households_m"] / households.sum()
    projections["forecast, at backtest-2010's total"] = scaled.to_frame()
    projections["straight line"] = (2 * census(2010) - census(2000))[SCORED]
    # `census` adds the people whom the census of 2000 put in no household.
    published = censuses.of_year(STATISTICS, "households_by_type", 2000)["private_households"]
    line = 2 * census(2010)["households"] - published.to_numpy()
    projections["straight line, 2000 as published"] = line.to_frame()
    projections["IPSS 2013"] = ipss(2013, 2020).to_frame("people")
    scores = {}
    for name, found in projections.items():
        gaps, overall = errors(found, observed), errors(nation(found), nation(observed)).iloc[0]
        scores["mean absolute", name] = gaps.abs().mean()
        scores["national", name] = overall
        scores["mean absolute, less the national", name] = (gaps - overall).abs().mean()
    show("2010 to 2020: errors", pd.DataFrame(scores).T[SCORED].sort_index())
    gaps = errors(projections["forecast"], observed)
    show("The forecast's extremes", gaps.agg(["min", "idxmin", "max", "idxmax"]).T)
    bands = [age // 5 for age in AGES.values()]
    counted = np.add.reduceat(censuses.people(STATISTICS, 2020).sum(axis=1), bands, axis=1)
    show_ages("People in 2020, over the census", by_age(results, 2020), counted)


def against_japan(results: inahsim.Results) -> None:
    japan = run("japan-2020", ["standard"], persons=results.settings()["persons"], until=2050)
    still = run("prefectures-2020", ["no_moves"])
    for name in ("population", "households", "events"):
        gaps, without = (100 * (means(r, name) / means(japan, name) - 1) for r in (results, still))
        table = pd.DataFrame({"2050": gaps.loc[2050], "largest": gaps.loc[2025::5].abs().max()})
        table = table.assign(no_moves=without.loc[2050], japan=means(japan, name).loc[2050])
        show(f"The nation over japan-2020's (%): {name}", table.dropna())


def beside_ipss(results: inahsim.Results) -> None:
    people = pd.DataFrame({case: ours(results, 2050, case)["people"] for case in results.cases})
    gaps = 100 * (people.div(ipss(2023, 2050), axis=0) - 1)
    people = people.assign(ipss=ipss(2023, 2050), census_2020=census(2020)["people"])
    show(
        "People in 2050 (thousands)",
        pd.concat([people.loc[SHOWN], people.sum().to_frame("Japan").T]) / 1e3,
        0,
    )
    for case in results.cases:
        print(f"{case} over the IPSS's (%): {extremes(gaps[case])}")
    quoted = pd.read_csv(STATISTICS.folder / "prefectures/ipss_household_projection_fragments.csv")
    for case in results.cases:
        first, last = (ours(results, year, case) for year in (2020, 2050))
        old = means(results, "living_arrangements_by_region", case).loc[2050]
        old = old.xs(("all", "all"), level=("sex", "age"))
        alone = [table["households"] * table["one_person"] for table in (first, last)]
        found = {
            "private households % change on 2020": 100 * (last / first - 1)["households"],
            "mean household size": last["mean_size"],
            "one-person % of households": last["one_person"],
            "one-person households % change on 2020": 100 * (alone[1] / alone[0] - 1),
            "65+ alone % of households": 1e3 * old["thousands"] * old["alone"] / last["households"],
        }
        quoted["area"] = [NAMES[int(a[:2]) - 1] if a[0].isdigit() else a for a in quoted["area"]]
        quoted[case] = [found[m][a] for m, a in zip(quoted["measure"], quoted["area"], strict=True)]
    show("Households in 2050", quoted.drop(columns=["vintage", "year"]))


def against_inputs(results: inahsim.Results) -> None:
    origin = origin_of(STATISTICS.folder, 2020)
    given = departures(censuses.people(STATISTICS, 2020), origin.rates.moves).sum(axis=(1, 2))
    first = 1e3 * means(results, "events_by_region").loc[2021, "moved_out"][list(NAMES)]
    print(f"\nMoves out in 2021, over the input (%): {extremes(100 * (first / given - 1))}")
    registered = moves.registered(origin.known).sum(axis=1)
    events = means(results, "events_by_region").loc[2021:2025].groupby("region").mean()
    gaps = 100 * (1e3 * events["moved_out"][list(NAMES)] / registered - 1)
    print(f"Moves out in 2021-25, over the registered (%): {extremes(gaps)}")
    rows = censuses.of_year(STATISTICS, "vital_statistics", 2023)
    for event in ("births", "marriages"):
        ratio = factors.standardised(events[event][list(NAMES)], rows[event].to_numpy())
        gaps = pd.Series(100 * (ratio - 1), NAMES)
        print(f"Shares of {event}, over the registered (%): {extremes(gaps)}")

    care = means(results, "care_levels_by_region").drop("all", level="age").drop("all", level="sex")
    for year in (2020, 2025, 2050):
        old = care.loc[year, "thousands"].unstack("region")[list(NAMES)]
        share = care.loc[year].eval("level_2 + level_3").unstack("region")[list(NAMES)]
        expected = old.mul((old * share).sum(axis=1) / old.sum(axis=1), axis=0)
        ratio = (old * share).sum() / expected.sum()
        slope = np.polyfit(np.log(origin.factors["care"]), np.log(ratio), 1)[0]
        spread = ours(results, year)["one_person"].std()
        print(
            f"{year}: care has {slope:.2f} of its fitted differences; sd of one_person {spread:.1f}"
        )


def noise(results: inahsim.Results, region: str = "Tottori") -> None:
    for name in ("population", "households", "living_arrangements", "care_levels", "events"):
        rows = results[f"{name}_by_region"].query("year == 2050 and case == 'standard'")
        rows = rows[rows["region"] == region]
        if "age" in rows:
            rows = rows.query("sex == 'all' and age == 'all'")
        table = rows.set_index("item")[["mean", "sd"]].eval("percent = 100 * sd / mean")
        show(f"{region} in 2050, between seeds: {name}", table, 3)


def main() -> None:
    for year in (2010, 2020):
        origin = origin_of(STATISTICS.folder, year)
        misplaced = abs(origin.flows - moves.registered(origin.known)).sum() / origin.flows.sum()
        print(f"The gravity model of {year} has {50 * misplaced:.1f}% of moves in the wrong cell")
    show("Rules for the balance of moves: mean absolute error (%)", rules_for_moves())
    back_test()
    results = run("prefectures-2020", ["standard", "ipss_2023"])
    show_start(results, 2020)
    against_japan(results)
    against_cohorts(results)
    beside_ipss(results)
    against_inputs(results)
    noise(results)


if __name__ == "__main__":
    main()
