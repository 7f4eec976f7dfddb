import io

import pandas as pd
import pytest

from inahsim.cli.main import main
from inahsim.errors import InputError, InputWarning
from inahsim.experiment import open_results, run
from inahsim.validation import validate, verdict
from tests.export.runs import random_run

PLACE = ["check", "case", "year", "group", "item"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    cases = ["tfr_1.7", "standard"]
    return random_run(
        tmp_path_factory.mktemp("run"), cases, until=2030, every=1, name="fukawa-2012"
    )


@pytest.fixture(scope="module")
def cells(results):
    return validate(results).set_index(PLACE).sort_index()


@pytest.fixture(scope="module")
def backtest(results):
    return validate(results, against="backtest-2010").set_index(PLACE).sort_index()


def means(results, table):
    tidy = results.table(table)
    return tidy.set_index(list(tidy.loc[:, :"item"].columns))["mean"].sort_index()


def test_a_cell_has_our_figure_the_papers_and_the_gap(results, cells):
    cell = cells.loc["population", "standard", 2030, "", "population_m"]
    ours = means(results, "population")["standard", 2030, "population_m"]
    expected = [ours, 116.9, ours - 116.9, 116.9 * 0.015]
    assert cell[["ours", "reference", "gap", "bound"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "expected"), [(31.3, "pass"), (29.9, "pass"), (31.31, "miss"), (29.89, "miss")]
)
def test_the_verdict_turns_at_the_bound(results, monkeypatch, value, expected):
    changed = open_results(results.folder)
    table = results.table
    monkeypatch.setattr(
        changed, "table", lambda n: table(n).assign(mean=value) if n == "population" else table(n)
    )
    cells = validate(changed).set_index(PLACE).sort_index()
    assert cells.loc[("population", "standard", 2030, "", "pct_65"), "verdict"] == expected


def test_only_the_base_year_and_the_2020_households_are_targets(cells):
    targets = cells[cells["role"] == "target"].reset_index()
    later = targets[targets["year"] > 2010]
    assert later[["year", "item"]].to_numpy().tolist() == [[2020, "households_m"]]
    assert "prediction" not in set(cells.xs(2010, level="year")["role"])


def test_flows_are_shares_of_survivors(results, cells):
    cell = cells.loc["flows", "standard", 2020, "alone", "institution"]
    flows = means(results, "flows")["standard", 2020, "alone"]
    survivors = flows["total"] - flows["dead"] - flows["abroad"]
    assert cell["ours"] == pytest.approx(100 * flows["institution"] / survivors)
    assert cell["reference"] == pytest.approx(100 * 159 / 7113)


def test_effects_are_taken_from_the_standard_case_wherever_it_stands(results, cells):
    cell = cells.loc["case_effects", "tfr_1.7", 2030, "", "pct_65"]
    summary = means(results, "summary")
    ours = summary["tfr_1.7", 2030, "pct_65"] - summary["standard", 2030, "pct_65"]
    assert cell[["ours", "reference", "bound"]].tolist() == pytest.approx([ours, -1.2, 1])


def test_age_shares_are_of_everyone(cells):
    assert cells.loc["initial_sex_and_age", "ours"].sum() == pytest.approx(100)


def test_the_builders_steps_are_compared(cells):
    cell = cells.loc["initial_steps", "standard", 2010, "age 0-14", "step_1"]
    assert cell[["ours", "reference"]].tolist() == [31.0, 31.8]


def test_realised_rates_are_ten_year_means(results, cells):
    cell = cells.loc["realised_rates", "standard", 2030, "from 2021", "tfr"]
    tfr = means(results, "events")["standard", :, "tfr"]
    ours = sum(tfr[year] for year in range(2021, 2031)) / 10
    assert cell[["ours", "reference", "bound"]].tolist() == pytest.approx([ours, 1.4, 0.02])


def test_what_was_not_run_neither_passes_nor_goes_unsaid(results):
    cells = validate(results)
    absent = (cells["year"] > 2030) | (cells["case"] == "independent")
    assert (cells.loc[absent, "verdict"] == "not run").all()
    assert "the cases independent" in verdict(cells)
    assert "2040, 2050, 2060" in verdict(cells)


def test_the_surveys_leave_out_institutions(results, backtest):
    own = backtest.loc["living_arrangements", "standard", 2019, ""]
    shares = means(results, "living_arrangements")["standard", 2019, "all", "all"]
    assert own.loc["alone", "ours"] == pytest.approx(
        100 * shares["alone"] / (100 - shares["institution"])
    )
    assert own.loc["with_married_child", "paper"] == pytest.approx((6.7 + 11.0) / 0.961)
    assert own["ours"].drop("mean_absolute_gap").sum() == pytest.approx(100)


def test_the_backtest_must_be_closer_than_the_paper_in_every_case(backtest):
    paper = [share / 0.961 for share in (20.8, 32.1, 17.7, 19.4, 6.1)]
    survey = [19.58, 40.41, 9.98, 25.97, 4.06]
    bound = sum(abs(a - b) for a, b in zip(paper, survey, strict=True)) / 5
    for case in ("standard", "tfr_1.7"):
        own = backtest.loc["living_arrangements", case, 2019, ""]
        ours = own["gap"].drop("mean_absolute_gap").abs().mean()
        assert own.loc["mean_absolute_gap", ["gap", "bound"]].tolist() == pytest.approx(
            [ours, bound]
        )


def test_projections_are_comparisons_not_predictions(results):
    cells = validate(results, against="japan-2020")
    assert set(cells.loc[cells["source"].str.contains("2024"), "role"]) == {"comparison"}
    bounded = cells[(cells["year"] == 2070) & cells["bound"].notna()]
    assert bounded[["reference", "bound"]].to_numpy().tolist() == [[87.0, 2.61], [38.7, 1.5]]


def test_a_users_run_is_scored_like_its_ancestor_with_caveats(tmp_path):
    changes = {"persons": 20_000, "fertility.tfr": 1.5}
    results = random_run(tmp_path, ["mine"], name="mine", changes=changes)
    cells = validate(results)
    assert "Fukawa (2013)" in verdict(cells)
    assert f"this run has {results.persons():,}" in verdict(cells)
    assert "differs from fukawa-2012 in fertility.tfr" in verdict(cells)


@pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")
def test_a_shipped_run_is_not_said_to_differ_in_what_only_forecasts_read():
    small = run("japan-2020", persons=4000, until=2021, report=False, progress=False)
    assert "differs" not in verdict(validate(small))


def test_an_unrelated_run_is_checked_against_its_inputs_only(tmp_path):
    run = random_run(tmp_path, ["mine"], name="mine", changes={"base_year": 2005})
    with pytest.warns(InputWarning, match="--against"):
        assert set(validate(run)["check"]) == {"realised_rates"}


def test_a_variant_is_not_scored_as_the_standard_case(tmp_path):
    with pytest.raises(InputError, match="lacks the case standard"):
        validate(random_run(tmp_path, ["tfr_1.7"], name="fukawa-2012"))


def test_the_command(results, cells, tmp_path, capsys):
    def status(*options):
        with pytest.raises(SystemExit) as stop:
            main(["validate", str(results.folder), *options])
        return stop.value.code

    page = tmp_path / "validation.md"
    assert status("--markdown", str(page)) == 0
    printed = capsys.readouterr()
    assert len(pd.read_csv(io.StringIO(printed.out))) == len(cells)
    assert printed.err.startswith("Against Fukawa (2013): ")
    # The legend has one too.
    assert page.read_text(encoding="utf-8").count("✗") == (cells["verdict"] == "miss").sum() + 1
    assert status("--strict") == 1
    assert status("--against", "nothing") == 2
