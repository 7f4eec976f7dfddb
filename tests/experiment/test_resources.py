import pytest

from inahsim import limits
from inahsim.errors import InputError
from inahsim.experiment import resources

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
