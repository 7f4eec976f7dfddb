"""Declared tables against pandas, and against the shipped tables."""

import functools
import random

import numpy as np
import pytest

from inahsim import codes
from inahsim.tables.declared.vocabulary import Vocabulary
from tests.engine.making import MIGRATION
from tests.experiment.small import small_run, volunteering
from tests.observers import by_pandas

BASE, YEAR = 2010, 2035
_VOCABULARY = Vocabulary(range(BASE, YEAR + 1), list("0123"), {"volunteer": ["no", "yes"]})
OWN = [n for n in _VOCABULARY._names("people") if n.split(".")[0] not in by_pandas.LINKS]
OWN = [n for n in OWN if n not in ("attribute_volunteer", "years_married")]  # not in snapshots
OF_HOMES = [name for name in OWN if name.startswith("household.")]
EVENTS = ("births", "deaths", "widowings", "care_onsets", "institution_entries")


def random_table(rng, count, first=None):
    def name():
        own = rng.choice(["", "", "", "spouse.", "mother.", "head.", "spouse.father."])
        own += rng.choice(OWN)
        if count == "households":
            return rng.choice([f"head.{own}", rng.choice(OF_HOMES).removeprefix("household.")])
        if count == "couples":
            return rng.choice([f"wife.{own}", f"husband.{own}", "together", "children"])
        return own

    def condition(name):
        trait = _VOCABULARY.trait(name, count)
        if trait.labels:
            return rng.choice([rng.sample(trait.labels, 1), {"not": rng.choice(trait.labels)}])
        n = trait.low + (rng.randint(30, 90) if len(trait.cuts) > 9 else rng.randint(1, 2))
        return rng.choice([f"{n}+", f"<{n}", f"{trait.low}-{n}", [trait.low, n], {"not": n}])

    def conditions(most):
        return {each: condition(each) for each in [name() for _ in range(most)]}

    by = list(dict.fromkeys([first or name(), *(name() for _ in range(rng.randint(0, 1)))]))
    numbers = [n for n in [*by, name(), name()] if not _VOCABULARY.trait(n, count).labels]
    return {
        "count": count,
        # Those born in the year are in neither snapshot if they die in it.
        "where": conditions(rng.randint(0, 2)) | ({"age": "1+"} if count in EVENTS else {}),
        "by": by,
        "bands": {
            n: rng.choice([20, 30]) for n in by if n.endswith((".age", "_year")) or n == "age"
        },
        "within": by[: rng.randint(0, 1)],
        "shares": {"some": conditions(rng.randint(1, 2))},
        "means": numbers[:2],
    }


_RNG = random.Random(17)
RANDOM = [random_table(_RNG, "people", first) for first in OWN]
RANDOM += [random_table(_RNG, count) for count in ("couples", "households") * 6 + EVENTS * 2]
OLD = {"where": {"age": "65+"}, "bands": {"age": list(range(65, 96, 5))}}
LACKING = {
    "no_child": {"children": 0},
    "no_child_or_spouse": {"children": 0, "marital_status": {"not": "married"}},
    "no_close_kin": {"children": 0, "siblings": 0, "marital_status": {"not": "married"}},
    "no_third_degree_kin": {"has_third_degree_kin": False},
}
AGAIN = {
    "arrangements": {**OLD, "by": ["sex", "age", "arrangement"], "within": ["sex", "age"]},
    "levels": {**OLD, "by": ["sex", "age", "care_level"], "within": ["sex", "age"]},
    "relatives": {
        **OLD,
        "by": ["sex", "age"],
        "means": ["children", "grandchildren", "siblings"],
        "shares": LACKING,
    },
    "types": {"count": "households", "by": ["type"], "means": ["members"]},
    "heads": {
        "count": "households",
        "by": ["head.age", "type"],
        "bands": {"head": {"age": list(range(20, 86, 5))}},
    },
    "dying": {"count": "deaths", "where": {"age": "66+"}, "by": ["arrangement"]},
    "fertility": {"count": "births", "by": ["age"], "bands": {"age": 1}},
    "lasting": {"count": "couples", "by": ["years_married"], "bands": {"years_married": [1]}},
    "parting": {"count": "divorces", "by": ["wife.sex", "husband.sex"]},
    **{
        name: {"count": name}
        for name in ("births", "deaths", "marriages", "divorces", "arrivals", "departures")
    },
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return small_run(
        tmp_path_factory.mktemp("declared"),
        persons=6000,
        until=YEAR,
        # Nobody leaves in the last year, so that whoever is gone from its snapshot has died.
        set={"table_every": 10} | {k: {YEAR - 1: n, YEAR: 0} for k, n in MIGRATION.items()},
        snapshots=[YEAR - 1, YEAR],
        events=[volunteering(0.3)],
        tables={f"random_{n}": table for n, table in enumerate(RANDOM)} | AGAIN,
    )


@functools.cache
def traits_in(results, year):
    traits, people = by_pandas.traits_of(results.population(year), ["0", "1"])
    if year < YEAR:  # Ages at events are those at the end of the year.
        traits["age"] += 1
    return traits, people


def having(results, event):
    """The ids, a year before, of those who had an event and of those at risk."""
    _, before = traits_in(results, YEAR - 1)
    everyone = results.population(YEAR).people(dead=True).set_index("id")
    after = everyone.set_index("key").reindex(before["key"]).set_index(before.index)
    if event == "births":
        born = everyone[~everyone["key"].isin(before["key"]) & (everyone["age"] == 0)]
        mothers = born["mother"].dropna().map(everyone["key"])
        # A snapshot may no longer hold a child who has died.
        bereaved = (after["parity"] > before["parity"]).fillna(False)
        return before["key"].isin(mothers) | bereaved, before["sex"] == "female"
    at_risk, had = {
        "deaths": (before["age"] >= 0, ~after["vital_status"].isin(["living"])),
        "widowings": (before["marital_status"] == "married", after["marital_status"] == "widowed"),
        "care_onsets": (
            (before["care_level"] < 2) & (before["age"] >= 64),
            after["care_level"] > 1,
        ),
        "institution_entries": (~before["institution"], after["institution"].isin([True])),
    }[event]
    return at_risk & had.fillna(False), at_risk


def by_hand(results, declared, labels, ids, year):
    traits, people = traits_in(results, year)

    @functools.cache
    def read(name):
        if name is None:
            return ids
        if declared["count"] == "households":
            name = name.removeprefix("head.") if name.startswith("head.") else f"household.{name}"
        if declared["count"] == "couples":
            name = {"together": "with_spouse", "children": "children_with_spouse"}.get(name, name)
            name = name.removeprefix("wife.").replace("husband.", "spouse.")
        return by_pandas.values(traits, people, ids, name)

    snapshot = results.population(YEAR)
    weights = (snapshot.households() if declared["count"] == "households" else people)["weight"]
    return dict(by_pandas.count(declared, labels, read, weights.iloc[0] / 1000))


@pytest.mark.parametrize("number", range(len(RANDOM)))
def test_a_random_declaration_equals_a_count_by_pandas(results, number):
    declared, name = RANDOM[number], f"random_{number}"
    count, by = declared["count"], declared["by"]
    table = results[name].query("year == @YEAR")
    labels = {name: table[name].unique().tolist() for name in by}
    found = table.set_index([*by, "item"])["mean"].to_dict()
    if count in EVENTS:
        had, at_risk = having(results, count)
        expected = by_hand(results, declared, labels, had.index[had.astype(bool)], YEAR - 1)
        risks = by_hand(results, declared, labels, at_risk.index[at_risk.astype(bool)], YEAR - 1)
        for cell, row in expected.items():
            row["per_1000"] = 1000 * row["simulated"] / (risks[cell]["simulated"] or np.nan)
    else:
        snapshot = results.population(YEAR)
        ids = {"couples": "wife", "households": "head_id", "people": "id"}[count]
        ids = getattr(snapshot, count)()[ids].to_numpy(int)
        expected = by_hand(results, declared, labels, ids, YEAR)
    expected = {(*cell, item): v for cell, row in expected.items() for item, v in row.items()}
    assert found == pytest.approx(expected, nan_ok=True)


def figures(results, table, **fixed):
    frame = results[table]
    for column, value in fixed.items():
        frame = frame[frame[column] == value].drop(columns=column)
    keys = list(frame.columns[1 : list(frame.columns).index("mean")])
    return frame.set_index(keys)["mean"]


def assert_same(own, shipped, rename=str, least=20):
    own = own.rename(rename, level=-1) if own.index.nlevels > 1 else own
    shared = own.index.intersection(shipped.index)
    assert shipped[shared].count() >= least
    np.testing.assert_allclose(own[shared], shipped[shared], rtol=1e-12)


def test_shipped_tables_declared_by_hand_come_out_the_same(results):
    def both(own, item, shipped, rename=str, least=20):
        assert_same(figures(results, own, item=item), figures(results, shipped), rename, least)

    both("arrangements", "percent", "living_arrangements", least=500)
    both("levels", "percent", "care_levels", "level_{}".format, least=250)
    both("types", "percent", "households")
    both("heads", "thousands", "household_heads", least=300)
    kin = figures(results, "relatives")
    assert_same(kin, figures(results, "kin"), lambda item: item.removeprefix("mean_"), least=400)
    assert kin[YEAR, "all", "all", "pct_no_third_degree_kin"] > 0
    sizes = figures(results, "types", type="all", item="mean_members")
    assert_same(sizes, figures(results, "households", item="mean_size"), least=4)
    dead = figures(results, "flows", item="dead")
    assert_same(figures(results, "dying", item="thousands"), dead)


@pytest.mark.parametrize(
    "event", ["births", "deaths", "marriages", "divorces", "arrivals", "departures"]
)
def test_events_seen_from_outside_are_those_that_the_rules_log(results, event):
    own = figures(results, event, item="thousands")
    assert np.isnan(own[BASE]) and own.sum() > 0
    assert_same(own, figures(results, "events", item=event), least=3)


def test_births_per_woman_sum_to_the_fertility_rate(results):
    rates = figures(results, "fertility", item="per_1000")[YEAR].drop("all")
    assert rates.sum() / 1000 == pytest.approx(figures(results, "events", item="tfr")[YEAR])


def test_each_partner_has_their_own_traits(results):
    divorces = figures(results, "parting", item="percent")[YEAR]
    assert divorces[codes.SEXES[1], codes.SEXES[0]] == 100


def test_the_newly_wed_have_been_married_for_no_years(results):
    couples = figures(results, "lasting", item="simulated")[YEAR]
    # A few marriages end in their first year.
    assert 0.9 <= couples["0"] / figures(results, "marriages", item="simulated")[YEAR] <= 1
    assert couples["unknown"] > 0 == couples["absent"]


def test_the_random_tables_meet_immigrants(results):
    traits, _ = traits_in(results, YEAR)
    assert (traits["children"] == by_pandas.UNKNOWN).sum() > 20
