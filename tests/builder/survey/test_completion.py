import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

from inahsim import InputWarning, load_population, run
from inahsim.builder.initpop import build_population
from inahsim.builder.start import plan_start
from inahsim.builder.survey.relations import Relation
from inahsim.settings import Settings
from tests.builder.survey.own import links, read_back, started, written
from tests.population.stored import FORMAT_1, YEAR, projected

BARE = ["id", "household", "sex", "age", "institution"]
LINKS = ["spouse", "mother", "father"]


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    path = tmp_path_factory.mktemp("truth") / "truth.h5"
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        build_population("fukawa-2012", path, persons=60_000, progress=False)
    return load_population(path)


@pytest.fixture(scope="module")
def survey(truth):
    """As a survey sees the population: with no link beyond the household."""
    people = truth.people()
    homes = people.set_index("id")["household"]
    for link in LINKS:
        people[link] = people[link].where(
            people[link].map(homes).eq(people.household).fillna(False)
        )
    return people[[*BARE, *LINKS, "marital_status", "care_level"]]


def with_kin(snapshot):
    return snapshot.people().merge(snapshot.count_kin(["parents", "children", "siblings"]))


def test_an_export_reads_back_with_the_same_households_and_kin():
    original = load_population(projected()[0])
    again, report = read_back(original, set={"base_year": YEAR})
    assert report.attrs["changes"] == {}
    # The blocks become one, so the dead of the second move ahead of the living of the first.
    before = original.people(dead=True).sort_values(
        "vital_status", key=lambda s: s == "living", kind="stable"
    )
    new_id = pd.Series(np.arange(1, len(before) + 1), before["id"], "Int64")
    after = again.people(dead=True)
    for name in LINKS:
        assert before[name].map(new_id).reset_index(drop=True).equals(after[name])
    for name in (
        "household",
        "sex",
        "age",
        "marital_status",
        "parity",
        "care_state",
        "arrangement",
    ):
        assert before[name].reset_index(drop=True).equals(after[name])
    assert after["weight"].sum() == pytest.approx(before["weight"].sum())
    assert again.count_kin().drop(columns="id").equals(original.count_kin().drop(columns="id"))


def test_attributes_come_back_too(tmp_path):
    (path := tmp_path / "small.h5").write_bytes(FORMAT_1.read_bytes())
    original = load_population(path)
    assert links(read_back(original)[0]).equals(links(original))


@pytest.mark.parametrize("columns", [None, BARE], ids=["links at home", "no links"])
def test_imputed_kin_are_like_those_that_were_dropped(tmp_path, truth, survey, columns):
    snapshot, report = started(tmp_path, survey[columns or survey.columns])
    true, made = with_kin(truth), with_kin(snapshot)
    for first in (30, 45, 55, 65):
        band = true["age"].between(first, first + 9)
        assert made["parents"][band].mean() == pytest.approx(true["parents"][band].mean(), abs=0.15)
    old = true["age"] >= 65
    assert made["children"][old].mean() == pytest.approx(true["children"][old].mean(), abs=0.25)
    childless = [(each["children"][old] == 0).mean() for each in (made, true)]
    assert childless[0] == pytest.approx(childless[1], abs=0.04)
    assert made["siblings"][old].mean() == pytest.approx(true["siblings"][old].mean(), abs=0.5)
    assert (made["arrangement"] == true["arrangement"]).mean() > (0.85 if columns else 0.995)
    assert (made["care_level"][old] >= 2).mean() == pytest.approx(0.122, abs=0.015)
    gaps = made["mother"].map(made.set_index("id")["age"]) - made["age"]
    assert gaps.min() >= 16 and 27 < gaps.mean() < 30
    given = 0 if columns else survey[["mother", "father"]].count().sum()
    reported = sum(n for name, n in report.attrs["changes"].items() if name.startswith("links to"))
    assert reported == 2 * len(survey) - given


def test_the_order_of_rows_does_not_matter_but_the_seed_does(tmp_path, survey):
    def mothers(table, **options):
        people = started(tmp_path, table, persons=5000, **options)[0].people(dead=True)
        keys = people.set_index("id")["key"].astype(str)
        return dict(zip(keys, people["mother"].map(keys).fillna(""), strict=True))

    table = survey[survey["household"] % 15 == 0][BARE].assign(weight=lambda t: 1 + t.household % 3)
    first = mothers(table)
    assert mothers(table.sample(frac=1, random_state=1)) == first
    assert mothers(table, set={"initpop.seed": 2}) != first


def test_a_family_is_told_from_ages(tmp_path):
    rows = "1,1,f,80 2,1,m,52 3,1,f,50 4,1,m,22 5,1,f,20 6,2,m,70 7,2,f,66 8,3,m,45 9,3,m,12"
    snapshot, _ = started(tmp_path, f"id,household,sex,age {rows}")
    assert snapshot.households()["type"].tolist() == [
        "three_generation",
        "couple_only",
        "single_parent",
    ]
    people = snapshot.people()
    ages = people.set_index("id")["age"]
    assert people["spouse"].map(ages).fillna(0).tolist() == [0, 50, 52, 0, 0, 66, 70, 0, 0]
    assert people["mother"].map(ages)[[1, 3, 4]].tolist() == [80, 50, 50]


def test_a_woman_gets_no_children_beyond_her_stated_births(tmp_path, survey):
    table = survey[survey["household"] % 15 == 0]
    at_home = table["id"].map(table["mother"].value_counts()).fillna(0)
    capped = ((table["sex"] == "female") & (table["id"] % 3 == 0) & (table["age"] > 60)).to_numpy()
    snapshot, _ = started(tmp_path, table.assign(parity=at_home.where(capped)))
    gained = snapshot.count_kin("children")["children"].to_numpy(int) - at_home.to_numpy(int)
    # A stepmother can still be taken for the missing mother of her husband's child.
    assert (gained[capped] == 0).mean() > 0.97
    assert gained[~capped & (table["age"] > 60)].mean() > 1


def test_weights_become_whole_households_in_proportion(tmp_path):
    rows = "1,1,m,40,2,300 2,1,f,38,1,300 3,2,f,80,,100 4,3,m,20,,250.5 5,4,m,30,,0 6,5,m,50,,49.5"
    table = f"id,household,sex,age,spouse,weight {rows}"
    snapshot, report = started(tmp_path, table, persons=2000)
    people = snapshot.people()
    assert people["age"].value_counts().to_dict() == {40: 600, 38: 600, 20: 501, 80: 200, 50: 99}
    assert people["weight"].sum() == pytest.approx(1000)
    assert people["key"].is_unique
    assert (snapshot.households()["type"] == "couple_only").sum() == 600
    assert np.allclose(report["target"], report["step_3"])
    large, _ = started(tmp_path, table, persons=4000, set={"initpop.market_persons": 2000})
    assert [len(block.people()) for block in large.blocks()] == [2000, 2000]


def test_equal_weights_are_each_used_once(tmp_path):
    table = "id,household,sex,age 1,1,m,40 2,2,f,80"
    snapshot, report = started(tmp_path, table, persons=5000, set={"initpop.people": 700})
    assert snapshot.people()["weight"].tolist() == [350, 350]
    assert "--persons has no effect" in report.attrs["warnings"]


@pytest.mark.parametrize("seed", range(8))
def test_any_part_of_a_population_is_made_sound(tmp_path, truth, seed):
    random = np.random.default_rng(seed)
    everyone = truth.people(dead=True)
    homes = random.choice(everyone["household"].dropna().unique(), random.choice([1, 5, 300]))
    chosen = everyone[everyone["household"].isin(homes)]
    kin = everyone["id"].isin(chosen[LINKS].stack().dropna()) & everyone["household"].isna()
    table = pd.concat([chosen, everyone[kin]])
    for link in LINKS:
        kept = table[link].isin(table["id"]) & (random.random(len(table)) < 0.7)
        table[link] = table[link].where(kept)
    table["weight"] = random.integers(1, 9, len(table))
    optional = [*LINKS, "marital_status", "care_level", "parity", "weight"]
    columns = [*BARE, "vital_status", *(name for name in optional if random.random() < 0.6)]
    snapshot, _ = started(tmp_path, table[columns], persons=1000)
    assert snapshot.people()[["mother", "father"]].notna().all(axis=None)
    assert links(read_back(snapshot)[0]).equals(links(snapshot))


def test_a_plan_goes_by_content_and_needs_no_file(tmp_path):
    def plan(text, **changes):
        path = written(tmp_path, text)
        made = plan_start(Settings().changed({"initpop.records": str(path), **changes}))
        path.unlink()
        return made

    table = "id,household,sex,age 1,1,m,40 2,2,f,80"
    first = plan(table)
    assert pickle.loads(pickle.dumps(first)).build(print).people == 2
    assert plan(table.replace(",m,", ",男,"), **{"fertility.tfr": 1.7}).digest == first.digest
    assert plan(table.replace("80", "81")).sources != first.sources
    assert plan(table, **{"initpop.seed": 2}).digest != first.digest


def test_a_run_from_records_equals_one_from_their_snapshot(tmp_path, survey):
    path = written(tmp_path, survey[survey["household"] % 15 == 0])
    build_population("fukawa-2012", tmp_path / "own.h5", records=path, progress=False)
    options = {"until": 2020, "report": False, "progress": False, "workers": 1}
    one, other = (
        run("fukawa-2012", tmp_path / key, set={f"initpop.{key}": str(file)}, **options)
        for key, file in (("records", path), ("snapshot", tmp_path / "own.h5"))
    )
    for name in ("events", "households", "kin"):
        pd.testing.assert_frame_equal(one[name], other[name])
    moves = one["events"].query("item == 'moved_in_with_child'")["mean"]
    assert moves.sum() > 0


def relationships(survey, heads):
    """Each person's relationship to their household's head, in the resident register's words."""
    people = survey.set_index("id")
    spouse, mother, father = (people[link].dropna().to_dict() for link in LINKS)
    words = {}
    for _, members in people.groupby("household").groups.items():
        reached = [heads(list(members))]
        words[reached[0]] = "世帯主"
        for one in reached:
            parents = {mother.get(one), father.get(one)} - {None}
            for other in (each for each in members if each not in words):
                theirs = {mother.get(other), father.get(other)}
                steps = {
                    "配偶者": spouse.get(one) == other,
                    "子": one in theirs,
                    "父母": other in parents,
                    "兄弟姉妹": bool(parents & theirs),
                }
                if step := next((word for word, holds in steps.items() if holds), None):
                    words[other] = f"{words[one]}の{step}"
                    reached.append(other)
    return survey["id"].map(words).fillna("他の親族")


def test_relationships_to_any_head_give_back_the_links_at_home(tmp_path, survey):
    table = survey[survey["household"] % 16 == 0].reset_index(drop=True)
    adults, random = set(table["id"][table["age"] >= 20]), np.random.default_rng(1)
    words = relationships(table, lambda ids: random.choice([i for i in ids if i in adults] or ids))
    people = started(tmp_path, table[[*BARE, "marital_status"]].assign(続柄=words))[0].people()
    homes, ids = people.set_index("id")["household"], pd.Series(table["id"].array, people["id"])
    # The words cannot tell a stepfather from a father, or whose mother a grandmother is.
    for link in LINKS:
        found = (
            people[link].map(ids).where(people[link].map(homes).eq(people.household).fillna(False))
        )
        assert (found.fillna(0) == table[link].fillna(0)).mean() > 0.99


@pytest.mark.parametrize("seed", range(2))
def test_any_relationships_at_all_give_a_sound_population(tmp_path, seed):
    random, size = np.random.default_rng(seed), 1500
    words = [each.name for each in Relation if each != Relation.HEAD] + ["sibling"] * 6
    table = pd.DataFrame(
        {
            "household": np.arange(size) // 5,
            "relationship": np.where(np.arange(size) % 5, random.choice(words, size), "head"),
            "sex": random.integers(1, 3, size),
            "age": random.integers(18, 95, size),
            "marital_status": random.choice(["married", "widowed", "never_married", ""], size),
            "weight": random.integers(1, 2 + seed % 2 * 3, size),
        }
    )
    snapshot, _ = started(tmp_path, table, persons=3000)
    assert snapshot.people()[["mother", "father"]].notna().all(axis=None)
