"""Declared tables as a user would count them from snapshots. It shares no code with `observers`."""

import itertools

import numpy as np
import pandas as pd

ABSENT, UNKNOWN = "absent", "unknown"
LINKS = ("spouse", "mother", "father", "head")


def traits_of(snapshot, independent):
    """A row for each living person, by id. Values are numbers, names, ABSENT or UNKNOWN."""
    people = snapshot.people().set_index("id")
    homes = snapshot.households().set_index("id")
    kin = snapshot.count_kin().set_index("id")
    home = people["household"]
    frame = people[["sex", "age", "marital_status", "care_state", "care_level", "arrangement"]]
    frame = frame.astype(object).join(kin.astype(object).where(kin.notna(), UNKNOWN))
    needy = people["care_level"] >= 2

    def per_parent(chosen):
        children = people[chosen]
        counts = pd.concat([children["mother"], children["father"]]).value_counts()
        return counts.reindex(people.index, fill_value=0)

    def known(values, like):
        return values.astype(object).where(kin[like].notna(), UNKNOWN)

    def share_home(link):
        return (people[link].map(home) == home).fillna(False).astype(bool)

    own = pd.concat([people.loc[share_home(link), link] for link in ("mother", "father")])
    with_own = people.index.to_series().isin(own)
    ages = pd.concat([people.set_index(link)["age"] for link in ("mother", "father")])
    couples = snapshot.couples()
    joint = pd.concat([couples.set_index(who)["children"] for who in ("wife", "husband")])
    near = ["parents", "children", "siblings", "grandchildren", "grandparents"]
    near = snapshot.count_kin([*near, "aunts_and_uncles", "nephews_and_nieces"], partial=True)
    has_kin = (near.set_index("id").sum(axis=1) > 0) | people["spouse"].notna()
    flags = {
        "needs_care": needy,
        "independent": people["care_state"].isin(independent),
        "institution": people["institution"],
        "is_head": people.index.to_series().isin(homes["head_id"]),
        "with_spouse": share_home("spouse"),
        "with_parent": people["with_parent"],
        "with_child": with_own | share_home("spouse") & people["spouse"].isin(own),
    }
    homes["members_in_care"] = needy.groupby(home).sum()
    parents_in_care = sum(people[p].isin(people.index[needy]).astype(int) for p in LINKS[1:3])
    optional = {
        "parity": people["parity"],
        "youngest_child_age": ages.groupby(level=0).min().reindex(people.index).astype("Int64"),
        "children_with_spouse": joint.reindex(people.index).astype("Int64"),
        "household.type": home.map(homes["type"].astype(object)),
        **{f"household.{n}": home.map(homes[n]).astype("Int64") for n in homes if "members" in n},
    }
    yes_no = {True: "yes", False: "no"}
    return frame.assign(
        birth_year=snapshot.year - people["age"],
        volunteer=people["volunteer"].astype(object),
        sons=known(per_parent(people["sex"] == "male"), "children"),
        daughters=known(per_parent(people["sex"] == "female"), "children"),
        children_under_6=per_parent(people["age"] < 6),
        children_under_18=per_parent(people["age"] < 18),
        parents_in_care=known(parents_in_care, "parents"),
        has_third_degree_kin=known(has_kin.astype(bool).map(yes_no), "children"),
        **{name: flag.astype(bool).map(yes_no) for name, flag in flags.items()},
        **{
            name: each.astype(object).where(each.notna(), ABSENT) for name, each in optional.items()
        },
    ), people.assign(head=home.map(homes["head_id"]).astype("Int64"))


def values(traits, people, ids, name):
    """A trait, such as `spouse.mother.age`, of each of these people."""
    link, _, rest = name.partition(".")
    if link not in LINKS:
        return traits[name].loc[ids].to_numpy(object)
    targets = people[link].loc[ids]
    there = targets.isin(people.index).to_numpy()
    found = np.full(len(ids), ABSENT, object)
    found[there] = values(traits, people, targets[there].to_numpy(int), rest)
    if link in ("mother", "father"):
        found[targets.isna().to_numpy()] = UNKNOWN
    return found


def meets(value, condition):
    if isinstance(condition, dict):
        return value != UNKNOWN and not meets(value, condition["not"])
    if isinstance(condition, list):
        return any(meets(value, each) for each in condition)
    if isinstance(value, str):
        return value == condition
    text = str(condition)
    if text.endswith("+"):
        return value >= int(text[:-1])
    if text.startswith("<"):
        return value < int(text[1:])
    first, _, last = text.partition("-")
    return first.isdecimal() and int(first) <= value <= int(last or first)


def count(declared, labels, read, scale):
    """Each item of each cell. `read` gives a trait's values, and `labels` the table's classes."""

    def passing(conditions):
        masks = [np.array([meets(v, c) for v in read(n)], bool) for n, c in conditions.items()]
        return np.logical_and.reduce([np.ones(len(read(None)), bool), *masks])

    chosen, by = passing(declared.get("where", {})), declared.get("by", [])
    classes = [{label: passing({name: label}) for label in labels[name][1:]} for name in by]
    for masks in classes:
        assert (sum(masks.values())[chosen] == 1).all(), "classes must take everyone, once"
        masks["all"] = chosen
    sums = {}
    for name, conditions in declared.get("shares", {}).items():
        known = np.logical_and.reduce([read(trait) != UNKNOWN for trait in conditions])
        sums[f"pct_{name}"] = 100.0 * passing(conditions), known
    for name in declared.get("means", []):
        known = ~np.isin(read(name), [ABSENT, UNKNOWN])
        sums["mean_" + name.replace(".", "_")] = np.where(known, read(name), 0).astype(float), known

    def members(cell):
        return np.logical_and.reduce([chosen, *(m[c] for m, c in zip(classes, cell, strict=True))])

    for cell in itertools.product(*(labels[name] for name in by)):
        inside = members(cell)
        whole = [
            c if n in declared.get("within", []) else "all" for n, c in zip(by, cell, strict=True)
        ]
        n, total = inside.sum(), members(whole).sum()
        row = {"simulated": n, "thousands": n * scale}
        row["percent"] = 100 * n / total if total else np.nan
        for item, (each, known) in sums.items():
            row[item] = each[inside & known].mean() if (inside & known).any() else np.nan
        yield cell, row
