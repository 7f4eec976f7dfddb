import io
import math
import warnings

import pandas as pd
import pytest

from inahsim import run
from inahsim.calibration import calibrate
from inahsim.cli.main import main
from inahsim.errors import InputError, InputWarning
from inahsim.settings import load_run, read_toml
from inahsim.tables import make_layout, tabulate
from tests.engine import making

pytestmark = pytest.mark.filterwarnings("ignore:.*(too few|starting population)")

TRUTH = {"leaving_home.factor": 2.0, "coresidence.in_old_age": 3.0}
# Nobody migrates, so the last has no effect.
FIT = [*TRUTH, "migration.married_share"]


@pytest.fixture(scope="module")
def targets(tmp_path_factory):
    """What the model itself gives under the true values, over seeds that the fit does not use."""
    overrides, start = TRUTH | {"until": 2015}, making.japan()
    settings, rates = making.settings(overrides), making.schedule(overrides)
    years = settings.years_of_tables()
    # One seed's chance would move the fitted factors by a tenth.
    runs = [making.run(start, rates, seed, table_years=years) for seed in range(99, 119)]
    counts = {name: sum(each[name] for each in runs) for name in runs[0]}
    tables = tabulate(counts, make_layout(settings, rates, start.people, start.households))
    cells = [("living_alone", age, "with_parent") for age in ("15-19", "20-24", "25-29")]
    cells += [("living_arrangements", "all", "alone"), ("living_with_child", "all", "with_child")]
    rows = [
        (name, 2015, age, item, tables[name].pick(year=2015, sex="all", age=age, item=item))
        for name, age, item in cells
    ]
    path = tmp_path_factory.mktemp("targets") / "targets.csv"
    pd.DataFrame(rows, columns=["table", "year", "age", "item", "value"]).to_csv(path, index=False)
    return path


def fitted(run, out=None, **options):
    return calibrate(run, out, persons=making.PERSONS, progress=False, **options)


@pytest.fixture(scope="module")
def found(targets, tmp_path_factory):
    return fitted("fukawa-2012", tmp_path_factory.mktemp("out"), targets=targets, fit=FIT)


def test_known_parameters_are_recovered(found):
    assert {key: found.settings[key] for key in TRUTH} == pytest.approx(TRUTH, rel=0.15)
    assert found.settled


def test_a_parameter_without_effect_is_named_and_stays_at_its_start(found):
    assert found.parameters["pinned"].tolist() == [True, True, False]
    assert found.settings["migration.married_share"] == 0.5
    assert "cannot pin down: migration.married_share" in found.files[1].read_text(encoding="utf-8")


def test_the_set_keeps_the_spreads_behind_its_intervals(found):
    stored = read_toml(found.files[0])["fit"]["spreads"]
    assert [len(stored[name]["correlation"]) for name in FIT] == [0, 1, 2]
    first = found.parameters.iloc[0]
    width = math.log(first["high"] / first["low"])
    assert 4 * stored[FIT[0]]["sd"] == pytest.approx(width, rel=0.01)


def test_the_set_gives_the_fitted_values_over_those_of_the_former_set(found):
    with_set = load_run("fukawa-2012", {"rates.households": found.files[0]}).cases["standard"]
    expected = making.settings(found.settings).flat() | {"rates.households": str(found.files[0])}
    assert with_set.flat() == expected
    assert "# leaving_home.factor: fitted, mostly to living_alone" in found.files[0].read_text(
        encoding="utf-8"
    )


def test_the_result_does_not_depend_on_the_workers(found, targets):
    assert fitted("fukawa-2012", targets=targets, fit=FIT, workers=1).settings == found.settings


def test_an_earlier_set_is_not_replaced_unasked(found, targets):
    with pytest.raises(InputError, match="--overwrite"):
        fitted("fukawa-2012", found.files[0].parent, targets=targets, fit=FIT)


def test_a_run_without_a_plan_needs_targets_and_settings():
    with pytest.raises(InputError, match="--targets FILE and --fit KEY"):
        fitted("fukawa-2012", set={"rates.households": "none"})


def test_a_value_in_the_run_file_that_would_hide_the_fit_is_pointed_out(targets, tmp_path):
    with pytest.warns(InputWarning, match="sets marriage.trend itself"):
        fitted("fukawa-2012", tmp_path, targets=targets, fit=["marriage.trend@2015"])


def test_a_set_remembers_its_plan_so_that_the_bare_command_refits_it(
    targets, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    plan = f"targets = '{targets}'\n[fit.\"coresidence.in_old_age\"]\nstart = 2\n"
    plan += '[fit."leaving_home.factor"]\nstart = 1.5\nwritten = false\n'
    (tmp_path / "plan.toml").write_text(plan, encoding="utf-8")
    run = f"format = 1\npersons = {making.PERSONS}\n"
    (tmp_path / "mine.toml").write_text(run, encoding="utf-8")
    first = fitted("mine.toml", "calibration", plan="plan.toml")
    written = first.files[0].read_bytes()
    run += 'rates.households = "calibration/mine.toml"\n'
    (tmp_path / "mine.toml").write_text(run, encoding="utf-8")

    with pytest.raises(SystemExit) as ended:
        main(["calibrate", "mine.toml", "--overwrite"])
    printed = capsys.readouterr()
    assert ended.value.code == 0
    assert first.files[0].read_bytes() == written
    values = pd.read_csv(io.StringIO(printed.out)).set_index("parameter")["value"]
    assert values.index.tolist() == ["coresidence.in_old_age", "leaving_home.factor"]
    assert first.settings == {"coresidence.in_old_age": values.iloc[0]}
    assert b"leaving_home" not in written
    assert "mine-report.md" in printed.err


def test_a_cell_of_a_declared_table_can_be_a_target(tmp_path):
    table = {"count": "couples", "by": ["wife.age"], "bands": {"wife.age": [35]}}
    own = {"tables.young": table, "persons": 4000}
    with warnings.catch_warnings(action="ignore"):
        truth = run("fukawa-2012", until=2018, set=own | {"marriage.factor": 1.5}, progress=False)
        rows = truth["young"].query("year == 2018 and `wife.age` == '0-34' and item == 'thousands'")
        rows = rows.assign(table="young", value=rows["mean"])
        rows[["table", "year", "wife.age", "item", "value"]].to_csv(tmp_path / "t.csv", index=False)
        options = {"targets": tmp_path / "t.csv", "fit": ["marriage.factor"], "progress": False}
        found = calibrate("fukawa-2012", set=own, **options)
    assert found.settings["marriage.factor"] == pytest.approx(1.5, rel=0.15)


HISTORY_PLAN = """
targets = "targets.csv"
history = 20
given.moving_out.rate = { 20 = 0.02, 60 = 0.02 }
fit."leaving_home.factor".start = 1.0
"""


def history_plan(folder, year, with_parent):
    rows = f"table,year,age,item,value\nliving_alone,{year},25-29,with_parent,{with_parent}\n"
    (folder / "targets.csv").write_text(rows, encoding="utf-8")
    (folder / "plan.toml").write_text(HISTORY_PLAN, encoding="utf-8")
    return {"plan": folder / "plan.toml", "persons": 10_000, "progress": False, "workers": 1}


def test_a_plan_can_fit_the_history_to_a_year_before_the_start(tmp_path):
    found = calibrate("fukawa-2012", tmp_path / "out", **history_plan(tmp_path, 2005, 25))
    target = found.targets.squeeze()
    assert target["start"] > 40
    assert target["fitted"] == pytest.approx(25, abs=1.5)
    written = read_toml(found.files[0])
    assert written["leaving_home"]["factor"] > 2
    assert written["moving_out"]["rate"] == {"20": 0.02, "60": 0.02}


def test_the_history_has_no_year_after_the_start(tmp_path):
    with pytest.raises(InputError, match=r"row 2, column year: .* ends in 2010"):
        calibrate("fukawa-2012", **history_plan(tmp_path, 2015, 25))
