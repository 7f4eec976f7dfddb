import io

import pandas as pd
import pytest

from inahsim import limits
from inahsim.cli.main import main
from inahsim.errors import InputWarning
from inahsim.project import check_run

FAULTY = """
until = 2000
fertilty.tfr = 1.3
where.divorce.year = 2020
rates.mortality = "life.csv"
rates.coresidence = "moving.csv"
rates.marriage = "absent.csv"
initpop.ages = "ages.csv"
[cases.a]
[cases.b]
marriage.factor = -1
institution.rule = "rule.toml"
"""


def test_what_the_papers_inputs_imply(capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["check", "fukawa-2012", "--cases", "standard,tfr_1.7", "--set", "until=2035"])
    printed = capsys.readouterr()
    implied = pd.read_csv(io.StringIO(printed.out), index_col=["case", "year"])
    assert list(implied.loc["standard"].index) == [2010, 2015, 2020, 2025, 2030, 2035]
    assert set(implied.loc["standard", "tfr"]) == {1.4}
    assert set(implied.loc["tfr_1.7", "tfr"]) == {1.7}
    assert implied.loc[("standard", 2035), "e0_female"] == pytest.approx((86.3 + 90) / 2, abs=0.01)
    # The vital statistics of 2010 have 30.5 for men and 28.8 for women.
    ages = implied.loc[("standard", 2010), ["first_marriage_age_male", "first_marriage_age_female"]]
    assert list(ages) == pytest.approx([30.5, 28.8], abs=1.5)
    assert printed.err == "No problems found.\n"


def test_every_problem_is_listed_once_across_cases_and_files(tmp_path, capsys):
    files = {
        "run.toml": FAULTY,
        "life.csv": "sex,age,qx\nmale,0,oops\n",
        "moving.csv": "age,single_male,single_female,couple\n70,5,0.1,0.1\n",
        "ages.csv": "sex,age,population\nmale,0,oops\n",
        "rule.toml": "[[alone]]\nlevel = 9\nenters = 1\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(SystemExit) as stop:
        main(["check", str(tmp_path)])
    printed = capsys.readouterr()
    lines = printed.err.splitlines()
    causes = ["until must", "fertilty", "where.divorce", "absent.csv", "marriage.factor"]
    causes += ["life.csv", "moving.csv", "ages.csv", "rule.toml"]
    assert [sum(cause in line for line in lines) for cause in causes] == [1] * len(lines)
    assert next(line for line in lines if "rule.toml" in line).startswith('error: case "b": ')
    assert (stop.value.code, printed.out) == (2, "")


def test_a_setting_that_does_not_suit_its_table_hides_no_other():
    overrides = {"care.entry": [0.5, 0.5], "rates.last_year": 1900}
    problems = check_run("fukawa-2012", overrides, cases="standard").problems
    assert [problem.partition(":")[0] for problem in problems] == list(overrides)


def test_a_run_that_cannot_be_read_is_one_problem():
    check = check_run("fukawa-2021")
    assert len(check.problems) == 1
    assert "did you mean fukawa-2012?" in check.problems[0]
    assert check.implied.empty


def test_a_run_too_large_for_this_machine_is_only_warned_of(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 1_000_000)
    with pytest.warns(InputWarning, match="people would fit"):
        assert check_run("fukawa-2012", cases="standard").problems == ()


def test_each_contradiction_among_persons_is_a_problem_of_its_own(tmp_path):
    path = tmp_path / "persons.csv"
    path.write_text("id,household,sex,age,mother\n1,1,male,9,1\n2,2,male,8,2\n", encoding="utf-8")
    problems = check_run("fukawa-2012", {"initpop.records": str(path)}).problems
    assert {line.split(", column")[0] for line in problems} == {
        "persons.csv, row 2",
        "persons.csv, row 3",
    }
    assert not any("\\n" in line for line in problems)
