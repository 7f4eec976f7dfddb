"""The real command, stopped by real signals."""

import random
import signal
import subprocess
import sys
import time

import pytest

from inahsim.experiment import forecast, open_results
from inahsim.store import paths
from tests.experiment.drawn import DRAWS, SET, forecast_bytes, small, small_forecast
from tests.experiment.small import CASES, command, small_run, table_bytes

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SEEDS = 10


def run_command(folder):
    return command(folder, "--cases", CASES, "--seeds", SEEDS, "--workers", 2)


def start_until(words, reached):
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    while process.poll() is None and not reached():
        time.sleep(0.002)
    return process


def test_a_run_stopped_again_and_again_ends_with_the_same_bytes(tmp_path):
    whole = small_run(tmp_path / "whole", cases=CASES, seeds=SEEDS, workers=1)
    out = tmp_path / "killed"
    small_run(out, cases=CASES)
    chance = random.Random(1)

    process = start_until(run_command(out), lambda: paths.count_waiting(out) > 0)
    process.send_signal(signal.SIGINT)
    _, said = process.communicate()
    assert process.returncode == 130
    assert "the same command does the rest" in said
    assert "Traceback" not in said

    # Twice while simulating, and then while results.h5 is being replaced.
    for phase in ("simulating", "simulating", "gathering"):
        before = paths.count_waiting(out)
        moments = {
            "simulating": lambda before=before: paths.count_waiting(out) > before,
            "gathering": (out / ".results.h5.partial").exists,
        }
        process = start_until(run_command(out), moments[phase])
        time.sleep(chance.uniform(0, 0.03))
        process.kill()
        process.communicate()
        assert process.returncode == -signal.SIGKILL
        assert paths.count_waiting(out) >= before
        with pytest.warns(UserWarning, match="has not ended"):
            assert open_results(out).seeds["standard"] == [1]

    small_run(out, cases=CASES, seeds=SEEDS)
    assert table_bytes(out) == table_bytes(whole.folder)
    assert not list(out.rglob("*.partial"))


def test_a_killed_forecast_ends_with_the_same_bytes(tmp_path):
    whole = forecast_bytes(small_forecast())
    options = ["--cases", CASES, "--draws", DRAWS, "--workers", 2, *(f"--set={s}" for s in SET)]
    words = command(tmp_path, *options)
    words[words.index("run")] = "forecast"
    for reached in (
        lambda: paths.count_waiting(tmp_path) > 0,
        (tmp_path / ".results.h5.partial").exists,
    ):
        process = start_until(words, reached)
        process.kill()
        process.communicate()
        assert process.returncode == -signal.SIGKILL
    assert forecast_bytes(small(forecast, tmp_path, cases=CASES, draws=DRAWS)) == whole
