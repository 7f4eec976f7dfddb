"""What every way of getting a starting population has in common."""

import abc
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Final

from inahsim.engine.start import Start, divide
from inahsim.population.compaction import compact
from inahsim.population.households import classify_all
from inahsim.settings.inputs import Initpop

Say = Callable[[str], None]

# For each living person, with the dead who link them, those to be born, and room to work in.
BYTES_PER_PERSON: Final = 130


class StartPlan(abc.ABC):
    """Checked inputs, from which the starting population can be made on any machine."""

    persons: int  # simulated people in the base year
    base_persons: int | None = None  # in each population that is copied, if fewer
    people: float | None = None  # the real total, if it is known before building
    regions: tuple[str, ...] = ()  # those that its people are in already
    digest: str  # of all that shapes the population; cases with the same one share it
    sources: dict[str, str]  # setting -> hash of the content of its file

    @abc.abstractmethod
    def bytes_needed(self, threads: int) -> int:
        """The memory for one replicate."""

    def bytes_for(self, persons: int, threads: int) -> int:
        """The same with another setting of `persons`, which not every plan heeds."""
        return self.bytes_needed(threads)

    @abc.abstractmethod
    def build(self, say: Say) -> Start: ...


def bytes_to_run(persons: int, own: Initpop, threads: int) -> int:
    """The memory for a base population, and for the blocks that are copied from it at one time."""
    base, blocks, copies = divide(persons, own.build_persons, own.market_persons)
    return base * (1 + copies * min(threads, blocks)) * BYTES_PER_PERSON


def make_ready(start: Start) -> Start:
    """Order and classify records from outside once, so that no replicate is slowed by them."""
    for pop in start.bases:
        compact(pop)
        classify_all(pop)
    return start


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
