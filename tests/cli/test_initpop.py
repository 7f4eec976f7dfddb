import io

import pandas as pd
import pytest

from inahsim import load_population, run
from inahsim.cli.main import main
from tests.population.stored import FORMAT_1


def status_of(*words):
    with pytest.raises(SystemExit) as ended:
        main([str(word) for word in words])
    return ended.value.code


@pytest.mark.filterwarnings("ignore::inahsim.InputWarning")
def test_initpop_stores_the_population_that_a_run_starts_from(tmp_path, capsys):
    out = tmp_path / "初期 人口" / "start.h5"
    words = "initpop", "fukawa-2012", "--persons", 4000, "--out", out
    assert status_of(*words) == 0
    printed = capsys.readouterr()
    assert "leave_home" in printed.err
    lines = printed.err.splitlines()
    assert len(set(lines)) == len(lines), "no warning comes twice"
    report = pd.read_csv(io.StringIO(printed.out)).set_index(["group", "item"])
    alone = 100 * (load_population(out).households()["type"] == "one_person").mean()
    assert report.loc[("household", "one_person"), "step_3"] == pytest.approx(alone, abs=0.001)

    options = {"persons": 4000, "until": 2015, "report": False, "progress": False, "workers": 1}
    built = run("fukawa-2012", tmp_path / "built", **options)
    stored = run("fukawa-2012", tmp_path / "stored", set={"initpop.snapshot": str(out)}, **options)
    for name in ("population", "households", "kin"):
        pd.testing.assert_frame_equal(built[name], stored[name])

    content = out.read_bytes()
    assert status_of(*words, "--set", "initpop.seed=2") == 2
    assert "--overwrite" in capsys.readouterr().err
    assert out.read_bytes() == content
    assert status_of(*words, "--overwrite", "--quiet") == 0
    assert "Stored" not in capsys.readouterr().err


def test_records_are_chosen_and_named_by_options_and_links_are_reported(tmp_path, capsys):
    persons = tmp_path / "persons.csv"
    persons.write_text("no,home,sex,age,wave\n1,1,f,95,1\n1,1,f,96,2\n", encoding="utf-8")
    options = "--where", "wave=2", "--column", "id=no", "--column", "household=home"
    out = tmp_path / "own.h5"
    assert status_of("initpop", "fukawa-2012", "--from", persons, "--out", out, *options) == 0
    assert "2  links to a dead parent" in capsys.readouterr().err
    assert load_population(out).people()["age"].tolist() == [96]


def test_snapshot_prints_or_writes_csv(tmp_path, capsys):
    assert status_of("snapshot", FORMAT_1) == 0
    printed = capsys.readouterr().out
    assert len(printed.splitlines()) == 8
    assert status_of("snapshot", FORMAT_1, "--out", tmp_path / "people.csv") == 0
    assert (tmp_path / "people.csv").read_text(encoding="utf-8-sig") == printed
    assert status_of("snapshot", FORMAT_1, "--table", "households") == 0
    assert "single_parent" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--case", "all"], "one case"),
        (["--persons", "5"], "persons"),
        (["--where", "a=b"], "--from"),
        (["--from", "absent.csv"], "absent.csv"),
        (["--set", f"initpop.snapshot={FORMAT_1}", "--set", "base_year=2015"], "base_year=2010"),
    ],
)
def test_a_mistake_exits_2_and_writes_nothing(tmp_path, capsys, options, words):
    assert status_of("initpop", "fukawa-2012", "--out", tmp_path / "a" / "b.h5", *options) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert not list(tmp_path.iterdir())
