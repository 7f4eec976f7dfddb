import pytest

from inahsim.cli.main import main
from inahsim.experiment import jobs, open_results
from tests.experiment.small import UNTIL, arguments


def status_of(words):
    with pytest.raises(SystemExit) as ended:
        main(words)
    return ended.value.code


def test_a_run_shows_progress_and_says_where_its_files_are(tmp_path, capsys):
    assert status_of(arguments(tmp_path, "--seeds", 2, "--snapshot", 2012, "--report")) == 0
    printed = capsys.readouterr()
    assert "2/2 replicates 100%" in printed.err
    for name in ("report.html", "tables", "snapshots", "results.h5"):
        assert str(tmp_path / name) in printed.out
    means = open_results(tmp_path)["population"].set_index(["year", "item"])["mean"]
    assert f"{UNTIL} {means[UNTIL, 'population_m']:.1f}" in " ".join(printed.out.split())

    assert status_of(arguments(tmp_path, "--seeds", 3, "--quiet")) == 0
    printed = capsys.readouterr()
    assert not printed.out
    assert all(line.startswith("warning:") for line in printed.err.splitlines())
    assert not (tmp_path / "report.html").exists(), "a report of two seeds would be out of date"


def test_a_mistake_exits_2_with_one_line(tmp_path, capsys):
    assert status_of(arguments(tmp_path, "--set", "fertility.trf=1")) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "fertility.tfr" in line


def test_a_failed_replicate_exits_1(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(jobs, "simulate", lambda *_, **__: 1 / 0)
    assert status_of(arguments(tmp_path, "--quiet")) == 1
    assert "case 'standard', seed 1: ZeroDivisionError" in capsys.readouterr().err
