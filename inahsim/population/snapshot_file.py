"""The file that holds a whole population. docs/reference/snapshots.md gives its layout."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Final

import h5py

from inahsim.errors import InputError
from inahsim.population.records import Population
from inahsim.population.storage import read_population, write_population
from inahsim.store import hdf

_KIND: Final = "population"


@dataclass(frozen=True)
class Description:
    """What a population's codes and records stand for."""

    year: int
    care_states: tuple[str, ...]
    care_levels: tuple[int, ...]
    people_per_record: float
    households_per_record: float | None  # None where households scale as people do
    attributes: dict[str, tuple[str, ...]]  # the categories of each of the user's attributes


def write_snapshot(
    path: Path, description: Description, blocks: Iterable[Population | Path]
) -> None:
    """Each block is a population, or a file that `write_block` made."""
    with hdf.writing(path, _KIND) as file:
        hdf.set_json(file, "description", asdict(description))
        for number, block in enumerate(blocks):
            if isinstance(block, Path):
                with hdf.reading(block, "block") as part:
                    part.copy("block", file, f"blocks/{number}")
            else:
                write_population(file.create_group(f"blocks/{number}"), block)


def write_block(path: Path, pop: Population) -> None:
    with hdf.writing(path, "block") as file:
        write_population(file.create_group("block"), pop)


def read_description(path: Path) -> tuple[Description, list[int]]:
    """The description, and the number of person records in each block."""
    if not path.is_file():
        raise InputError(f"{path} is not a file; give the path of a snapshot")
    with hdf.reading(path, _KIND) as file:
        stored = hdf.get_json(file, "description")
        stored |= {name: tuple(stored[name]) for name in ("care_states", "care_levels")}
        stored["attributes"] = {name: tuple(each) for name, each in stored["attributes"].items()}
        blocks = (_block(file, number) for number in range(len(file["blocks"])))
        return Description(**stored), [len(block["people/key"]) for block in blocks]


def read_block(path: Path, number: int) -> Population:
    with hdf.reading(path, _KIND) as file:
        return read_population(_block(file, number))


def _block(file: h5py.File, number: int) -> h5py.Group:
    return file[f"blocks/{number}"]
