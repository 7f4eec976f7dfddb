import errno
import subprocess
import sys

import h5py
import numpy as np
import pytest

from inahsim.disk import hdf
from inahsim.errors import InputError

VALUES = np.random.default_rng(1).random(200)
TEXT = "高位 / =1+1"


def read(path):
    with hdf.reading(path, "results") as file:
        return hdf.get_text(file, "title"), file["values"][()].tolist()


@pytest.fixture
def stored(tmp_path):
    path = tmp_path / "results.h5"
    with hdf.writing(path, "results") as file:
        hdf.set_text(file, "title", TEXT)
        hdf.set_array(file, "values", VALUES)
    return path


def test_an_altered_byte_is_noticed_or_harmless(stored):
    whole = stored.read_bytes()
    noticed = 0
    for place in range(0, len(whole), 11):
        altered = bytearray(whole)
        altered[place] ^= 0x10
        stored.write_bytes(altered)
        try:
            assert read(stored) == (TEXT, VALUES.tolist())
        except hdf.DamagedFileError:
            noticed += 1
    assert noticed > VALUES.nbytes / 11


@pytest.mark.parametrize("length", [0, 100, -1])
def test_a_file_cut_short_is_called_damaged(stored, length):
    stored.write_bytes(stored.read_bytes()[:length])
    with pytest.raises(InputError, match=r"results\.h5 is damaged"):
        read(stored)


def test_a_newer_format_asks_for_an_upgrade(stored):
    with h5py.File(stored, "r+") as file:
        file.attrs["format"] = hdf.FORMATS["results"] + 1
    with pytest.raises(InputError, match=r"newer version.*upgrade"):
        read(stored)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_is_a_plain_error_and_keeps_the_old_file(stored):
    script = """
import pathlib, resource, sys, numpy
from inahsim.disk import hdf
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
try:
    with hdf.writing(pathlib.Path(sys.argv[1]), "results") as file:
        for name in "abc":
            hdf.set_array(file, name, numpy.random.default_rng(1).random(5000))
except OSError as error:
    print(error.errno)
"""
    done = subprocess.run([sys.executable, "-c", script, stored], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, f"{errno.EFBIG}\n", "")
    assert read(stored) == (TEXT, VALUES.tolist())
    assert list(stored.parent.iterdir()) == [stored]


def test_each_kind_of_file_has_a_format_of_its_own(stored, tmp_path, monkeypatch):
    monkeypatch.setitem(hdf.FORMATS, "population", 2)
    for kind in ("population", "checkpoint"):
        with hdf.writing(tmp_path / kind, kind):
            pass
    monkeypatch.undo()
    assert read(stored)[0] == TEXT
    with hdf.reading(tmp_path / "checkpoint", "checkpoint") as file:
        assert file.attrs["format"] == 1
    newer = pytest.raises(InputError, match="has format 2, from a newer version")
    with newer, hdf.reading(tmp_path / "population", "population"):
        pass


def test_the_systems_refusal_is_not_called_damage(stored):
    with pytest.raises(OSError, match=r"results\.h5") as caught, hdf.reading(stored, "results"):
        raise OSError(errno.EMFILE, "Unable to open")
    assert caught.value.errno == errno.EMFILE
