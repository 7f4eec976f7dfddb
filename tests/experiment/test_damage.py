"""Stored files that are damaged, or open elsewhere. Each message's advice is followed."""

import functools
import shutil

import h5py
import pytest

from inahsim import InputError, open_results
from inahsim.experiment import jobs
from tests.experiment.small import CASES, SEEDS, UNTIL, small_run, table_bytes

# Two blocks, so that one is finished and one is under way.
TWO_BLOCKS = {"set": {"initpop.market_persons": 2000}, "snapshots": [2011], "threads": 1}


def cut(path):
    path.write_bytes(path.read_bytes()[:3000])


def alter(path):
    """Within a chunk, where neither opening nor copying looks."""
    with h5py.File(path) as file:
        place = file["block/people/key"].id.get_chunk_info(0).byte_offset + 50
    content = bytearray(path.read_bytes())
    content[place] ^= 1
    path.write_bytes(content)


@pytest.fixture(scope="module")
def interrupted(tmp_path_factory):
    """A folder whose run stopped after the year of its snapshot, and the whole run."""
    folder, simulate, years = tmp_path_factory.mktemp("interrupted"), jobs.simulate, []

    def stop(_):
        years.append(None)
        if len(years) == UNTIL - 2010 + 3:
            raise KeyboardInterrupt

    def stopping(*arguments, **options):
        return simulate(*arguments, **options | {"checkpoint_seconds": 0, "progress": stop})

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(jobs, "simulate", stopping)
        small_run(folder, **TWO_BLOCKS)
    return folder, small_run(tmp_path_factory.mktemp("whole"), **TWO_BLOCKS)


@pytest.mark.parametrize(("block", "harm"), [(0, cut), (1, alter), (1, lambda path: path.unlink())])
def test_a_damaged_part_of_a_snapshot_is_made_again(interrupted, tmp_path, block, harm):
    stopped, whole = interrupted
    folder = shutil.copytree(stopped, tmp_path / "out")
    (part,) = folder.rglob(f"snapshot-2011-{block}.h5")
    harm(part)
    resumed = small_run(folder, **TWO_BLOCKS)
    assert table_bytes(folder) == table_bytes(whole.folder)
    assert resumed.population(2011).people().equals(whole.population(2011).people())


@pytest.mark.parametrize("name", ["results.h5", "2011-seed-1.h5"])
def test_a_finished_file_is_mended_as_its_message_says(interrupted, tmp_path, name):
    whole = interrupted[1]
    folder = shutil.copytree(whole.folder, tmp_path / "out")
    (path,) = folder.rglob(name)
    cut(path)
    command = functools.partial(small_run, folder, **TWO_BLOCKS)
    with pytest.raises(InputError, match=f"{name} is damaged.*move it away and repeat the command"):
        command().population(2011)
    path.rename(tmp_path / name)
    assert command().population(2011).people().equals(whole.population(2011).people())


@pytest.mark.parametrize("options", [{"mode": "r"}, {"mode": "r+"}, {"swmr": True}])
def test_results_that_h5py_has_open_are_read_and_extended(folder, reference, options):
    with h5py.File(folder / "results.h5", **options) as own:
        assert open_results(folder).replicates("kin").equals(reference.replicates("kin"))
        if options == {"mode": "r"}:
            assert small_run(folder, seeds=SEEDS + 1).seeds.keys() == set(CASES.split(","))
        assert own["cases/0/seeds"][()].tolist() == list(range(1, SEEDS + 1))
