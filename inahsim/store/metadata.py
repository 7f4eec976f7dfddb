"""What is stored of a run and of each case, besides the counts."""

from dataclasses import dataclass, field
from typing import Any

import h5py
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.disk import hdf


@dataclass(frozen=True)
class RunRecord:
    name: str
    title: str
    command: str
    version: str
    libraries: dict[str, str]
    title_ja: str = ""
    texts: dict[str, dict[str, str]] = field(default_factory=dict)  # of cases, such as `label_ja`

    @property
    def wording(self) -> object:
        return self.title, self.title_ja, {case: own for case, own in self.texts.items() if own}


@dataclass(frozen=True)
class Inputs:
    """All that decides the replicates of a case."""

    version: str
    settings: dict[str, Any]
    sources: dict[str, str]  # setting name -> hash of the content that it names
    events: list[tuple[str, str]]  # the name and digest of each of the user's events, in order
    population: str  # digest of all that shapes the starting population


@dataclass(frozen=True)
class CaseRecord:
    name: str
    key: str  # stands for the name in file names
    inputs: Inputs
    layout: str  # as JSON
    initial_population: pd.DataFrame
    implied: pd.DataFrame


def write_run(file: h5py.File, run: RunRecord) -> None:
    hdf.set_text(file, "run", run.name)
    hdf.set_text(file, "title", run.title)
    hdf.set_text(file, "command", run.command)
    hdf.set_json(file, "libraries", run.libraries)
    hdf.set_json(file, "wording", {"title_ja": run.title_ja, "texts": run.texts})


def read_run(file: h5py.File) -> RunRecord:
    texts = (hdf.get_text(file, name) for name in ("run", "title", "command", "version"))
    name, title, command, version = texts
    wording = hdf.get_json(file, "wording") if "wording" in file.attrs else {}
    return RunRecord(
        *(name, title, command, version, hdf.get_json(file, "libraries")),
        title_ja=wording.get("title_ja", ""),
        texts=wording.get("texts", {}),
    )


def write_case(group: h5py.Group, case: CaseRecord) -> None:
    hdf.set_text(group, "name", case.name)
    hdf.set_text(group, "key", case.key)
    hdf.set_text(group, "version", case.inputs.version)
    hdf.set_json(group, "settings", case.inputs.settings)
    hdf.set_json(group, "sources", case.inputs.sources)
    hdf.set_json(group, "events", case.inputs.events)
    hdf.set_text(group, "population", case.inputs.population)
    hdf.set_text(group, "layout", case.layout)
    hdf.set_json(group, "initial_population", case.initial_population.to_dict("list"))
    hdf.set_json(group, "implied", case.implied.to_dict("list"))


def read_case(group: h5py.Group) -> CaseRecord:
    inputs = Inputs(
        version=hdf.get_text(group, "version"),
        settings=hdf.get_json(group, "settings"),
        sources=hdf.get_json(group, "sources"),
        events=[(name, digest) for name, digest in hdf.get_json(group, "events")],
        population=hdf.get_text(group, "population"),
    )
    return CaseRecord(
        name=hdf.get_text(group, "name"),
        key=hdf.get_text(group, "key"),
        inputs=inputs,
        layout=hdf.get_text(group, "layout"),
        initial_population=pd.DataFrame(hdf.get_json(group, "initial_population")),
        implied=pd.DataFrame(hdf.get_json(group, "implied")),
    )


def write_rates(case: h5py.Group, rates: dict[str, NDArray[Any]]) -> None:
    group = case.create_group("rates")
    for name, values in rates.items():
        hdf.set_array(group, name, np.asarray(values))


def read_rates(case: h5py.Group) -> dict[str, NDArray[Any]]:
    return {name: data[()] for name, data in hdf.datasets(case["rates"]).items()}
