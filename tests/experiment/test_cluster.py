"""Against a real scheduler and worker processes, all on the loopback address."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from inahsim.errors import InputError
from inahsim.experiment import cluster, forecast
from inahsim.store import paths
from tests.experiment.drawn import DRAWS, forecast_bytes, small, small_forecast
from tests.experiment.small import CASES, command, small_run, table_bytes, volunteering

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextlib.contextmanager
def dask(folder, *words):
    command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
    # By default Dask tries a dead worker for half a minute.
    impatient = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}
    process = subprocess.Popen(command, cwd=folder, env=impatient, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    """The scheduler's address, its process and its two workers' processes."""
    folder = tmp_path_factory.mktemp("dask")
    file = ["--scheduler-file", str(folder / "scheduler.json")]
    worker = ["worker", *file, "--no-nanny", "--nthreads", "1", "--local-directory", str(folder)]
    with (
        dask(folder, "scheduler", *file, "--port", "0") as scheduler,
        dask(folder, *worker) as first,
        dask(folder, *worker) as second,
    ):
        with distributed.Client(scheduler_file=file[1], timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, scheduler, [first, second]


def kill_mid_run(process, out, **options):
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(small_run, out, **options)
        while not running.done() and not paths.count_waiting(out):
            time.sleep(0.002)
        assert not running.done(), running.exception()
        process.kill()
        return running.result()


def test_workers_of_another_version_are_refused(machines, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "99.0")
    with pytest.raises(InputError, match=r"worker tcp://127\.0\.0\.1.* this is inahsim 99\.0"):
        small_run(tmp_path / "out", scheduler=machines[0])
    assert not (tmp_path / "out").exists()


def test_a_forecast_gives_the_same_bytes_on_a_cluster(machines, tmp_path):
    remote = small(forecast, tmp_path, cases=CASES, draws=DRAWS, scheduler=machines[0])
    assert forecast_bytes(remote) == forecast_bytes(small_forecast())


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(machines, tmp_path, watch):
    address, _, workers = machines
    options = {"cases": CASES, "seeds": 8, "snapshots": [2015], "events": [volunteering(0.3)]}
    remote = kill_mid_run(workers[0], tmp_path / "remote", scheduler=address, **options)
    assert not watch.seeds
    local = small_run(tmp_path / "local", **options)
    assert table_bytes(remote.folder) == table_bytes(local.folder)
    people = [each.population(2015, "independent", 8).people() for each in (remote, local)]
    assert people[0].equals(people[1])


def test_losing_the_scheduler_loses_no_finished_replicate(machines, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    address, scheduler, _ = machines
    with pytest.raises(ConnectionError, match="has gone"):
        kill_mid_run(scheduler, tmp_path, scheduler=address, seeds=200)
    stored = paths.count_waiting(tmp_path)
    assert len(small_run(tmp_path).seeds["standard"]) >= stored > 0


def test_an_unreachable_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            small_run(tmp_path, scheduler=address)


def test_a_mistyped_address_ends_the_command_with_one_line(tmp_path):
    words = command(tmp_path, "--scheduler", "127.0.0.1:port")
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed.client", None)
    with pytest.raises(InputError, match=r"inahsim\[cluster\]"):
        small_run(tmp_path, scheduler="tcp://127.0.0.1:1")
