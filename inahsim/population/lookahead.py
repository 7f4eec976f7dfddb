"""Fetches the records that a loop over people will soon need. It changes nothing but speed.

A record that is not in the cache takes as long as some hundred instructions, but many can be on
their way at once.
"""

from typing import Final

from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.population.arrays import Population, Records

# Each link is asked for this many people before the one that leads on from it is read.
_AHEAD: Final = 6
# A pass over all records asks for those this far on.
STREAM: Final = 256


@kernel
def ahead(people: Records, i: int, links: int) -> int:
    """The person whose records should be fetched now, if so many links remain to be followed."""
    return wide(column(people)[min(i + links * _AHEAD, len(people) - 1)])


@kernel
def fetch_member(pop: Population, person: int) -> None:
    """What classifying a household needs."""
    prefetch(pop.household, person)
    prefetch(pop.spouse, person)
    prefetch(pop.sex, person)
    prefetch(pop.ties, person)


@kernel
def fetch_head(pop: Population, person: int) -> None:
    """Where the head and the type of a person's household are noted."""
    prefetch(pop.head, pop.household[person])
    prefetch(pop.kind, pop.household[person])


@kernel
def fetch_households(pop: Population, first: int) -> None:
    """For a pass that reads the households of 64 records at a time."""
    for line in range(0, 64, 16):
        prefetch(pop.household, first + 4 * STREAM + line)
