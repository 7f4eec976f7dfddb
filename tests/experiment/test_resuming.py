import errno
import functools
import shutil

import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.experiment import ReplicateError, cases, jobs, open_results
from tests.experiment.small import CASES, SEEDS, UNTIL, all_bytes, small_run, table_bytes

FULL_DISK = OSError(errno.ENOSPC, "No space left on device")


def test_seeds_and_cases_added_in_any_order_give_the_same_bytes(reference, tmp_path, watch):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    small_run(tmp_path, cases="independent", seeds=2)
    small_run(tmp_path, cases="standard", seeds=SEEDS)
    small_run(tmp_path, cases="independent,standard", seeds=SEEDS)
    assert sorted(watch.seeds) == [1, 1, 2, 2, 3, 3]
    assert table_bytes(tmp_path) == table_bytes(reference.folder)
    assert (tmp_path / "notes.txt").read_bytes() == b"mine"


def test_a_narrower_command_on_a_moved_folder_does_and_loses_nothing(folder, watch):
    before = all_bytes(folder)
    shutil.rmtree(folder / "tables")
    assert small_run(folder).seeds == {"standard": [1, 2, 3], "independent": [1, 2, 3]}
    assert not watch.seeds
    assert all_bytes(folder) == before


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("error", [KeyboardInterrupt(), FULL_DISK], ids=["ctrl-c", "full disk"])
def test_an_interrupted_run_does_only_what_is_missing(reference, tmp_path, watch, error, workers):
    watch.errors[3] = error
    with pytest.raises(type(error)):
        small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=workers)
    with pytest.raises(InputError, match="has not ended"):
        open_results(tmp_path)
    stored = len(list(tmp_path.rglob("seed-*.zip")))
    assert stored > 4 - workers
    with pytest.raises(InputError, match="persons"):
        small_run(tmp_path, persons=5000)

    watch.errors, watch.seeds = {}, []
    small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=workers)
    assert len(watch.seeds) == 6 - stored
    assert table_bytes(tmp_path) == table_bytes(reference.folder)
    assert not list((tmp_path / ".inahsim" / "cases").iterdir())


def test_a_damaged_unfinished_replicate_is_done_again(reference, tmp_path, watch):
    small_run(tmp_path, cases=CASES)
    watch.errors[3] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=1)
    with pytest.warns(InputWarning, match="leave out"):
        assert open_results(tmp_path).seeds["standard"] == [1]
    next(tmp_path.rglob("seed-2.zip")).write_bytes(b"")

    watch.errors, watch.seeds = {}, []
    with pytest.warns(InputWarning, match="damaged"):
        small_run(tmp_path, cases=CASES, seeds=SEEDS)
    assert sorted(watch.seeds) == [2, 3, 3]
    assert table_bytes(tmp_path) == table_bytes(reference.folder)


def test_a_failed_replicate_is_named_and_costs_no_other(reference, tmp_path, watch):
    watch.errors[2] = ZeroDivisionError("nobody left")
    with pytest.raises(ReplicateError, match="seed 2: ZeroDivisionError: nobody left") as caught:
        small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=2)
    assert caught.value.results.seeds["standard"] == [1, 3]
    assert "Traceback" in (tmp_path / ".inahsim" / "failures.log").read_text(encoding="utf-8")

    watch.errors, watch.seeds = {}, []
    small_run(tmp_path, cases=CASES, seeds=SEEDS)
    assert watch.seeds == [2, 2]
    assert table_bytes(tmp_path) == table_bytes(reference.folder)


def test_a_folder_with_no_replicate_takes_other_settings(tmp_path, watch):
    watch.errors[1] = ValueError()
    with pytest.raises(ReplicateError) as caught:
        small_run(tmp_path)
    assert caught.value.results is None
    watch.errors = {}
    assert small_run(tmp_path, set={"fertility.tfr": 2}).settings()["fertility.tfr"] == 2


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"set": {"fertility.tfr": 1.5}}, r"fertility\.tfr \(1\.4 there, 1\.5 now\)"),
        ({"set": {"divorce.factor": 2}, "cases": "tfr_1.7"}, r"'standard'.*divorce\.factor"),
        ({"set": {"institution.rule": "independent"}}, r"institution\.rule"),
        ({"until": UNTIL + 1}, "until"),
    ],
)
def test_changed_settings_are_refused_by_name(folder, options, named):
    before = all_bytes(folder)
    with pytest.raises(InputError, match=named):
        small_run(folder, **options)
    assert all_bytes(folder) == before


def test_another_version_is_refused(folder, monkeypatch):
    monkeypatch.setattr(cases, "__version__", "99.0")
    with pytest.raises(InputError, match=r"version of inahsim .* 99\.0 now"):
        small_run(folder)


def test_another_run_is_refused(folder, tmp_path):
    (tmp_path / "other.toml").write_text("format = 1\n[cases.medium]\n", encoding="utf-8")
    with pytest.raises(InputError, match="another run"):
        small_run(folder, tmp_path / "other.toml")


def test_a_rate_file_counts_by_its_content_not_its_place(tmp_path):
    first, moved = tmp_path / "tfr.csv", tmp_path / "moved.csv"
    first.write_text("year,tfr\n2010,1.4\n2020,1.6\n", encoding="utf-8")
    small_run(tmp_path / "out", set={"rates.tfr": first})
    first.rename(moved)
    assert small_run(tmp_path / "out", set={"rates.tfr": moved}, seeds=2).seeds["standard"] == [
        1,
        2,
    ]
    moved.write_text("year,tfr\n2010,1.4\n2020,1.7\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"rates\.tfr"):
        small_run(tmp_path / "out", set={"rates.tfr": moved})


def test_a_damaged_results_file_gets_no_more_work(folder, watch):
    content = bytearray((folder / "results.h5").read_bytes())
    for place in range(len(content) // 2, len(content), 20_000):
        content[place] ^= 0xFF
    (folder / "results.h5").write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        small_run(folder, seeds=SEEDS + 1)
    assert not watch.seeds


def test_a_snapshot_asked_for_later_is_made(reference, folder, watch):
    with pytest.raises(InputError, match="--snapshot 2015"):
        reference.population(2015)
    for _ in range(2):
        results = small_run(folder, seeds=2, snapshots=[2010, 2015])
    assert sorted(watch.seeds) == [1, 2]
    assert table_bytes(folder) == table_bytes(reference.folder)
    table = results.replicates("population").set_index(["case", "seed", "item", "year"])["value"]
    first, later = (len(results.population(year, seed=2).people()) for year in (2010, 2015))
    millions = table.sort_index()["standard", 2, "population_m"]
    assert later / first == pytest.approx(millions[2015] / millions[2010])


# One report for the five years restored and one for the sixth; but a new snapshot needs all six.
@pytest.mark.parametrize(("snapshots", "reports"), [([], 2), ([2011], 6)])
def test_a_long_replicate_resumes_from_its_checkpoint(
    reference, tmp_path, monkeypatch, snapshots, reports
):
    simulate = functools.partial(jobs.simulate, checkpoint_seconds=0)
    steps = []

    def counted(*arguments, progress, stop_at=None, **options):
        def step(fraction):
            steps.append(fraction)
            if len(steps) == stop_at:
                raise KeyboardInterrupt

        return simulate(*arguments, progress=step, **options)

    monkeypatch.setattr(jobs, "simulate", functools.partial(counted, stop_at=5))
    with pytest.raises(KeyboardInterrupt):
        small_run(tmp_path)
    steps.clear()
    monkeypatch.setattr(jobs, "simulate", counted)
    results = small_run(tmp_path, snapshots=snapshots)
    assert len(steps) == reports
    assert len(list(tmp_path.glob("snapshots/*/*.h5"))) == len(snapshots)
    expected = reference.replicates("events").query("case == 'standard' and seed == 1")
    assert results.replicates("events").equals(expected)
    assert not list(tmp_path.rglob("checkpoints-*"))
