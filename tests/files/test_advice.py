import shlex

import pytest

from inahsim import InputError, InputWarning, build_population
from inahsim.files import import_table
from inahsim.files.advice import advising_settings, reworded
from inahsim.project import check_run
from tests.rates.making import schedule, write


@pytest.mark.parametrize(
    ("advice", "for_a_run"),
    [
        ("with --where unit.qx=one or --where a=b", "with where.t.unit.qx=one or where.t.a=b"),
        ("give --column 'mx=死亡率'", "give 'columns.t.mx=死亡率'"),
        ("--column names 'x', which", "columns.t names 'x', which"),
        ("leave out --where sheet", "leave out where.t.sheet"),
        ("other rows with --where", "other rows with where.t"),
    ],
)
def test_options_become_settings(advice, for_a_run):
    with advising_settings("t"):
        assert reworded(advice) == for_a_run
    assert reworded(advice) == advice


def life_table(folder, header, scale=1):
    rows = (f"{s},{a},{scale * 1e-4 * 1.08**a}" for s in ("male", "female") for a in range(101))
    return write(folder, "life.csv", f"sex,age,{header}", *rows)


def test_a_runs_advice_can_be_followed(tmp_path):
    path = life_table(tmp_path, "rate")
    with pytest.raises(InputError, match="--column"):
        import_table("mortality", path)
    given = [f"rates.mortality={path}"]
    (problem,) = check_run("fukawa-2012", given, cases=None).problems
    assert "--" not in problem
    given += shlex.split(problem.rpartition(" or ")[2])
    assert not check_run("fukawa-2012", given, cases=None).problems


def test_the_unit_of_one_column_can_be_a_setting(tmp_path):
    given = [f"rates.mortality={life_table(tmp_path, 'qx', 100)}"]
    assert check_run("fukawa-2012", given, cases=None).problems
    given.append("where.mortality.unit.qx=percent")
    assert not check_run("fukawa-2012", given, cases=None).problems


def test_warnings_advise_settings_too(tmp_path):
    with pytest.warns(InputWarning, match=r"columns\.mortality\.mx="):
        schedule({"rates.mortality": life_table(tmp_path, "死亡率")})


def test_records_are_advised_as_the_command_allows(tmp_path):
    path = write(tmp_path, "p.csv", "id,code,sex,age", "1,1,male,40")
    (problem,) = check_run("fukawa-2012", {"initpop.records": path}, cases=None).problems
    assert "columns.records.household=" in problem
    with pytest.raises(InputError, match="--column household="):
        build_population("fukawa-2012", tmp_path / "p.h5", records=path)
