"""A command loads only what it needs. `lint-imports` checks the layers."""

import subprocess
import sys


def loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "inahsim", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_imports_no_numerical_library():
    loaded = loaded_by("--help")
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "pandas", "scipy", "h5py", "matplotlib"}


def test_a_shipped_run_imports_none_of_the_slow_libraries_that_it_does_not_need(tmp_path):
    loaded = loaded_by("run", "fukawa-2012", "--out", tmp_path, "--persons", 2000, "--until", 2011)
    assert "numba" in loaded
    slow = ("scipy.stats", "scipy.interpolate", "scipy.optimize", "matplotlib", "docx")
    assert not [name for name in loaded if name.startswith(slow)]
