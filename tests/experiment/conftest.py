import shutil

import pytest

from inahsim.experiment import jobs
from tests.experiment.small import CASES, SEEDS, small_run


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """Two cases by three seeds, run in one go by one worker. Tests must not change it."""
    return small_run(tmp_path_factory.mktemp("reference"), cases=CASES, seeds=SEEDS, workers=1)


@pytest.fixture
def folder(reference, tmp_path):
    """A copy of the reference, under another name."""
    return shutil.copytree(reference.folder, tmp_path / "結果 2")


class Watch:
    """Notes the seeds that are simulated, and raises `errors[seed]` in place of simulating."""

    def __init__(self, simulate):
        self.simulate, self.seeds, self.errors = simulate, [], {}

    def __call__(self, start, schedule, seed, **options):
        self.seeds.append(seed)
        if seed in self.errors:
            raise self.errors[seed]
        return self.simulate(start, schedule, seed, **options)


@pytest.fixture
def watch(monkeypatch):
    watch = Watch(jobs.simulate)
    monkeypatch.setattr(jobs, "simulate", watch)
    return watch
