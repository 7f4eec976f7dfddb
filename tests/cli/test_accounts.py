from tests.cli.test_initpop import status_of
from tests.files.samples import write


def test_a_command_tells_once_which_columns_it_used_and_ignored(tmp_path, capsys):
    path = write(tmp_path, "年次,出生数,合計特殊出生率\n2010,1071305,1.39\n", "tfr.csv")
    assert status_of("check", "fukawa-2012", "--set", f"rates.tfr={path}") == 0
    assert capsys.readouterr().err.splitlines()[:-1] == [
        "tfr.csv: read year from 年次, tfr from 合計特殊出生率",
        "tfr.csv: ignored the column(s) '出生数'",
    ]


def test_a_check_does_not_end_as_if_it_had_not_warned(tmp_path, capsys):
    path = write(tmp_path, "year,tfr\n2010,0.139\n", "tfr.csv")
    assert status_of("check", "fukawa-2012", "--set", f"rates.tfr={path}") == 0
    said = capsys.readouterr().err
    assert said.count("warning: tfr.csv: a TFR of 0.139") == 1
    assert said.endswith("See the warnings above.\n")


def test_a_life_table_names_the_one_measure_that_it_used(tmp_path, capsys):
    rows = "".join(f"male,{age},{1e-4 * 1.09**age},1,2\n" for age in range(100))
    arguments = ["import", "mortality", str(write(tmp_path, "sex,age,qx,mx,Tx\n" + rows))]
    assert status_of(*arguments) == 0
    said = capsys.readouterr().err
    assert said.count("read sex, age, qx\n") == 1
    assert "ignored the column(s) 'mx', 'Tx'" in said
    assert status_of(*arguments, "--quiet") == 0
    assert not capsys.readouterr().err
