import sys

import pytest

from inahsim.compiled import watching
from inahsim.disk.shelf import Shelf
from inahsim.experiment import rehearsal
from inahsim.settings import load_run

SETTINGS = load_run("fukawa-2012", {"until": 2012}).cases["standard"]


@pytest.mark.parametrize("number", [0, 1])
def test_no_act_fails(number):
    """The processes say nothing of failures, which would only make a first run slow."""
    *events, replicate = rehearsal.acts(SETTINGS, number, 2)
    assert len(events) == number * len(rehearsal.EVENTS)
    for act in (*events, replicate):
        act()


@pytest.fixture
def miss(tmp_path, monkeypatch):
    """Lets a run miss two kernels, and returns how many processes that started."""
    log = tmp_path / "started"

    def miss(cache="cache", status=0):
        code = (
            "import os, sys; sys.stdin.buffer.read(); "
            f"print(os.environ['INAHSIM_CACHE'], file=open({str(log)!r}, 'a'), flush=True); "
            f"sys.exit({status})"
        )
        monkeypatch.setattr(rehearsal, "child_command", lambda _: [sys.executable, "-c", code])
        monkeypatch.setattr(rehearsal, "SHELF", Shelf(tmp_path / cache / "kernels", 1000))
        log.write_text("")
        with rehearsal.rehearsing(SETTINGS, 2):
            watching.announce_missing()
            watching.announce_missing()
        return log.read_text().splitlines().count(str(tmp_path / cache))

    return miss


def test_a_cache_is_rehearsed_until_that_has_once_succeeded(miss):
    assert [miss(status=1), miss(), miss()] == [2, 2, 0]


def test_a_cache_that_keeps_nothing_is_not_rehearsed(miss, tmp_path):
    (tmp_path / "file").touch()
    assert miss("file") == 0
