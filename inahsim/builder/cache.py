"""Keeps built populations, under a hash of all that went into them. Losing one costs only time."""

import importlib.metadata
import json
from typing import IO, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim import folders
from inahsim.builder.build import Built
from inahsim.builder.plan import digest_of
from inahsim.disk.shelf import Shelf
from inahsim.population.arrays import Population
from inahsim.version import __version__

_LIBRARIES: Final = ("numpy", "numba", "scipy", "pandas")


def _shelf() -> Shelf:
    return Shelf(folders.cache() / "populations", most_bytes=2_000_000_000)


def _name(inputs: str) -> str:
    libraries = [importlib.metadata.version(name) for name in _LIBRARIES]
    return digest_of(inputs, __version__, folders.code_digest(), libraries)


def load(inputs: str) -> Built | None:
    return _shelf().load(_name(inputs), _read)


def save(inputs: str, built: Built) -> None:
    notes = {
        "report": built.report.to_dict("list"),
        "corrections": built.corrections,
        "warnings": built.warnings,
    }
    contents = built.population.contents()
    _shelf().save(_name(inputs), lambda file: np.savez(file, notes=json.dumps(notes), **contents))


def load_placings(inputs: str) -> list[NDArray[np.uint8]] | None:
    return _shelf().load(_name(inputs), lambda file: list(dict(np.load(file)).values()))


def save_placings(inputs: str, placings: list[NDArray[np.uint8]]) -> None:
    _shelf().save(_name(inputs), lambda file: np.savez(file, *placings))


def _read(file: IO[bytes]) -> Built:
    with np.load(file) as archive:
        contents = {name: archive[name] for name in archive.files}
    notes = json.loads(str(contents.pop("notes")))
    report = pd.DataFrame(notes["report"])
    return Built(
        Population.from_contents(contents), report, notes["corrections"], notes["warnings"]
    )
