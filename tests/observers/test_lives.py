"""Life-course tables against whole lives counted one by one, and the multistate life table."""

import numpy as np
import pytest

from benchmarks.lives import OWN_MORTALITY
from inahsim import care
from inahsim.engine.replicate import simulate
from inahsim.observers.choosing import Observers
from inahsim.tables import make_layout, tabulate
from tests.engine import making
from tests.engine.making import MIGRATION


@pytest.fixture(scope="module")
def panel(everyone):
    panel = everyone.histories().panel()
    panel[["spouse", "mother", "father", "head"]] = (
        panel[["spouse", "mother", "father", "head"]].fillna(0).astype(int)
    )

    def of(link, column, years_on=0):
        keys = panel[["year"]].assign(id=panel[link], year=panel["year"] + years_on)
        return keys.merge(panel[["id", "year", column]], how="left")[column]

    caring = of("mother", "care_level").isin([2, 3]) | of("father", "care_level").isin([2, 3])
    young = panel[panel["age"] < 6].melt(
        ["year", "head"], ["mother", "father"], value_name="parent"
    )
    homes = young[["parent", "year", "head"]].drop_duplicates().rename(columns={"parent": "id"})
    with_young = panel[["id", "year", "head"]].merge(homes, how="left", indicator=True)["_merge"]
    return panel.assign(
        caring=caring,
        double=caring & (with_young == "both"),
        dies=of("id", "status", 1) == "dead",
        leaves_spouse=of("spouse", "status", 1) == "living",
    )


def lives(results, table, panel, cohort, sex):
    """A row of a table, and the living years of the people whom it is about."""
    row = results[table].query("cohort == @cohort and sex == @sex").set_index("item")["mean"]
    born = panel["birth_year"].between(*map(int, cohort.split("-")))
    seen = panel["age"].between(row["from_age"], row["to_age"]) & (panel["status"] == "living")
    own = panel[born & seen & ((panel["sex"] == sex) | (sex == "all"))]
    assert own["id"].nunique() == row["simulated"] > 50
    ends = own["age"].isin([row["from_age"], row["to_age"]])

    def years(chosen):
        return pytest.approx(((1 - ends / 2) * chosen).sum() / row["simulated"])

    def ever(condition):
        so_far = panel[panel["id"].isin(own["id"]) & (panel["age"] <= row["to_age"])]
        had = so_far[so_far["status"] == "living"].query(condition)
        return pytest.approx(100 * had["id"].nunique() / row["simulated"])

    assert row["pct_censored"] == ever(f"age == {row['to_age']}")
    return row, own, years, ever


@pytest.mark.parametrize(
    ("cohort", "sex", "ages"),
    [
        ("1945-1949", "female", (65, 111)),
        ("1930-1934", "all", (80, 120)),
        ("1975-1979", "male", (65, 81)),
    ],
)
def test_old_age_is_that_of_the_lives(everyone, panel, cohort, sex, ages):
    row, own, years, ever = lives(everyone, "life_old_age", panel, cohort, sex)
    assert (row["from_age"], row["to_age"]) == ages
    in_care, inside = own["care_level"] >= 2, own["arrangement"] == "institution"
    assert row["pct_ever_in_care"] == ever("care_level >= 2")
    assert row["pct_ever_in_institution"] == ever("arrangement == 'institution' and age >= 65")
    assert row["years"] == years(1)
    assert row["years_alone"] == years(own["arrangement"] == "alone")
    assert row["years_widowed"] == years(own["marital_status"] == "widowed")
    assert row["years_in_care"] == years(in_care)
    assert row["years_in_institution"] == years(inside)
    assert row["years_state_1"] == years(own["care_state"] == "1")


@pytest.mark.parametrize("cohort", ["1995-1999", "1970-1974", "1950-1954"])
def test_family_life_is_that_of_the_lives(everyone, panel, cohort):
    row, own, years, ever = lives(everyone, "life_family", panel, cohort, "all")
    assert row["pct_ever_married"] == ever("marital_status != 'never_married'")
    assert row["pct_ever_widowed"] == ever("marital_status == 'widowed'")
    assert row["years_parent_in_care"] == years(own["caring"]) != 0
    assert row["years_double_care"] == years(own["double"])
    assert own["double"].any() or cohort != "1970-1974"


@pytest.mark.parametrize("cohort", ["1945-1949", "1970-1974"])
def test_the_ends_are_those_of_the_lives(everyone, panel, cohort):
    row, own, *_ = lives(everyone, "life_end", panel, cohort, "all")
    last = own[own["dies"] & (own["age"] < row["to_age"])]
    assert row["age_at_death"] == pytest.approx(last["age"].mean() + 1)
    assert row["pct_with_spouse"] == pytest.approx(100 * last["leaves_spouse"].mean())
    for name, share in last["arrangement"].value_counts(normalize=True).items():
        assert row[name] == pytest.approx(100 * share)

    years, mothers, fathers = (
        panel[panel["status"] == "living"][["year", "mother", "father"]].to_numpy().T
    )
    kin = []
    for person, year, mother, father in last[["id", "year", "mother", "father"]].to_numpy():
        hers, his = mothers[years == year + 1], fathers[years == year + 1]
        kin.append(
            [((hers == person) | (his == person)).sum(), ((hers == mother) | (his == father)).sum()]
        )
    children, siblings = np.array(kin).T
    assert (row["children"], row["siblings"]) == pytest.approx((children.mean(), siblings.mean()))
    assert row["pct_no_child"] == pytest.approx(100 * np.mean(children == 0))
    nobody = (children + siblings == 0) & ~last["leaves_spouse"]
    assert row["pct_no_close_kin"] == pytest.approx(100 * nobody.mean())


def test_years_in_each_state_are_those_of_the_multistate_life_table_despite_migration():
    own = OWN_MORTALITY | MIGRATION | {"life_course": True, "cohort_years": 10, "until": 2065}
    start, rates = making.japan(), making.schedule(own)
    layout = make_layout(making.settings(own), rates, start.people, start.households)
    options = {"table_years": layout.table_years, "observers": Observers(layout)}
    cubes = [tabulate(simulate(start, rates, n, **options), layout)["life_old_age"] for n in (1, 2)]
    table = care.read_input("table", own["rates.care"])
    for _, row in care.multistate_expectancy(table, start=["0"]).iterrows():
        for state in "0123":
            cell = {"cohort": "1950-1959", "sex": row["sex"], "item": f"years_state_{state}"}
            # About 5,000 lives, whose years in a state have a standard deviation of up to 8.
            found = np.mean([cube.pick(**cell) for cube in cubes])
            assert found == pytest.approx(row[f"years_{state}"], abs=0.35 if state == "0" else 0.2)
