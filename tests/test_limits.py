import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

from inahsim import limits
from inahsim.errors import InputError

GB = 10**9


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A machine with 8 GB free, and a function that writes its control-group files."""
    monkeypatch.setattr(limits.psutil, "virtual_memory", lambda: SimpleNamespace(available=8 * GB))
    monkeypatch.setattr(limits, "_CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(limits, "_OWN_CGROUPS", tmp_path / "own")

    def write(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n", encoding="ascii")

    return write


def test_a_refusal_says_what_would_fit(machine):
    limits.require_memory(8 * GB, "this run")
    with pytest.raises(InputError) as caught:
        limits.require_memory(30 * GB, "this run", count=128_000_000, remedy="lower --persons")
    assert str(caught.value) == (
        "this run needs about 30.0 GB of memory, but 8.0 GB is available; "
        "about 34,000,000 people would fit; lower --persons"
    )


def test_a_jobs_limit_on_a_group_above_counts_and_file_cache_does_not(machine):
    machine(
        {
            "own": "0::/job/step",
            "job/step/memory.max": "max",
            "job/memory.max": 4 * GB,
            "job/memory.current": 3 * GB,
            "job/memory.stat": f"anon 5\ninactive_file {GB}",
        }
    )
    assert limits.available_memory() == 2 * GB


def test_a_container_with_the_older_control_groups(machine):
    machine(
        {
            "own": "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a",
            "memory/memory.limit_in_bytes": 2 * GB,
            "memory/memory.usage_in_bytes": GB,
            "memory/memory.stat": "total_inactive_file 0",
        }
    )
    assert limits.available_memory() == GB


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("option", ["-v", "-d"])
def test_a_shells_limit_counts_and_the_advised_one_is_enough(option):
    code = (
        "import mmap; from inahsim import limits; limits.require_memory(10**9, 'it'); "
        "mmap.mmap(-1, 10**9, flags=mmap.MAP_PRIVATE)"
    )

    def under(ulimit):
        command = ["sh", "-c", f'{ulimit}; exec "$0" -c "$1"', sys.executable, code]
        return subprocess.run(command, capture_output=True, text=True)

    refusal = under(f"ulimit {option} 900000").stderr
    advised = re.search(rf"under `ulimit {option}`.*\(`(.*)` would do\)", refusal)[1]
    assert under(advised).returncode == 0
