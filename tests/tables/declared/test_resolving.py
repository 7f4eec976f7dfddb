import re
from pathlib import Path

import pytest

from inahsim import InputError
from inahsim.project import check_run, new_project
from inahsim.settings import load_run
from inahsim.tables.asking import checked_extras
from inahsim.tables.declared.vocabulary import COUNTED, Vocabulary
from inahsim.tables.extras import Extras


def resolved(declaration, name="own", **more):
    settings = load_run("fukawa-2012", {f"tables.{name}": declaration, **more}).cases["standard"]
    attributes = {"work": ["none", "all"], "year": ["a", "b"]}
    return checked_extras(settings, ["0", "1", "2", "3"], attributes)


@pytest.mark.parametrize(
    ("declaration", "labels"),
    [
        ({"where": {"age": "67-79"}}, "67-69 70-74 75-79"),
        ({"where": {"age": "６５+"}, "bands": {"age": [75, 85]}}, "65-74 75-84 85+"),
        ({"bands": {"age": ["65-74", "75+"]}}, "0-64 65-74 75+"),
        ({"bands": {"age": ["20-29", "60-69"]}}, "0-19 20-29 30-59 60-69 70+"),
        ({"where": {"age": "<3"}, "bands": {"age": 1}}, "0 1 2"),
        ({"where": {"age": ">=90"}, "bands": {"age": 10}}, "90-99 100-109 110+"),
        ({"by": "children"}, "0 1 2 3+ unknown"),
        ({"by": "children", "where": {"children": {"not": 0}}}, "1 2 3+"),
        ({"by": "spouse.care_level"}, "0 1 2 3 absent"),
        ({"by": "mother.needs_care"}, "no yes absent unknown"),
        ({"by": "birth_year", "where": {"birth_year": "1947-1955"}}, "1947-1949 1950-1955"),
        ({"count": "households", "by": "members", "where": {"members": "5+"}}, "5 6 7+"),
    ],
)
def test_classes(declaration, labels):
    extras = resolved({"by": "age", **declaration})
    (sorting,) = extras.declared["own"].by.values()
    assert " ".join(sorting.labels) == labels
    assert Extras.from_stored(extras.stored()) == extras


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ({"wher": {}}, 'tables.own has no part "wher"; did you mean where'),
        ({"count": "household"}, "did you mean households"),
        ({"by": ["arrangment"]}, "did you mean arrangement"),
        ({"by": ["spuose.age"]}, r"did you mean spouse\.age"),
        ({"by": ["wrok"]}, "did you mean work"),
        ({"by": ["xyz"]}, "people have no trait 'xyz'; use sex, age"),
        ({"count": "couples", "by": ["age"]}, r"did you mean wife\.age or husband\.age"),
        ({"count": "marriages", "by": ["together"]}, "marriages have no trait"),
        ({"where": {"arrangement": "alnoe"}}, r"where\.arrangement: .* did you mean alone"),
        ({"where": {"needs_care": 1}}, "choose from no, yes"),
        ({"where": {"age": True}}, "no whole number"),
        ({"where": {"age": "75-65"}}, "no whole number or range"),
        ({"where": {"age": 1.5}}, "needs where as in"),
        ({"where": {"age": []}}, "needs where as in"),
        ({"where": {"age": "650+"}}, "run from 0 to 120"),
        ({"where": {"age": "unknown"}}, "nobody can meet"),
        ({"where": {"sex": {"not": ["male", "female"]}}}, "nobody can meet"),
        ({"where": "age > 65"}, "needs where as in"),
        ({"by": ["sex", "sex"]}, "twice"),
        ({"by": ["year"]}, "write attribute_year"),
        ({"by": ["work"]}, "category 'all' has a meaning"),
        ({"by": ["sex"], "bands": {"sex": 2}}, "only numbers"),
        ({"by": ["age"], "bands": {"age": [75, 65]}}, "out of order"),
        ({"by": ["age"], "bands": {"age": ["65-74", "70+"]}}, "out of order"),
        ({"by": ["age"], "bands": {"age": 0}}, "give a width"),
        ({"by": ["age"], "bands": {"ages": 5}}, "not in by; did you mean age"),
        ({"within": ["sex"]}, "not in by"),
        ({"means": ["sex"]}, "has no mean; write shares"),
        ({"shares": {"a b": {"age": 1}}}, "one word"),
        ({"title": {"fr": "Seuls"}}, "needs title as in"),
        (
            {"by": ["age", "spouse.age", "mother.age", "sex"], "bands": {"age": 1}},
            r"too many cells: 121 age × 23 spouse\.age .* the limit is 1,000,000",
        ),
    ],
)
def test_a_mistake_is_named(declaration, message):
    with pytest.raises(InputError, match=message):
        resolved(declaration)


@pytest.mark.parametrize("name", ["Kin", "life_end", "attribute_x", "con", "a/b", "1st", "a.b"])
def test_a_name_must_be_free_and_fit_a_file(name):
    with pytest.raises(InputError, match="name"):
        resolved({}, name)


def test_a_run_too_short_for_a_cohort_is_refused():
    with pytest.raises(InputError, match="set cohort_years to 3"):
        resolved({}, until=2013, life_course=True)


def test_tables_are_inherited_switched_off_and_checked(tmp_path):
    (tmp_path / "a.toml").write_text(
        'extends = "fukawa-2012"\n[tables.a]\nwhere.spouse.age = "75+"\n[tables.b]\nby = ["sx"]\n'
    )
    (tmp_path / "b.toml").write_text('extends = "a.toml"\ntables.b = "none"\n')
    tables = load_run(tmp_path / "b.toml").cases["independent"].changed({"until": 2020}).tables
    assert tables == {"a": {"where": {"spouse.age": "75+"}}, "b": None}
    (problem,) = check_run(tmp_path / "a.toml", cases=None).problems
    assert "did you mean sex?" in problem


@pytest.mark.parametrize(
    "page",
    ["reference/declared-tables.md", "tutorials/own-tables.md", "tutorials/own-tables.ja.md"],
)
def test_the_manuals_tables_resolve_and_a_new_project_keeps_them(page, tmp_path):
    text = (Path(__file__).parents[3] / "docs" / page).read_text(encoding="utf-8")
    source = tmp_path / "study.toml"
    source.write_text("".join(re.findall(r"```toml\n(.*?)```", text, re.DOTALL)), encoding="utf-8")
    settings = load_run(source).cases["standard"]
    assert len(checked_extras(settings, "0123", {}).declared) == 2
    if "reference" in page:
        copy = load_run(new_project(tmp_path / "copy", source=source))
        assert copy.cases["standard"].tables == settings.tables


def test_the_manual_names_every_trait_and_event():
    page = Path(__file__).parents[3] / "docs/reference/declared-tables.md"
    names = [*Vocabulary(range(2010, 2020), "01", {})._traits, *COUNTED]
    assert [name for name in names if f"`{name}`" not in page.read_text(encoding="utf-8")] == []
