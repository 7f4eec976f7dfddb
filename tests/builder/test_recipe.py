import numpy as np
import pytest

from inahsim.codes import SEXES
from inahsim.errors import InputError
from tests.builder.recipes import build, plan, recipe

ONE_PERSON = "household,all,all,one_person,32.9,"


def refusal(overrides):
    with pytest.raises(InputError) as raised:
        plan(overrides)
    assert "\n" not in str(raised.value)
    return str(raised.value)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 2", ["fukawa-2010.toml", "format"]),
        ("year = 2010", "year = 2015", ["is for 2015", "base_year is 2010"]),
        ("year = 2010", "", ["year", "required"]),
        ("households = ", "housholds = ", ["housholds", "did you mean households?"]),
        ("people = 128_057_000", "people = -1", ["people", "greater than 0"]),
        ("people = 128_057_000", 'people = "many"', ["people", "number"]),
        ("people = 128_057_000", "people = ", ["fukawa-2010.toml", "line"]),
        ('"fukawa-2010.csv"', '"absent.csv"', ["absent.csv"]),
        ("[history]", "[history]\ndivorce.facter = 2", ["[history]", "divorce.factor"]),
    ],
)
def test_a_bad_recipe_is_refused(tmp_path, old, new, words):
    message = refusal({"initpop.recipe": recipe(tmp_path, toml=[(old, new)])})
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (ONE_PERSON, "housing,all,all,one_person,32.9,", ["row 44", "'housing'", "household"]),
        (ONE_PERSON, "household,all,all,single,32.9,", ["row 44", "'single'", "one_person"]),
        (ONE_PERSON, "household,all,all,one_person,132.9,", ["row 44", "0 to 100"]),
        (ONE_PERSON, "household,all,all,one_person,some,", ["row 44", "percent"]),
        (ONE_PERSON, "household,male,all,one_person,32.9,", ["row 44", "no sex or age"]),
        (ONE_PERSON, f"{ONE_PERSON}-1", ["row 44", "tolerance"]),
        (ONE_PERSON, "household,all,all,couple_only,32.9,", ["44", "45"]),
        ("age,male,5-9,", "age,male,6-9,", ["male", "gap"]),
        ("age,male,0-4,people,2.133", "age,male,0-4,people,21.33", ["add up to 119"]),
    ],
)
def test_bad_targets_are_refused(tmp_path, old, new, words):
    message = refusal({"initpop.recipe": recipe(tmp_path, csv=[(old, new)])})
    assert all(word in message for word in ["fukawa-2010.csv", *words]), message


def ages_file(folder, sexes=SEXES, year=2010):
    rows = [f"{year},{sex},{age},{min(100, 400 - 4 * age)}" for sex in sexes for age in range(100)]
    path = folder / "ages.csv"
    path.write_text("\n".join(["year,sex,age,population", *rows]), encoding="utf-8")
    return {"initpop.ages": str(path)}


def test_a_file_of_ages_replaces_the_recipes_ages_and_totals(tmp_path):
    start, *_ = build(plan(ages_file(tmp_path) | {"persons": 4000}))
    assert (start.people, start.households) == (17_600, None)
    by_decade = start.block(0).by_marital.sum(axis=(0, 1))[:120].reshape(12, 10).sum(axis=1)
    wanted = np.array([1000] * 7 + [960, 620, 220, 0, 0]) / 8800
    assert by_decade / by_decade.sum() == pytest.approx(wanted, abs=0.015)


def test_a_file_of_ages_needs_both_sexes_and_the_base_year(tmp_path):
    assert "no female people" in refusal(ages_file(tmp_path, sexes=["male"]))
    assert "only 2020" in refusal(ages_file(tmp_path, year=2020))
