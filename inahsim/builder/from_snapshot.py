"""A starting population that an earlier run, or `inahsim initpop`, stored."""

from pathlib import Path

from inahsim.builder.plan import (
    BYTES_PER_PERSON,
    Say,
    StartPlan,
    digest_of,
    file_digest,
    make_ready,
)
from inahsim.codes import AGE_LIMIT
from inahsim.disk import hdf
from inahsim.engine.start import Start
from inahsim.errors import InputError
from inahsim.population.invariants import find_faults
from inahsim.population.snapshot_file import read_block, read_description
from inahsim.rates.care_table import read_care_table
from inahsim.settings import Settings

# Of a stored person record, with its share of couples and households.
_BYTES_PER_RECORD = 70


def _count_living(path: Path) -> int:
    with hdf.reading(path, "population") as file:
        ages = (block["people/age"][1:] for block in file["blocks"].values())
        return sum(int((each < AGE_LIMIT).sum()) for each in ages)


class SnapshotPlan(StartPlan):
    def __init__(self, settings: Settings) -> None:
        self._path, self._own = Path(str(settings.initpop.snapshot)), settings.initpop
        stored, sizes = read_description(self._path)
        self._description, self._records = stored, [size.people for size in sizes]
        if stored.year != settings.base_year:
            raise InputError(
                f"{self._path.name} holds the population of {stored.year}, but base_year is "
                f"{settings.base_year}; set base_year={stored.year}"
            )
        states = read_care_table(settings).states.names
        if states != stored.care_states:
            raise InputError(
                f"{self._path.name} has the care states {', '.join(stored.care_states)}, but "
                f"rates.care has {', '.join(states)}; use a table with the snapshot's states"
            )
        self.persons = _count_living(self._path)
        self.people = self._own.people or stored.people_per_record * self.persons
        self.base_persons = self.persons // len(sizes)
        # A run without regions forgets them.
        self.regions = stored.regions if settings.regions.people else ()
        self.sources = {"initpop.snapshot": file_digest(self._path)}
        self.digest = digest_of(self.sources, self._own.people, self._own.households)
        if self.regions:
            self.digest = digest_of(self.digest, self.regions)

    def bytes_needed(self, threads: int) -> int:
        running = sum(sorted(self._records)[-threads:])
        return sum(self._records) * _BYTES_PER_RECORD + running * BYTES_PER_PERSON

    def build(self, say: Say) -> Start:
        say(f"Reading {self._path.name}")
        bases = tuple(read_block(self._path, number) for number in range(len(self._records)))
        for base in bases:
            if faults := find_faults(base):
                raise InputError(f"{self._path.name} is not a sound population: {faults[0]}")
        if not any(base.living for base in bases):
            raise InputError(f"{self._path.name} holds no living people; use an earlier snapshot")
        stored = self._description
        people = stored.people_per_record * sum(base.living for base in bases)
        scale = stored.households_per_record
        households = scale and scale * sum(base.households for base in bases)
        if self._own.people is not None:
            people, households = (
                self._own.people,
                households and households * self._own.people / people,
            )
        households = self._own.households or households
        return make_ready(
            Start(bases, people, households, attributes=stored.attributes, regions=self.regions)
        )
