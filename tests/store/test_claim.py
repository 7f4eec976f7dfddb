import h5py
import pytest

from inahsim.errors import InputError
from inahsim.store.claim import claim


def test_a_folder_takes_one_run_at_a_time(tmp_path):
    with claim(tmp_path), pytest.raises(InputError, match="another run"), claim(tmp_path):
        pass
    with claim(tmp_path) as folder:
        assert folder.cases == {}


@pytest.mark.parametrize("name", ["report.html", "tables/population.csv", "results.h5"])
def test_other_peoples_files_of_our_names_are_not_touched(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"mine")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(InputError, match=name.split("/")[0]), claim(tmp_path):
        pass
    assert sorted(tmp_path.rglob("*")) == before
    assert (tmp_path / name).read_bytes() == b"mine"


def test_another_programs_hdf5_file_is_refused(tmp_path):
    h5py.File(tmp_path / "results.h5", "w").close()
    with pytest.raises(InputError, match="not a file of inahsim"), claim(tmp_path):
        pass


@pytest.mark.parametrize("out", ["file", "file/below"])
def test_a_file_is_no_folder(tmp_path, out):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--out"), claim(tmp_path / out):
        pass
