import errno
import io
import os
import pickle
import subprocess
import sys
import time
from unittest import mock

import psutil
import pytest

from inahsim.experiment import ReplicateError, processes
from tests.experiment.small import CASES, SEEDS, small_run, table_bytes


def workers_of(pid):
    return [each for each in psutil.Process(pid).children() if "-P" in each.cmdline()]


@pytest.fixture
def always(monkeypatch):
    monkeypatch.setattr(processes, "_LEAST_WORK", 0)


def test_processes_give_the_same_bytes_and_none_is_left(always, watch, reference, tmp_path):
    watch.seeds.clear()
    results = small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=2)
    assert watch.seeds == []  # nothing was simulated in this process
    assert table_bytes(results.folder) == table_bytes(reference.folder)
    assert workers_of(os.getpid()) == []


def test_a_killed_worker_costs_one_replicate(always, reference, tmp_path, monkeypatch):
    run, killed = processes.WorkerProcess.run, []

    def kill_once(self, job, threads, progress):
        def step(fraction):
            if job.seed == 2 and not killed:
                killed.append(job.case)
                self._child.kill()
                raise EOFError
            progress(fraction)

        return run(self, job, threads, step)

    monkeypatch.setattr(processes.WorkerProcess, "run", kill_once)
    with pytest.raises(ReplicateError, match="its process ended") as caught:
        small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=2)
    assert [(each.case, each.seed) for each in caught.value.failures] == [(killed[0], 2)]
    small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=1)
    assert table_bytes(tmp_path) == table_bytes(reference.folder)


def test_workers_end_with_a_killed_run(tmp_path):
    arguments = ["run", "fukawa-2012", "--persons", "2000", "--seeds", "5000", "--workers", "2"]
    command = [sys.executable, "-m", "inahsim", *arguments, "--out", str(tmp_path), "--quiet"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as parent:
        while len(workers := workers_of(parent.pid)) < 2:
            assert parent.poll() is None
            time.sleep(0.1)
        parent.kill()

    def running(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    for _ in range(1200):
        if not any(map(running, workers)):
            break
        time.sleep(0.1)
    assert not any(map(running, workers))


def test_short_runs_and_tight_memory_keep_to_threads(monkeypatch):
    monkeypatch.setattr(processes.limits, "available_memory", lambda: 2 * 10**9)
    assert processes.worth_starting(2, 20 * 440_000, 10**8)
    assert not processes.worth_starting(2, 4 * 440_000, 10**8)
    assert not processes.worth_starting(1, 200 * 440_000, 10**8)
    assert not processes.worth_starting(8, 200 * 440_000, 10**8)


def test_on_windows_a_worker_has_its_own_group_and_its_end_is_told_by_cause(monkeypatch):
    class ClosedPipe:
        def write(self, content):
            raise OSError(errno.EINVAL, "Invalid argument")

    child = mock.MagicMock(stdin=ClosedPipe())
    child.__exit__.side_effect = OSError(errno.EINVAL, "Invalid argument")
    monkeypatch.setattr(processes.shell, "on_windows", lambda: True)
    monkeypatch.setattr(processes.subprocess, "Popen", start := mock.Mock(return_value=child))
    with pytest.raises(RuntimeError, match="its process ended"):
        processes.WorkerProcess().run(mock.Mock(), 1, print)
    assert start.call_args.kwargs["creationflags"] == 0x200  # CREATE_NEW_PROCESS_GROUP
    child.kill.assert_called_once()


def test_a_worker_serves_without_standard_error():
    code = f"import sys; sys.stderr = None; from {processes.__name__} import serve; serve()"
    done = subprocess.run([sys.executable, "-c", code], input=pickle.dumps({}), capture_output=True)
    replies = io.BytesIO(done.stdout)
    assert pickle.load(replies)[0] == "failed"  # it was given no replicate
    assert done.returncode == 0
