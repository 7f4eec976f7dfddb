import shutil

import numpy as np
import pytest

from inahsim import InputError, compare, forecast, open_results, sensitivity
from inahsim.cli.main import main
from inahsim.export import paper_sheets
from inahsim.figures.catalogue import make_chart
from inahsim.figures.source import Source
from inahsim.results import drawn
from inahsim.results.forecast import QUANTILES, _quantiles
from inahsim.store import paths
from inahsim.validation import validate
from tests.engine import making
from tests.experiment.drawn import DRAWS, ODD, SET, forecast_bytes, small
from tests.experiment.drawn import small_analysis as analysis
from tests.experiment.drawn import small_forecast as found
from tests.experiment.small import CASES, SEEDS, small_run, volunteering
from tests.rates import cohort


def test_with_every_spread_at_zero_a_forecast_equals_a_run(reference, tmp_path):
    certain = small(forecast, tmp_path, draws=SEEDS, set=["uncertainty.spread.all=0"])
    for name in certain.table_names:
        seeds = reference.replicates(name).query("case == 'standard'")
        np.testing.assert_array_equal(certain.draws(name)["value"], seeds["value"])
    assert certain.sources() == ["noise"]


def test_population_quantiles_agree_with_cohort_arithmetic_on_the_same_draws(tmp_path):
    wide = ["uncertainty.spread.all=4", "uncertainty.spread.parameters=0"]
    result = small(forecast, tmp_path, draws=9, persons=making.PERSONS, until=2030, set=wide)
    start = making.run(making.japan(), making.schedule({"until": 2011}))["care"][0].astype(float)
    expected = []
    for _, rows in result.draws("drawn_settings").groupby("draw"):
        inputs = rows.pivot(index="year", columns="item", values="value").to_dict()
        people = start
        for step in making.schedule(inputs | {"until": 2030}).steps:
            people = cohort.step(people, step)
        expected.append(128.057 * people.sum() / start.sum())
    row = result["population"].query("year == 2030 and item == 'population_m'").iloc[0]
    assert row["p90"] - row["p10"] > 8
    # A single replicate of this size has a standard deviation of about 0.35 million.
    wanted = np.quantile(expected, list(QUANTILES.values()))
    assert row[list(QUANTILES)].tolist() == pytest.approx(wanted, abs=1)


def test_tables_are_the_same_bytes_however_the_work_was_done(tmp_path, watch, monkeypatch):
    whole = forecast_bytes(found())
    small(forecast, tmp_path, draws=2, cases="independent", workers=1)
    watch.errors[5] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        small(forecast, tmp_path, draws=DRAWS, cases=CASES, workers=1)
    watch.errors.clear()
    watch.seeds.clear()
    monkeypatch.setattr(drawn, "_BLOCK_VALUES", 3000)
    assert forecast_bytes(small(forecast, tmp_path, draws=DRAWS, cases=CASES, workers=3)) == whole
    assert sorted(watch.seeds) == [5, 5, 6, 6]


def test_a_table_has_the_quantiles_of_its_draws():
    table = found()["kin"]
    keys = ["case", "year", "sex", "age", "item"]
    assert list(table.columns) == [*keys, *QUANTILES, "draws"]
    values = found().draws("kin").groupby(keys, sort=False)["value"]
    assert table["draws"].tolist() == values.count().tolist()
    np.testing.assert_allclose(table["p10"], values.quantile(0.1))


def test_a_cell_counts_only_the_draws_in_which_it_is_defined():
    values = np.array([[1, np.nan, np.nan], [2, 4, np.inf], [6, 8, np.nan]])
    np.testing.assert_array_equal(_quantiles(values)["p50"], [2, 6, np.nan])


def test_cases_share_their_draws():
    last = compare(found().folder, years=[2016]).set_index("item")
    assert last.loc["population_m", ["p2.5", "p97.5", "probability_positive"]].tolist() == [0, 0, 0]
    assert last.loc["pct_65_institution", "p97.5"] < 0
    back = compare(found(), table="living_arrangements", reference="independent", years=[2016])
    back = back.query("sex == 'all' and age == 'all' and item == 'institution'").iloc[0]
    assert back["probability_positive"] == 1
    assert back["p10"] == pytest.approx(-last.loc["pct_65_institution", "p90"])


def test_a_probability_is_the_share_of_draws(capsys):
    rows = "case == 'standard' and year == 2016 and item == 'population_m'"
    values = np.sort(found().draws("summary").query(rows)["value"])
    asked = ["probability", found().folder, "population_m", "--year", 2016, "--above", values[1]]
    with pytest.raises(SystemExit, match="0"):
        main([*map(str, asked), "--below", str(values[5]), "--where", "case=standard"])
    assert (
        capsys.readouterr().out.splitlines()[1].startswith("standard,2016,population_m,0.5,0.204")
    )


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ({}, "give a threshold"),
        ({"above": 2, "below": 1}, "no number"),
        ({"above": 1, "where": {"year": 2014}}, "no year '2014'"),
        ({"above": 1, "where": {"sex": "male"}}, "no dimension 'sex'"),
        ({"above": 1, "table": "kin"}, "no item 'pct_65'"),
    ],
)
def test_a_question_without_an_answer_is_refused(question, said):
    with pytest.raises(InputError, match=said):
        found().probability("pct_65", **question)


def test_a_users_own_table_is_forecast_too(tmp_path):
    result = small(forecast, tmp_path, draws=2, until=2011, events=[volunteering(0.3)])
    rows = "year == 2011 and sex == 'all' and age == 'all' and item == 'yes'"
    assert result["attribute_volunteer"].query(rows)["p50"].item() == pytest.approx(30, abs=3)


def test_tables_on_request_are_forecast_as_a_run_makes_them(tmp_path):
    options = {
        "tables": {"old": {"where": {"age": "65+"}, "by": ["sex", "arrangement"]}},
        **{"life_course": True, "histories": 50, "set": ["uncertainty.spread.all=0"]},
    }
    small(forecast, tmp_path, draws=1, **options)
    result, run = small(forecast, tmp_path, draws=2, **options), small_run(None, seeds=2, **options)
    for name in ("old", "life_end"):
        np.testing.assert_array_equal(result.draws(name)["value"], run.replicates(name)["value"])
        assert make_chart(Source(result), f"fan_{name}", "standard").panels
        assert "80% forecast" in paper_sheets(result, tables=name)[0].note
    assert paths.histories(tmp_path, "standard", 2).is_file()
    with pytest.raises(InputError, match=r"tables\.more"):
        small(forecast, tmp_path, draws=2, **options | {"tables": {"more": {"by": ["sex"]}}})


def test_kinds_and_inputs_are_never_mixed(folder, tmp_path, watch):
    copy = shutil.copytree(found().folder, tmp_path / "copy")
    with pytest.raises(InputError, match="work of `inahsim run`"):
        small(forecast, folder)
    with pytest.raises(InputError, match="work of `inahsim forecast`"):
        small_run(copy, set=SET)
    with pytest.raises(InputError, match=r"uncertainty\.spread\.care"):
        small(forecast, copy, set=[*SET, "uncertainty.spread.care=2"])
    with pytest.raises(InputError, match="draws, not seeds"):
        validate(copy)

    watch.errors[2] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        small(forecast, tmp_path / "begun", workers=1)
    assert paths.count_waiting(tmp_path / "begun") == 1
    with pytest.raises(InputError, match="work of `inahsim forecast`"):
        small_run(tmp_path / "begun", set=SET)


def test_a_run_ignores_uncertainty(folder, watch):
    small_run(folder, set=["uncertainty.spread.all=3"])
    assert not watch.seeds


def test_an_impossible_distribution_is_refused_before_any_work(tmp_path):
    given = {"distribution": "normal", "mean": 0.8, "sd": 0.1}
    with pytest.raises(InputError, match=r"uncertainty\.divorce\.mother_has_custody"):
        small(forecast, tmp_path / "out", set={"uncertainty.divorce.mother_has_custody": given})
    with pytest.raises(InputError, match="power of two"):
        small(sensitivity, tmp_path / "out", draws=100)
    assert not (tmp_path / "out").exists()


def test_an_analysis_finds_what_matters_and_gives_nothing_to_an_idle_input():
    table = open_results(analysis().folder)["summary"]
    people = table.query("year == 2012 and item == 'population_m'").set_index("source")
    assert people.loc["fertility.tfr", "total_low"] > 3 * people.loc["noise", "total_high"] > 0
    assert not people.loc[ODD, "first":"total_high"].any()
    assert table.query("year == 2010 and item == 'population_m'")["total"].isna().all()
    assert "sensitivity fukawa-2012 --out results --draws 8" in analysis().command
