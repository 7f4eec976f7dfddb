"""A change to at most two households, which is kept or taken back once its worth is known."""

import numpy as np

from inahsim.builder.target_counts import Cells, cell_of
from inahsim.codes import ADULT_AGE, ALONE, CERTIFIED, DEAD, WITH_SPOUSE_ONLY
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import Array, Counter, Struct
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY, NOWHERE, Population
from inahsim.population.households import classify
from inahsim.population.verbs import (
    forget_last_couple,
    forget_wedding,
    move_to,
    remove,
    set_care,
    set_marital,
)


class Trial(Struct):
    """Everyone whom the change can concern, as they were before it."""

    bands = Array(np.int64)  # these two are the grid of cells
    levels = Array(np.int64)
    moves = Array(np.int64)  # those that may be tried
    spares_the_frail = Counter()  # 1 if nobody in need of care may be left on their own
    spare_household = Counter()  # an empty record, for moves that form a household
    origin = Counter()
    destination = Counter()
    origin_kind = Counter()
    destination_kind = Counter()
    origin_head = Counter()
    destination_head = Counter()
    bride = Counter()  # of the couple that the change adds, if any
    n = Counter()
    person = Array(np.int64)
    household = Array(np.int64)
    marital = Array(np.int64)
    care = Array(np.int64)
    cell = Array(np.int64)
    arrangement = Array(np.int64)
    ties = Array(np.int64)
    homes = Array(np.uint32)  # these two are room to work in
    members = Array(np.uint32)

    def __init__(self, cells: Cells, people: int) -> None:
        super().__init__()
        self.bands, self.levels = cells.bands, cells.levels
        for name in ("person", "household", "marital", "care", "cell", "arrangement", "ties"):
            setattr(self, name, np.zeros(people, np.int64))
        self.homes, self.members = np.zeros(2, np.uint32), np.zeros(people + 1, np.uint32)


@kernel
def watch(pop: Population, trial: Trial, person: int, destination: int) -> None:
    """Begin a change that concerns this person's household and the destination."""
    trial.n, trial.bride, trial.origin = 0, NOBODY, pop.household[person]
    trial.destination = destination if destination != trial.origin else trial.spare_household
    trial.origin_kind, trial.destination_kind = pop.kind[trial.origin], pop.kind[trial.destination]
    trial.origin_head, trial.destination_head = pop.head[trial.origin], pop.head[trial.destination]
    if trial.origin < FIRST_HOUSEHOLD:
        _note(pop, trial, person)
    for household in (trial.origin, trial.destination):
        member = wide(pop.first_member[household])
        while member != NOBODY:
            _note(pop, trial, member)
            member = wide(pop.next_member[member])


@kernel
def _note(pop: Population, trial: Trial, person: int) -> None:
    i = trial.n
    trial.person[i], trial.household[i] = person, pop.household[person]
    trial.marital[i], trial.care[i] = pop.marital[person], pop.care[person]
    trial.cell[i] = cell_of(pop, person, trial.bands, trial.levels)
    trial.arrangement[i], trial.ties[i] = pop.arrangement[person], pop.ties[person]
    trial.n += 1


@kernel
def take_out(pop: Population, person: int) -> None:
    """Set a person aside, to be removed if the change is kept."""
    move_to(pop, person, NOWHERE)


@kernel
def reclassify(pop: Population, trial: Trial) -> bool:
    """Classify the two households, and say whether the change may stand."""
    n_homes = n_members = 0
    for household in (trial.origin, trial.destination):
        trial.homes[n_homes] = household
        n_homes += household >= FIRST_HOUSEHOLD
    for i in range(trial.n):
        trial.members[n_members] = trial.person[i]
        n_members += pop.household[trial.person[i]] >= FIRST_HOUSEHOLD
    classify(pop, trial.homes[:n_homes], trial.members[:n_members])
    youngest_head = min(pop.age[pop.head[trial.origin]], pop.age[pop.head[trial.destination]])
    return bool(youngest_head >= ADULT_AGE) and not _strands_the_frail(pop, trial)


@kernel
def _strands_the_frail(pop: Population, trial: Trial) -> bool:
    """The institution rule would undo such a change in the first year, which would be a jump."""
    for i in range(trial.n if trial.spares_the_frail else 0):
        person = trial.person[i]
        changed = (pop.arrangement[person], pop.care[person]) != (
            trial.arrangement[i],
            trial.care[i],
        )
        on_their_own = pop.arrangement[person] in (ALONE, WITH_SPOUSE_ONLY)
        if changed and on_their_own and trial.levels[pop.care[person]] >= CERTIFIED:
            return True
    return False


@kernel
def keep(pop: Population, trial: Trial) -> None:
    if trial.bride != NOBODY:
        forget_wedding(pop, trial.bride)
    for i in range(trial.n):
        if pop.household[trial.person[i]] == NOWHERE:
            remove(pop, trial.person[i], DEAD)


@kernel
def take_back(pop: Population, trial: Trial) -> None:
    for i in range(trial.n):
        person = trial.person[i]
        move_to(pop, person, trial.household[i])
        if pop.marital[person] != trial.marital[i]:
            set_marital(pop, person, trial.marital[i])
        if pop.care[person] != trial.care[i]:
            set_care(pop, person, trial.care[i])
        pop.arrangement[person], pop.ties[person] = trial.arrangement[i], trial.ties[i]
    if trial.bride != NOBODY:
        forget_last_couple(pop)
    pop.kind[trial.origin], pop.kind[trial.destination] = trial.origin_kind, trial.destination_kind
    pop.head[trial.origin], pop.head[trial.destination] = trial.origin_head, trial.destination_head
