"""The shipped targets, and what the runs that rest on them may know."""

import pandas as pd
import pytest

from inahsim.builder import census as recipes
from inahsim.calibration import census, migrants
from inahsim.calibration.parameters import Parameters
from inahsim.calibration.plan import plan_of, read_plan
from inahsim.calibration.targets import read_targets
from inahsim.folders import shipped
from inahsim.settings import load_run
from inahsim.settings.resolving import calibrated_path


@pytest.mark.parametrize(
    ("module", "folder"),
    [(recipes, shipped("initpop")), (census, shipped("rates") / "households/plans")],
)
def test_the_shipped_tables_are_what_the_statistics_give(shared, module, folder):
    tables = module.tables(shared)
    others = {path.stem for path in folder.glob("*.csv")} - set(tables)
    assert all(name.startswith(("census-", "to-")) for name in others)  # test_present.py has these
    for name, table in tables.items():
        written = (folder / f"{name}.csv").read_text(encoding="utf-8")
        assert table.to_csv(index=False, lineterminator="\n") == written


@pytest.mark.parametrize(
    ("year", "people", "alone"), [(2010, 128_057_000, 16_784_507), (2020, 126_146_000, 21_151_042)]
)
def test_living_alone_by_age_adds_up_to_all_one_person_households(year, people, alone):
    table = pd.read_csv(shipped("initpop") / f"japan-{year}.csv")
    ages, living = (table[table["group"] == group] for group in ("age", "living"))
    band = ages["age"].where(ages["age"].str.extract(r"(\d+)")[0].astype(int) < 85, "85+")
    shares = ages.groupby(["sex", band])["percent"].sum()
    found = (shares * living.set_index(["sex", "age"])["percent"]).sum() / 100**2 * people
    assert found == pytest.approx(alone, rel=0.005)


@pytest.mark.parametrize("name", ["backtest-2005", "backtest-2010", "backtest-2015", "japan-2020"])
def test_a_run_is_fitted_by_its_plan_to_nothing_after_its_base_year(name):
    settings = next(iter(load_run(name).cases.values()))
    path = plan_of(settings)
    plan = read_plan(path)
    targets = read_targets(path.parent / plan.targets, settings.base_year - plan.history)
    assert max(target.year for target in targets) == settings.base_year == settings.rates.last_year
    parameters = Parameters(plan.fit, settings)
    written = calibrated_path(settings.rates.households).read_text(encoding="utf-8")
    assert [p.name for p in parameters.each if f"# {p.name}: fitted" not in written] == []


def test_the_migrants_are_what_the_censuses_give_and_about_as_many_as_the_un_estimates(shared):
    found = migrants.net_migrants(shared / "official")
    pd.testing.assert_frame_equal(found, pd.read_csv(shipped("rates") / "migration/japan-2020.csv"))
    estimates = pd.read_csv(shared / "official/un_net_migration.csv").set_index("year")
    mean = 1000 * estimates.loc[2016:2020, "net_migrants_thousands"].mean()
    assert found["net"].sum() == pytest.approx(mean, rel=0.1)
