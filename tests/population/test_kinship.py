import functools
from collections import defaultdict

import pandas as pd
import pytest

from inahsim import InputError, load_population
from inahsim.population.kinship import RELATIONS
from tests.population.stored import FORMAT_1, projected


@functools.cache
def by_definition():
    """For each relation, a function from an id to a set of ids, written from the words."""
    people = load_population(projected()[0]).people(dead=True).set_index("id")
    mother, father, spouse, couple = (
        people[name].dropna().to_dict() for name in ("mother", "father", "spouse", "parents_couple")
    )
    children, broods = defaultdict(set), defaultdict(set)
    for child, parent in (*mother.items(), *father.items()):
        children[parent].add(child)
    for child, number in couple.items():
        broods[number].add(child)

    def parents(one):
        return {mother.get(one), father.get(one)} - {None}

    def partner(one):
        return {spouse.get(one)} - {None}

    def chain(first, second):
        return lambda one: {far for near in first(one) for far in second(near)} - {one}

    def either(*kinds):
        return lambda one: set().union(*(kind(one) for kind in kinds)) - {one}

    own = children.__getitem__
    siblings = either(chain(parents, own), lambda one: broods[couple.get(one)])

    def full(one):
        same = {s for s in siblings(one) if len(parents(one) & parents(s)) == 2}
        return (same | broods[couple.get(one)]) - {one}

    in_laws = {
        "parents_in_law": chain(partner, parents),
        "children_in_law": chain(own, partner),
        "siblings_in_law": either(chain(partner, siblings), chain(siblings, partner)),
    }
    return in_laws | {
        "parents": parents,
        "children": own,
        "siblings": siblings,
        "full_siblings": full,
        "half_siblings": lambda one: siblings(one) - full(one),
        "grandparents": chain(parents, parents),
        "grandchildren": chain(own, own),
        "aunts_and_uncles": chain(parents, siblings),
        "nephews_and_nieces": chain(siblings, own),
        "cousins": chain(chain(parents, siblings), own),
        "in_laws": either(*in_laws.values()),
    }


@pytest.mark.parametrize("relation", RELATIONS)
def test_pairs_and_counts_equal_brute_force(relation):
    snapshot = load_population(projected()[0])
    living, kin = set(snapshot.people()["id"]), by_definition()[relation]
    everyone = [[one, other] for one in sorted(living) for other in sorted(kin(one))]
    pairs = [pair for pair in everyone if pair[1] in living]
    assert len(pairs) > 50
    assert snapshot.kin(relation).to_numpy().tolist() == pairs
    assert snapshot.kin(relation, dead=True).to_numpy().tolist() == everyone
    counts = snapshot.count_kin(relation, partial=True)
    assert counts[relation].tolist() == [len(kin(one) & living) for one in sorted(living)]


def test_counts_equal_those_behind_the_table_of_kin():
    path, counts = projected()
    snapshot = load_population(path)
    old = snapshot.people().query("age >= 65")["id"]
    found = snapshot.count_kin(["children", "grandchildren", "siblings"], old).dropna()
    assert len(found) < len(old), "some of the old are immigrants"
    totals = [len(found), *found.drop(columns="id").sum()]
    assert totals == counts["kin"][-1].sum(axis=(0, 1))[:4].tolist()


def test_chosen_ids_give_their_rows_of_the_whole():
    snapshot = load_population(projected()[0])
    ends = [block.people()["id"].iloc[[0, -1]] for block in snapshot.blocks()]
    ids = pd.concat(ends).tolist()
    for ask in (
        functools.partial(snapshot.kin, "cousins"),
        functools.partial(snapshot.count_kin, None),
    ):
        whole = ask(None)
        for chosen in (ids[::-1], ids[1:2], ids[2:3], []):
            assert ask(chosen).equals(whole[whole["id"].isin(chosen)].reset_index(drop=True))


def test_an_immigrants_kin_are_unknown_not_absent():
    snapshot = load_population(FORMAT_1)
    counts = snapshot.count_kin().set_index("id")
    assert counts.loc[6, ["parents", "siblings", "children", "cousins"]].isna().all()
    assert counts.loc[5, ["parents", "siblings"]].tolist() == [2, 0]
    assert counts.loc[5, ["grandparents", "cousins"]].isna().all(), "her mother's line is unknown"
    assert pd.isna(counts.loc[3, "parents_in_law"]) and counts.loc[4, "parents_in_law"] == 1
    assert snapshot.count_kin("children", 6, partial=True)["children"].tolist() == [1]


@pytest.mark.parametrize(
    ("relation", "ids", "words"),
    [
        ("cousin", None, "did you mean cousins"),
        ("children", [8], "ids run from 1 to 7"),
        ("children", 0, "nobody has the id 0"),
        ("children", [1.5], "whole numbers"),
        ("children", [True, False], "whole numbers"),
        ("children", pd.Series([1, None], dtype="Int64"), "none missing"),
    ],
)
def test_a_wrong_question_is_refused(relation, ids, words):
    with pytest.raises(InputError, match=words):
        load_population(FORMAT_1).kin(relation, ids)
