"""The file of one replicate's histories: a row for each person followed in each year."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.disk import hdf
from inahsim.store.counts import Chunk, decompress
from inahsim.tables.extras import HISTORY

# The size of the sample that was asked for, and the simulated people of the base year.
SAMPLE: Final = f"{HISTORY}sample"
# The columns: year, sampled, key; these people's keys; these traits; and users' attributes.
LINKS: Final = ("spouse", "mother", "father", "head")
TRAITS: Final = (
    *("sex", "age", "marital_status", "care_state", "arrangement"),
    *("household.type", "household.members", "children"),
)
_COLUMNS: Final = ("year", "sampled", "key", *LINKS, *TRAITS)
_KIND: Final = "histories"


@dataclass(frozen=True)
class StoredHistories:
    size: int
    people: int
    columns: dict[str, NDArray[np.int64]]
    attributes: NDArray[np.int64]  # [attribute, row]


def keep(path: Path, chunks: Mapping[str, Chunk]) -> None:
    """Write the histories among a replicate's chunks, unless the file has them and more."""
    size, people = decompress(chunks[SAMPLE])
    if sample_size(path) >= size:
        return
    years = [decompress(c) for n, c in chunks.items() if n.startswith(HISTORY) and n != SAMPLE]
    rows = np.concatenate(years, axis=1) if years else np.zeros((len(_COLUMNS), 0), np.int64)
    rows = rows[:, np.lexsort((rows[_COLUMNS.index("year")], rows[_COLUMNS.index("key")]))]
    path.parent.mkdir(parents=True, exist_ok=True)
    with hdf.writing(path, _KIND) as file:
        file.attrs["size"], file.attrs["people"] = size, people
        for name, values in zip(_COLUMNS, rows, strict=False):
            hdf.set_array(file, f"columns/{name}", values)
        hdf.set_array(file, "attributes", rows[len(_COLUMNS) :])


def read_histories(path: Path) -> StoredHistories:
    with hdf.reading(path, _KIND) as file:
        columns = {name: data[()] for name, data in hdf.datasets(file["columns"]).items()}
        size, people = int(file.attrs["size"]), int(file.attrs["people"])
        return StoredHistories(size, people, columns, file["attributes"][()])


def sample_size(path: Path) -> int:
    """0 if there is no such file or it is damaged, so that it is made again."""
    with contextlib.suppress(FileNotFoundError, hdf.DamagedFileError):
        return read_histories(path).size
    return 0
