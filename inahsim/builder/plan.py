"""What every way of getting a starting population has in common."""

import abc
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Final

from inahsim.engine.start import Start

Say = Callable[[str], None]

# For each living person, with the dead who link them and the room that compaction needs.
BYTES_PER_PERSON: Final = 120


class StartPlan(abc.ABC):
    """Checked inputs, from which the starting population can be made on any machine."""

    persons: int  # simulated people in the base year
    digest: str  # of all that shapes the population; cases with the same one share it
    sources: dict[str, str]  # setting -> hash of the content of its file

    @abc.abstractmethod
    def bytes_needed(self, threads: int) -> int:
        """The memory for one replicate."""

    @abc.abstractmethod
    def build(self, say: Say) -> Start: ...


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
