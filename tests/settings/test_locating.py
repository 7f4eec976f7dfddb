import os

import pytest

from inahsim.settings import load_run


def test_paths_count_from_their_file_and_overrides_from_the_working_folder(write, monkeypatch):
    beside, here = write("", "表 1/a.csv"), write("", "elsewhere/表 1/a.csv")
    monkeypatch.chdir(here.parent.parent)
    write('rates.tfr = "表 1/a.csv"')
    rates = load_run("../study.toml", ["rates.divorce=表 1/a.csv"]).cases["standard"].rates
    assert (rates.tfr, rates.divorce) == (str(beside), str(here))


def test_a_windows_path_is_read_anywhere(write):
    table = write("", "tables/new.csv")
    run = load_run(write(r"rates.tfr = 'tables\new.csv'"))
    assert run.cases["standard"].rates.tfr == str(table)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (r'rates.tfr = "tables\new.csv"', "backslash"),
        (r'rates.tfr = "C:\Users\a.csv"', "backslash"),
        (r'rates.tfr = "data\life.csv"', "backslash"),
        ('rates.tfr = "tables"', "names the folder"),
        ('rates.tfr = "tables/neu.csv"', "does not exist; did you mean new.csv?"),
        ('institution.rule = "Independent"', "did you mean independent?"),
        ('rates.set = "care"', 'must be "japan"'),
        ('rates.care = "care.csv"', "does not exist"),
    ],
)
def test_a_file_that_cannot_be_found(write, refusal, line, cause):
    write("", "tables/new.csv")
    assert cause in refusal(line)


@pytest.mark.skipif(os.name == "nt", reason="Windows has drives")
def test_a_drive_letter_is_named_as_the_cause(refusal):
    assert "Windows drive" in refusal(r"rates.tfr = 'C:\data\a.csv'")
