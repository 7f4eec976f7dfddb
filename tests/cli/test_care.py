import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from inahsim.care.made_up import PUBLISHED
from inahsim.cli.main import main
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run

JAPAN = PUBLISHED / "hashimoto_inputs_2005_reconstructed.csv"
COUNTED = (
    *("care", "estimate", "--counts", PUBLISHED / "tanaka_transition_counts.csv"),
    *("--person-years", PUBLISHED / "tanaka_person_years_reconstructed.csv"),
)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert stop.value.code == code, printed.err
        return printed.err if code else printed.out

    return run


def table(text):
    return pd.read_csv(io.StringIO(text))


@pytest.mark.parametrize(
    ("method", "name", "ours", "theirs"),
    [
        ("sullivan", "jagger_sullivan_belgium_2004_female", "independent_years", "healthy_years"),
        ("borderline", "takahashi_borderline_table", "borderline_years", "borderline_years"),
    ],
)
def test_published_files_are_read_as_they_are(command, shared, method, name, ours, theirs):
    path = shared / "published" / f"{name}.csv"
    printed = table(command("expectancy", method, path))
    np.testing.assert_allclose(printed[ours], pd.read_csv(path)[theirs], atol=0.015)


def test_a_printed_matrix_in_percent_is_a_care_table(command, shared):
    command(*COUNTED, "--out", "t.csv")
    ours, paper = (
        table(command("expectancy", "multistate", path, "--from", "none"))
        for path in ("t.csv", shared / "published" / "tanaka_transition_percent.csv")
    )
    np.testing.assert_allclose(ours.iloc[:, 3:], paper.iloc[:, 3:], atol=0.02)


def test_each_file_has_its_own_selection(command, shared):
    arguments = (
        *("care", "derive", shared / "published/fukawa_base2015_population_by_level_thousands.csv"),
        *("--life-table", shared / "official" / "life_tables.csv", "--where", "sex=female"),
    )
    assert "--where life-table:year=2020" in command(*arguments, code=2)
    derived = table(command(*arguments, "--where", "life-table:year=2015"))
    assert set(derived["sex"]) == {"female"}
    assert derived["to_0"][0] == pytest.approx(0.976, abs=0.001)


def test_a_written_table_reaches_the_simulation_unchanged(command):
    command(*COUNTED, "--format", "csv", "--out", "t.csv")
    settings = load_run("fukawa-2012", {"rates.care": "t.csv"}).cases["standard"]
    schedule = make_schedule(settings)
    assert schedule.care_states.levels == (0, 1, 1, 2, 2, 2, 3, 3)
    men = pd.read_csv("t.csv").filter(like="to_")[:8]
    np.testing.assert_allclose(schedule.base.death.care[0, 70], men, atol=1e-9)


def test_a_municipal_extract_in_japanese(command):
    register = (
        "被保険者番号,生年月日,性別,資格取得日,死亡日\n1,昭和15年1月1日,男,2011/1/1,2012/1/1\n"
    )
    records = "被保険者番号,認定日,要介護度\n1,平成23年2月10日,要介護１\n"
    Path("台帳.csv").write_text(register, encoding="cp932")
    Path("認定.csv").write_text(records, encoding="cp932")
    moves = table(command("care", "estimate", "台帳.csv", "認定.csv", "--show", "mean_ages"))
    assert moves[["from", "to"]].to_numpy().tolist() == [["none", "care_1"], ["care_1", "dead"]]
    Path("認定.csv").write_text(records + "1,平成24年5月1日,要介護２\n", encoding="cp932")
    assert "認定.csv, row 3" in command("care", "estimate", "台帳.csv", "認定.csv", code=2)


def test_printed_formats(command):
    text = command("expectancy", "sullivan", JAPAN, "--format", "markdown", "--lang", "ja")
    assert "平均自立期間" in text
    assert "| 男 | 65～69歳 | 18.11 [18.09, 18.13] | 16.66 [16.64, 16.68] |" in text
    command(*COUNTED, "--show", "all", "--out", "t.xlsx")
    sheets = pd.read_excel("t.xlsx", sheet_name=None, header=None, engine="calamine")
    assert sum((sheet == "Support 1").any(axis=None) for sheet in sheets.values()) == 3
    for name in ("t.tex", "t.docx"):
        command("expectancy", "sullivan", JAPAN, "--out", name)
        assert Path(name).stat().st_size > 500


@pytest.mark.parametrize(("option", "name"), [("--out", "mine.csv"), ("--figure", "mine.svg")])
def test_a_file_is_replaced_only_when_asked(command, option, name):
    Path(name).write_text("mine", encoding="utf-8")
    assert "--overwrite" in command("expectancy", "sullivan", JAPAN, option, name, code=2)
    assert Path(name).read_text(encoding="utf-8") == "mine"
    command("expectancy", "sullivan", JAPAN, option, name, "--overwrite")
    assert Path(name).read_text(encoding="utf-8") != "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("expectancy", "sullivan", "absent.csv"), "absent.csv"),
        (("expectancy", "sullivan", JAPAN, "--format", "xlsx"), "--out"),
        (("expectancy", "sullivan", JAPAN, "--lang", "fr"), "choose en or ja"),
        (("expectancy", "sullivan", JAPAN, "--where", "male"), "COLUMN=VALUE"),
        (("expectancy", "sullivan", JAPAN, "--where", "nation:sex=male"), "add --nation"),
        (("expectancy", "sullivan", JAPAN, "--mortality-ratio", "0"), "above 0"),
        (("expectancy", "sullivan", JAPAN, "--prevalence-ratio", "9"), "more than everyone"),
        (("expectancy", "sullivan", JAPAN, "--figure", "a.gif"), ".png"),
        (("expectancy", "borderline", JAPAN), "progression_rate"),
        ((*COUNTED, "--show", "hazards"), "choose table, intensities"),
        ((*COUNTED, "--show", "all"), "name a folder"),
        (("care", "estimate", JAPAN), "REGISTER and RECORDS"),
        (("care", "made-up-histories", "x", "--people", "0"), "give 1 to"),
    ],
)
def test_a_mistake_exits_2_with_its_remedy(command, arguments, message):
    assert message in command(*arguments, code=2)
