"""The file that holds a whole population. docs/reference/snapshots.md gives its layout."""

import contextlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Final, NamedTuple

import h5py

from inahsim.disk import hdf
from inahsim.errors import InputError
from inahsim.population.arrays import FIRST_HOUSEHOLD, Population
from inahsim.population.storage import read_population, write_population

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
    regions: tuple[str, ...] = ()


class Sizes(NamedTuple):
    """Numbers of records, without those that stand for "none"."""

    people: int
    couples: int
    households: int


def check_target(path: Path, *, overwrite: bool, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, a file that cannot or should not be written. Makes its folder."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give the name of a file")
    if path.exists():
        if any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is also the input; choose another name")
        if not overwrite:
            raise InputError(f"{path} exists; choose another name, or replace it with --overwrite")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}); choose another") from None


def write_snapshot(
    path: Path, description: Description, blocks: Iterable[Population | Path]
) -> None:
    """Each block is a population, or a file that `write_block` made."""
    with hdf.writing(path, _KIND) as file:
        stored = asdict(description)
        if not description.regions:
            del stored["regions"]
        hdf.set_json(file, "description", stored)
        for number, block in enumerate(blocks):
            if isinstance(block, Path):
                with hdf.reading(block, "block") as part:
                    part.copy("block", file, f"blocks/{number}")
            else:
                write_population(file.create_group(f"blocks/{number}"), block)


def write_block(path: Path, pop: Population) -> None:
    with hdf.writing(path, "block") as file:
        write_population(file.create_group("block"), pop)


def is_sound_block(path: Path) -> bool:
    """Whether the file of `write_block` is there, with every checksum right."""
    try:
        hdf.verify(path, "block")
    except (FileNotFoundError, hdf.DamagedFileError):
        return False
    return True


def read_description(path: Path) -> tuple[Description, list[Sizes]]:
    """The description, and the size of each block."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give one .h5 file, as in a run's folder snapshots")
    if not path.is_file():
        raise InputError(f"{path} is not a file; give the path of a snapshot")
    if path.name == "results.h5" and _holds_results(path):
        raise InputError(f"{path} holds counts, not people; store those with run --snapshot YEAR")
    with hdf.reading(path, _KIND) as file:
        stored = hdf.get_json(file, "description")
        stored |= {name: tuple(stored[name]) for name in ("care_states", "care_levels")}
        stored["attributes"] = {name: tuple(each) for name, each in stored["attributes"].items()}
        stored["regions"] = tuple(stored.get("regions", ()))
        description = Description(**stored)
        blocks = (_block(file, number) for number in range(max(len(file["blocks"]), 1)))
        return description, [_sizes(block, description) for block in blocks]


def _holds_results(path: Path) -> bool:
    with contextlib.suppress(hdf.DamagedFileError), hdf.reading(path, "results"):
        return True
    return False


def _sizes(block: h5py.Group, description: Description) -> Sizes:
    states = {
        block.attrs["care_states"],
        len(description.care_states),
        len(description.care_levels),
    }
    lacking = set(description.attributes) - set(block.get("attributes", ()))
    if len(states) > 1 or lacking or block.attrs.get("regions", 0) != len(description.regions):
        raise ValueError("a block disagrees with the description")
    households = int(block.attrs["n_households"]) - FIRST_HOUSEHOLD
    return Sizes(len(block["people/key"]) - 1, len(block["couples/wife"]) - 1, households)


def read_block(path: Path, number: int) -> Population:
    with hdf.reading(path, _KIND) as file:
        return read_population(_block(file, number))


def _block(file: h5py.File, number: int) -> h5py.Group:
    return file[f"blocks/{number}"]
