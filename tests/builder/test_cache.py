import pickle
import shutil

import pandas as pd
import pytest

from inahsim import folders
from inahsim.builder import cache
from inahsim.builder.build import Built
from inahsim.population.arrays import Population
from inahsim.rates.care_table import care_path
from tests.builder.recipes import build, plan, recipe
from tests.population import plain


@pytest.fixture
def populations(tmp_path, monkeypatch):
    monkeypatch.setenv("INAHSIM_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "populations"


def portrait(start):
    return plain.portrait(start.block(0))


def test_a_population_is_built_once_wherever_its_recipe_lies(populations, tmp_path):
    first, said, warned = build(plan())
    assert any("Building" in line for line in said)
    copy = plan({"initpop.recipe": recipe(tmp_path / "写し 2", toml=[("# Japan", "# Copied")])})
    second, said, warned_again = build(pickle.loads(pickle.dumps(copy)))
    assert (said, warned_again) == ([], warned)
    assert portrait(second) == portrait(first)
    assert second.report.equals(first.report)

    (file,) = populations.iterdir()
    good = file.read_bytes()
    # The last byte is of the archive's directory, which the archive's own checksums leave out.
    file.write_bytes(good[:-1] + bytes([good[-1] ^ 1]))
    rebuilt, said, _ = build(plan())
    assert any("Building" in line for line in said)
    assert portrait(rebuilt) == portrait(first)


def test_another_version_or_other_code_finds_no_population(populations, monkeypatch):
    cache.save("inputs", Built(Population(2010, 4), pd.DataFrame(), {}, []))
    assert cache.load("inputs").population.year == 2010
    for change in ((cache, "__version__", "99.0"), (folders, "code_digest", lambda: "edited")):
        with monkeypatch.context() as patch:
            patch.setattr(*change)
            assert cache.load("inputs") is None


def test_the_digest_of_the_code_covers_every_module_wherever_it_lies(tmp_path):
    def digest(place, name="deep/er/a.py", text="x = 1"):
        (tmp_path / place / name).parent.mkdir(parents=True)
        (tmp_path / place / name).write_text(text, encoding="utf-8")
        return folders.code_digest(tmp_path / place)

    assert digest("one") == digest("two")
    assert len({digest("a"), digest("b", text="x = 2"), digest("c", name="deep/a.py")}) == 3


def test_a_cache_that_cannot_be_written_costs_only_time(populations):
    populations.parent.write_text("a file in the folder's place", encoding="utf-8")
    assert build(plan())[0].block(0).living > 900


@pytest.mark.parametrize("case", ["tfr_1.7", "independent", "low_coresidence", "slower_decline"])
def test_cases_and_seeds_share_a_population(case):
    assert plan({"until": 2030}, seed=2, case=case).digest == plan().digest


def test_whatever_shapes_the_population_changes_its_digest(tmp_path):
    changes = [
        {"persons": 1001},
        {"initpop.seed": 2},
        {"rates.care": "fukawa-2015"},
        {"initpop.recipe": recipe(tmp_path / "a", csv=[("one_person,32.9", "one_person,33.0")])},
        {
            "initpop.recipe": recipe(
                tmp_path / "b", toml=[("year = ", "growth_years = 90\nyear = ")]
            )
        },
        {
            "initpop.recipe": recipe(
                tmp_path / "c", toml=[("[history]", "[history]\ndivorce.factor=2")]
            )
        },
    ]
    own_seeds = [plan({"initpop.per_seed": True}, seed) for seed in (2, 3)]
    digests = [each.digest for each in (plan(), *own_seeds, *map(plan, changes))]
    assert len(set(digests)) == len(digests)


def test_another_seed_builds_other_people():
    one, other = (portrait(build(plan({"initpop.seed": seed}))[0]) for seed in (1, 2))
    assert not one.keys() & other.keys()


def test_a_care_table_counts_by_its_content_not_its_name(tmp_path):
    copy = shutil.copy(care_path("fukawa-2013"), tmp_path / "care.csv")
    assert plan({"rates.care": str(copy)}).digest == plan().digest
    assert plan({"rates.care": "fukawa-2015"}).digest != plan().digest
