"""The real command, stopped by real signals."""

import random
import signal
import subprocess
import sys
import time

import pytest

from inahsim.experiment import open_results
from inahsim.store import paths
from tests.experiment.small import CASES, command, small_run, table_bytes

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SEEDS = 10


def start_until(folder, reached):
    options = ["--cases", CASES, "--seeds", SEEDS, "--workers", 2]
    process = subprocess.Popen(
        command(folder, *options), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    while process.poll() is None and not reached():
        time.sleep(0.002)
    return process


def test_a_run_stopped_again_and_again_ends_with_the_same_bytes(tmp_path):
    whole = small_run(tmp_path / "whole", cases=CASES, seeds=SEEDS, workers=1)
    out = tmp_path / "killed"
    small_run(out, cases=CASES)
    chance = random.Random(1)

    process = start_until(out, lambda: paths.count_waiting(out) > 0)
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
        process = start_until(out, moments[phase])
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
