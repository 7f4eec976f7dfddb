"""The tables of a case as they are stored: summaries over its seeds."""

from dataclasses import dataclass
from typing import Any, Final

import h5py
import numpy as np
from numpy.typing import NDArray

from inahsim.disk import hdf

Axes = dict[str, tuple[Any, ...]]
Floats = NDArray[np.float64]

# The table that is also kept seed by seed, so that cases can be paired without reading the counts.
INDICATORS: Final = "summary"


@dataclass(frozen=True)
class Summary:
    """Each array has the shape of `axes`. A cell counts only the seeds in which it is defined."""

    axes: Axes
    mean: Floats
    sd: Floats
    seeds: NDArray[np.int64]


@dataclass(frozen=True)
class CaseTables:
    summaries: dict[str, Summary]
    indicators: Floats  # [seed, year, item]


def write_tables(case: h5py.Group, tables: CaseTables) -> None:
    parent = case.create_group("tables")
    hdf.set_json(parent, "names", list(tables.summaries))
    for name, summary in tables.summaries.items():
        values = np.stack([summary.mean, summary.sd, summary.seeds])
        hdf.set_json(hdf.set_array(parent, name, values), "axes", summary.axes)
    hdf.set_array(case, "indicators", tables.indicators)


def read_tables(case: h5py.Group) -> CaseTables:
    summaries = {}
    for name in hdf.get_json(case["tables"], "names"):
        data = case["tables"][name]
        axes = {axis: tuple(labels) for axis, labels in hdf.get_json(data, "axes").items()}
        mean, sd, seeds = data[()]
        summaries[name] = Summary(axes, mean, sd, seeds.astype(np.int64))
    return CaseTables(summaries, case["indicators"][()])
