import re

import pytest

from inahsim import limits
from inahsim.errors import InputError
from inahsim.experiment import resources, steps
from tests.experiment.small import small_run

GB = 10**9


@pytest.fixture(autouse=True)
def machine(monkeypatch):
    monkeypatch.setattr(resources, "usable_cores", lambda: 8)
    monkeypatch.setattr(limits, "available_memory", lambda: 10 * GB)


def share_out(replicates, size, workers=None, threads=None):
    return resources.share_out(
        replicates, lambda threads: size * threads, 1_000_000, workers=workers, threads=threads
    )


@pytest.mark.parametrize(
    ("replicates", "size", "options", "expected"),
    [
        (100, GB, {}, (8, 1)),
        (3, GB, {}, (3, 2)),
        (1, GB, {}, (1, 8)),
        (100, 3 * GB, {}, (3, 1)),
        (1, 3 * GB, {}, (1, 3)),
        (100, GB, {"workers": 1}, (1, 1)),
        (100, GB, {"threads": 4}, (2, 4)),
        (2, GB, {"workers": 50, "threads": 1}, (2, 1)),
    ],
)
def test_cores_are_used_as_far_as_memory_allows(replicates, size, options, expected):
    assert share_out(replicates, size, **options) == expected


def test_what_would_not_fit_is_refused_with_what_would():
    with pytest.raises(InputError, match="about 500,000 people would fit"):
        share_out(1, 20 * GB)
    with pytest.raises(InputError, match=r"--workers 8 .* about 3 at a time would fit"):
        share_out(100, 3 * GB, workers=8)


@pytest.mark.parametrize("market", [500_000, 30_000_000])
def test_as_many_people_as_are_said_to_fit_are_not_refused(monkeypatch, tmp_path, market):
    class Accepted(Exception):
        pass

    def claim(*_):
        raise Accepted

    monkeypatch.setattr(limits, "available_memory", lambda: market * 30)
    monkeypatch.setattr(steps, "claim", claim)
    options = {"set": {"initpop.market_persons": market}}
    with pytest.raises(InputError) as caught:
        small_run(tmp_path, persons=30_000_000, **options)
    advised = int(re.search(r"([\d,]+) people would fit", str(caught.value))[1].replace(",", ""))
    with pytest.raises(Accepted):
        small_run(tmp_path, persons=advised, **options)
    with pytest.raises(InputError):
        small_run(tmp_path, persons=advised * 5 // 4, **options)
