import numpy as np
import pandas as pd
import pytest

from inahsim.cli.main import main
from inahsim.codes import SEXES
from inahsim.errors import InputError, InputWarning
from inahsim.folders import shipped
from inahsim.rates import curves
from inahsim.rates.fitting import fit_rates
from inahsim.rates.fitting.spline import band_matrix, fit_log_spline
from inahsim.rates.parameters import Parameters
from inahsim.rates.rate_set import TABLES, RateSet
from inahsim.rates.stored import read_document
from tests.rates.making import schedule, write


@pytest.fixture(scope="module")
def refit(shared, tmp_path_factory):
    out = tmp_path_factory.mktemp("refit")
    return out, fit_rates(shared / "official", out)


@pytest.fixture
def own_fertility(tmp_path):
    ages = np.arange(15, 50)
    rates = 0.12 * np.exp(-((ages - 30) ** 2) / 50)
    rows = [f"2010,{age},{rate:.7f}" for age, rate in zip(ages, rates, strict=True)]
    write(tmp_path, "fertility.csv", "year,age,births_per_woman", *rows)
    return tmp_path


@pytest.mark.parametrize("table", TABLES)
def test_the_shipped_parameters_are_a_refit(refit, table):
    new = read_document(refit[0] / f"{table}.toml", Parameters)
    old = read_document(shipped("rates") / f"japan/{table}.toml", Parameters)
    without_numbers = {"entry": {"__all__": {"values", "fit"}}}
    assert new.model_dump(exclude=without_numbers) == old.model_dump(exclude=without_numbers)
    for one, other in zip(new.entry, old.entry, strict=True):
        # The last digit may round the other way on another processor.
        assert one.values == pytest.approx(other.values, abs=1.5e-4)


def test_every_life_expectancy_is_kept(refit):
    errors = refit[1].query("measure == 'e0_error'")["value"]
    assert len(errors) == 38
    assert errors.abs().max() < 0.03


@pytest.mark.parametrize(
    ("year", "marriages", "divorce_ratio"),
    [(2015, 635_225, 1.81 / 5.1), (2020, 525_507, 1.57 / 4.3)],
)
def test_rates_give_the_registered_totals(shared, year, marriages, divorce_ratio):
    census = pd.read_csv(shared / "official/census_marital_status.csv")
    census = census.query(f"year == {year} and version == 'imputed' and age != 'total'")
    rate_set = RateSet("japan")

    def events(table, name, sex, statuses):
        series = rate_set.series(table, name, curves.spline, sex=sex)
        rates = np.exp(series.at(np.array([year]))[0])
        rows = census[census["sex"] == sex]
        bands = band_matrix(rows["age"], open_until=95)
        return rows[statuses].sum(axis=1) @ (bands @ rates / bands.sum(axis=1))

    # People are spread evenly within a band here, unlike in the fit.
    for sex in SEXES:
        first = events("marriage", "first_marriage", sex, ["never_married"])
        again = events("marriage", "remarriage", sex, ["widowed", "divorced"])
        assert first + again == pytest.approx(marriages, rel=0.03)
    divorces = events("divorce", "divorce", "female", ["married"])
    assert divorces == pytest.approx(marriages * divorce_ratio, rel=0.03)


def test_a_known_curve_is_recovered_from_bands():
    knots, values = (20, 30, 45, 70), [-3, -2, -4, -6]
    people = np.linspace(5000, 100, 120)
    exposure = band_matrix([f"{age}-{age + 4}" for age in range(15, 80, 5)]) * people
    counts = exposure @ np.exp(curves.spline(knots, values))
    assert fit_log_spline(knots, exposure, counts, "") == pytest.approx(values, abs=1e-3)


def test_a_users_own_table_makes_a_whole_set(own_fertility):
    out = own_fertility / "set"
    with pytest.warns(InputWarning, match="no statistics of mortality, marriage"):
        fit_rates(own_fertility, out)
    made = schedule({"rates.set": str(out)})
    assert made.implied()["tfr"][0] == pytest.approx(0.12 * np.sqrt(50 * np.pi), abs=0.005)
    assert made.base.birth.per_woman.argmax() in (30, 31)


def test_other_parameters_are_not_overwritten(own_fertility, capsys):
    arguments = ["fit-rates", str(own_fertility), "--out", str(own_fertility)]
    write(own_fertility, "divorce.toml", "mine")
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert "--overwrite" in capsys.readouterr().err
    assert not (own_fertility / "fertility.toml").exists()
    with pytest.raises(SystemExit, match="0"):
        main([*arguments, "--overwrite"])
    assert capsys.readouterr().out.startswith("table,name,year,sex,measure,value\n")


def test_missing_statistics_are_named(tmp_path):
    with pytest.raises(InputError, match="holds none of the tables"):
        fit_rates(tmp_path, tmp_path)
    write(tmp_path, "divorces_by_age.csv", "year,sex,age,count", "2010,female,20-24,5")
    with pytest.raises(InputError, match="has no census_marital_status"):
        fit_rates(tmp_path, tmp_path)
