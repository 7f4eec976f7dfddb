"""Tables and histories on request: they change nothing else, and can be added to a folder."""

import shutil
import warnings

import h5py
import pytest

from inahsim import InputError, InputWarning, ReplicateError, compare, open_results
from inahsim.builder.start import plan_start
from inahsim.disk import hdf
from inahsim.engine.replicate import simulate
from inahsim.experiment.cases import prepare
from inahsim.observers.choosing import Observers
from inahsim.tables import make_layout
from tests.engine.making import MIGRATION, assert_same, settings
from tests.experiment.small import CASES, SEEDS, small_run, table_bytes

ALONE = {"where": {"age": "65+", "arrangement": "alone"}, "by": ["sex"], "means": ["children"]}
DEATHS = {"count": "deaths", "by": ["children"]}
ASKED = {"tables": {"alone": ALONE, "dying": DEATHS}, "life_course": True}


@pytest.fixture(scope="module")
def asked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("asked")
    return small_run(folder, cases=CASES, seeds=SEEDS, workers=1, histories=200, **ASKED)


def test_asking_changes_no_other_table(reference, asked):
    before, now = table_bytes(reference.folder), table_bytes(asked.folder)
    added = {"alone", "dying", "life_family", "life_old_age", "life_end"}
    assert now.keys() - before.keys() == {f"{name}.csv" for name in added}
    assert {name: now[name] for name in before} == before
    assert asked.settings() == reference.settings()
    assert compare(asked, table="alone").query("item == 'thousands'")["mean"].max() > 0


def test_asking_changes_no_snapshot(tmp_path):
    plain = small_run(tmp_path / "a", snapshots=[2013])
    more = small_run(tmp_path / "b", snapshots=[2013], histories=200, **ASKED)
    with h5py.File(plain.population(2013).path) as a, h5py.File(more.population(2013).path) as b:
        assert_same(*({n: data[()] for n, data in hdf.datasets(f).items()} for f in (a, b)))


def test_a_table_is_added_for_every_stored_case_and_seed(folder, asked, watch):
    results = small_run(folder, workers=1, **ASKED)
    assert sorted(watch.seeds) == [1, 1, 2, 2, 3, 3]
    assert table_bytes(folder) == table_bytes(asked.folder)
    assert results.replicates("alone").equals(asked.replicates("alone"))


def test_adding_survives_an_interruption_and_a_failure(folder, reference, asked, watch):
    watch.errors[2] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        small_run(folder, workers=1, **ASKED)
    with pytest.warns(InputWarning, match="has not ended"):
        assert open_results(folder).table_names == reference.table_names
    resumed = shutil.copytree(folder, folder.with_name("resumed"))

    watch.errors[2] = ValueError()
    with pytest.raises(ReplicateError):
        small_run(folder, workers=1, **ASKED)
    assert table_bytes(folder) == table_bytes(reference.folder)

    watch.errors.clear()
    watch.seeds.clear()
    small_run(resumed, workers=1, **ASKED)
    assert sorted(watch.seeds) == [2, 2, 3, 3]
    assert table_bytes(resumed) == table_bytes(asked.folder)


def test_a_table_stays_until_it_is_changed_or_dropped(asked, tmp_path, watch):
    folder = shutil.copytree(asked.folder, tmp_path / "copy")
    assert small_run(folder, seeds=4)["alone"]["seeds"].max() == 4
    watch.seeds.clear()
    titled = {"alone": ALONE | {"title": "Alone", "within": ["sex"]}, "dying": None}
    results = small_run(folder, tables=titled, life_course=True, set={"cohort_years": 2})
    assert watch.seeds == []
    assert set(results["alone"].query("item == 'percent'")["mean"]) == {100}
    assert "1950-1951" in set(results["life_family"]["cohort"])
    assert "dying" not in results.table_names and "dying.csv" not in table_bytes(folder)
    results = small_run(folder, tables={"alone": ALONE | {"by": ["care_level"]}})
    assert len(watch.seeds) == 7 and "care_level" in results["alone"]


def test_histories_are_added_and_grow_but_never_shrink(folder, asked, watch):
    with pytest.raises(InputError, match="--histories"):
        open_results(folder).histories()
    for size in (50, 200, 100):
        results = small_run(folder, histories=size)
    assert watch.seeds == [1, 1]
    assert results.histories().panel().equals(asked.histories().panel())


def test_a_mistake_is_refused_before_the_folder_is_made(tmp_path):
    with pytest.raises(InputError, match="did you mean children"):
        small_run(tmp_path / "out", tables={"a": {"by": ["childern"]}})
    assert not (tmp_path / "out").exists()


def test_blocks_resume_from_checkpoints_with_the_same_counts(tmp_path):
    own = {"persons": 4000, "until": 2022, "initpop.market_persons": 2000, "life_course": True}
    case = prepare("a", settings(MIGRATION | own | {"tables.dying": DEATHS}), (), named=False)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        start = plan_start(case.settings).build(lambda _: None)
    layout = make_layout(case.settings, case.schedule, start.people, start.households)
    options = {"table_years": layout.table_years, "observers": Observers(layout, 100, 4000)}
    whole = simulate(start, case.schedule, 1, threads=2, **options)
    assert start.blocks == 2

    steps = []

    def stop(_):
        steps.append(1)
        if len(steps) == 16:
            raise KeyboardInterrupt

    options |= {"checkpoints": tmp_path, "checkpoint_seconds": 0}
    with pytest.raises(KeyboardInterrupt):
        simulate(start, case.schedule, 1, progress=stop, **options)
    assert_same(simulate(start, case.schedule, 1, **options), whole)
