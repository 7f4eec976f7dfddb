import io

import numpy as np
import pandas as pd
import pytest

from benchmarks.lives import OWN_MORTALITY, coverage
from inahsim import InputError, care
from inahsim.cli.main import main
from inahsim.export import write_histories
from inahsim.figures import family_figure
from tests.engine.making import MIGRATION
from tests.experiment.small import small_run, volunteering

FEW_YEARS = {"table_every": 50}


@pytest.fixture(scope="module")
def sampled(tmp_path_factory):
    return small_run(
        tmp_path_factory.mktemp("sampled"),
        until=2040,
        cases="standard,independent",
        set=MIGRATION | FEW_YEARS | {"cases.independent.fertility.tfr": 2.0},
        events=[volunteering(0.3)],
        histories=200,
    )


def test_a_year_of_the_panel_is_the_snapshot(everyone):
    panel = everyone.histories().panel().query("year == 2030 and status == 'living'")
    people = everyone.population(2030).people()
    people["children"] = everyone.population(2030).count_kin("children")["children"]
    ids = (people.set_index("id")["key"] % 10**15).astype("Int64")
    people = people.assign(id=people["id"].map(ids), spouse=people["spouse"].map(ids))
    columns = ["id", "age", "sex", "marital_status", "care_level", "arrangement", "children"]
    columns += ["spouse", "weight"]
    expected = people.sort_values("id", ignore_index=True)[columns]
    pd.testing.assert_frame_equal(
        panel[columns].reset_index(drop=True), expected, check_dtype=False
    )


def test_every_case_follows_the_same_people_and_a_larger_sample_holds_them(everyone, sampled):
    def first_year(results, case=None):
        return set(results.histories(case).panel().query("year == 2010")["id"])

    assert first_year(sampled) == first_year(sampled, "independent") < first_year(everyone)
    assert abs(len(first_year(sampled)) - 200) < 4 * 200**0.5
    weights = sampled.histories().panel().query("year == 2010")["weight"]
    assert weights.sum() == pytest.approx(128e6, rel=0.3)


@pytest.mark.parametrize("process", ["care_state", "marital_status", "attribute_volunteer"])
def test_spells_tile_each_life_and_give_back_the_panel(sampled, process):
    panel, spells = sampled.histories().panel(), sampled.histories().spells(process)
    following = spells.groupby("id").shift(-1).dropna()
    inner = spells.loc[following.index]
    assert (inner["stop"] == following["start"]).all()
    assert (inner["to"].astype(str) == following["state"].astype(str)).all()
    assert (spells["to"] == "dead").sum() == (panel["status"] == "dead").sum() > 0
    assert (spells["event"] == (spells["to"] != "censored")).all()
    assert (panel["status"] == "abroad").any()

    years = panel[panel["status"] == "living"].merge(spells, on="id", suffixes=("", "_of_spell"))
    years = years[years["age"].between(years["start"], years["stop"])]
    assert (years[process].astype(str) == years["state_of_spell"].astype(str)).all()
    assert len(years) == (panel.loc[panel["id"].isin(spells["id"]), "status"] == "living").sum()
    first = spells[spells["spell"] == 1]
    assert (first["left_censored"] == (first["start"] > 0)).all()


def test_a_family_has_all_its_members(everyone, sampled):
    family = sampled.histories().family()
    own = family[(family["relation"] == "self") & (family["status"] == "living")].set_index("year")
    living = family[family["status"] == "living"]
    children = living[living["relation"] == "child"].groupby("year").size()
    assert (children.reindex(own.index, fill_value=0) == own["children"]).all() and len(children)
    spouses = living.loc[living["relation"] == "spouse", ["year", "id"]].to_numpy().tolist()
    assert all([year, id] in spouses for year, id in own["spouse"].dropna().items())
    labels = family_figure(sampled, lang="ja").axes[0].get_yticklabels()
    assert len(labels) == family["id"].nunique() and any("本人" in t.get_text() for t in labels)
    with pytest.raises(InputError, match="nobody in the sample has the id 7;"):
        everyone.histories().family(7)


@pytest.mark.parametrize(
    ("format", "suffix", "read"),
    [
        ("csv", "csv", pd.read_csv),
        ("parquet", "parquet", pd.read_parquet),
        ("stata", "dta", pd.read_stata),
    ],
)
def test_the_files_read_back(sampled, tmp_path, format, suffix, read):
    files = write_histories(sampled, tmp_path, format=format)
    assert len(files) == 5
    panel, found = sampled.histories().panel(), read(tmp_path / f"panel.{suffix}")
    assert (found["id"].astype(np.int64) == panel["id"]).all()
    assert found["arrangement"].value_counts().to_dict() == dict(
        panel["arrangement"].value_counts()
    )
    assert len(read(tmp_path / f"spells_care_state.{suffix}")) == len(sampled.histories().spells())
    with pytest.raises(InputError, match="exists and differs"):
        write_histories(sampled, tmp_path, format=format, case="independent")


def test_care_estimate_recovers_the_care_table_from_the_histories():
    results = small_run(None, until=2040, histories=10_000, set=OWN_MORTALITY | FEW_YEARS)
    moves = care.estimate_from_panel(results.histories().panel()).moves
    cells, covered = coverage(moves, care.read_input("table", OWN_MORTALITY["rates.care"]))
    assert cells > 80 and covered > 0.88


def test_the_command_reads_a_panel_and_pairs_only_years_in_a_row(tmp_path, capsys):
    (tmp_path / "panel.csv").write_text(
        "id,year,sex,age,care_state,status\n"
        "1,2020,male,70,0,living\n1,2021,male,71,2,living\n1,2022,male,72,,dead\n"
        "2,2020,male,80,0,living\n2,2021,male,81,0,living\n2,2023,male,83,2,living\n"
        "2,2024,male,84,,abroad\n"
    )
    with pytest.raises(SystemExit, match="0"):
        main(["care", "estimate", "--panel", str(tmp_path / "panel.csv"), "--last-age", "65"])
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert table[["to_0", "to_2", "to_dead"]].to_numpy().tolist() == [[0.5, 0.5, 0], [0, 0, 1]]
