"""Imports point against the flow of data, and a command loads only what it needs."""

import ast
import subprocess
import sys
from pathlib import Path

import inahsim

PACKAGE = Path(inahsim.__file__).parent
# Each may import only those before it.
ORDER = (
    *("version", "errors", "codes", "folders", "splines", "limits", "disk"),
    *(
        "files",
        "settings",
        "rates",
        "compiled",
        "population",
        "tables.counting",
        "engine",
        "builder",
    ),
    *("tables", "store", "experiment", "export", "figures", "report"),
    *("validation", "project", "calibration", "care", "cli", "__init__", "__main__"),
)
# A run ends by writing its report, which it imports only then.
EXCEPTIONS = {("experiment/steps.py", "report")}
SIMULATION = {"population", "tables.counting", "engine", "builder", "experiment"}


def layer(parts):
    return ".".join(parts[:2]) if ".".join(parts[:2]) in ORDER else parts[0]


def imports():
    """(file, its layer, the imported layer) for each import within the package."""
    for path in PACKAGE.rglob("*.py"):
        file = path.relative_to(PACKAGE)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    top, *parts = f"{start}{alias.name}".split(".")
                    if top == "inahsim" and parts:
                        yield file.as_posix(), layer(file.with_suffix("").parts), layer(parts)


def test_imports_point_against_the_flow_of_data():
    found = list(imports())
    upward = {(file, to) for file, own, to in found if ORDER.index(to) > ORDER.index(own)}
    assert upward == EXCEPTIONS
    assert not {to for _, own, to in found if own == "care"} & SIMULATION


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
