"""`japan-2020` against its census, the registers since then, and the surveys of childlessness."""

import tempfile

import pandas as pd

import inahsim
from benchmarks.observed import SEEDS, STATISTICS, means, show, show_start, survey_shares
from inahsim.calibration.present.targets import divorces_by_duration

YEARS = [2021, 2022, 2023, 2024, 2025]
GRADES = [f"care{grade}" for grade in range(1, 6)]


def care(results: inahsim.Results) -> pd.DataFrame:
    """Thousands at grades 1-5 in March 2024, which is halfway between two steps."""
    pyramid = means(results, "pyramid").xs("all", level="sex")
    ours = (pyramid["level_2"] + pyramid["level_3"]).loc[[2023, 2024]].groupby("age").mean()
    ours["90+"] = ours[["90-94", "95-99", "100+"]].sum()
    certified = pd.read_csv(STATISTICS.folder / "prefectures/care_certified_fy2023.csv")
    certified = certified.groupby("age")[GRADES].sum().sum(axis=1).drop("all") / 1000
    table = pd.DataFrame({"ours": ours, "certified": certified}).dropna()
    return table.assign(ratio=table["ours"] / table["certified"])


def durations(results: inahsim.Results) -> pd.DataFrame:
    ours = means(results, "divorces_by_duration").loc[YEARS].mean()
    observed = divorces_by_duration(STATISTICS).iloc[-1]
    ours = pd.Series({band: ours[band.split("+")].sum() for band in observed.index})
    return pd.DataFrame({"ours": ours, str(observed.name): observed, "gap": ours - observed})


def families(snapshot: inahsim.Snapshot) -> None:
    people = snapshot.people().set_index("id")
    people["children"] = snapshot.count_kin(["children"], partial=True).set_index("id")["children"]
    facts = pd.read_csv(STATISTICS.folder / "national/kin_facts.csv")
    facts = facts[facts["measure"] == "childless_percent"].set_index(["year_or_cohort", "sex"])
    for cohort, sex in facts.index:
        first = int(cohort[5:9])
        born = (snapshot.year - people["age"]).between(first, first // 100 * 100 + int(cohort[-2:]))
        own = people[born & (people["sex"] == sex)]
        # Only women's births are on record. A man's children are counted if they are alive.
        childless = own["parity" if sex == "female" else "children"] == 0
        facts.loc[(cohort, sex), "ours"] = 100 * childless.mean()
        facts.loc[(cohort, sex), "natives"] = 100 * childless[own["parents_couple"].notna()].mean()
    show("Childless (%)", facts[["value", "ours", "natives"]], 1)
    children = people[(people["age"] < 20) & people["mother"].notna()].sort_values("age")
    gaps = children.groupby("mother")["age"].diff().dropna().clip(upper=6)
    show("Years between siblings (%)", 100 * gaps.value_counts(normalize=True).sort_index(), 1)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        options = {"set": {"table_years": YEARS}, "progress": False, "report": False}
        results = inahsim.run("japan-2020", seeds=SEEDS, **options)
        show_start(results)
        registered = STATISTICS.registered().loc[YEARS] / 1000
        ours = means(results, "events").loc[YEARS, registered.columns]
        show("Events over the registered (%)", 100 * (ours / registered - 1), 1)
        show("Care grades 1-5", care(results))
        show("Divorces by duration (%)", durations(results), 1)
        show("Living arrangements at 65+, outside institutions", survey_shares(results), 1)
        for table in ("population", "households", "institutions", "costs"):
            show(table, means(results, table).query("year % 5 == 0 or year == 2024"))
        start = inahsim.run("japan-2020", folder, until=2021, snapshots=[2020], report=False)
        families(start.population(2020))


if __name__ == "__main__":
    main()
