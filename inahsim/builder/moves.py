"""The corrections that step 3 can try. Each is made on a `Trial`, so that it can be taken back.

The paper's six operations are `REMOVE_SPOUSE`, `REMOVE_CHILD`, `RETURN_HOME`, and
`REMOVE_HOUSEHOLD` for "other" households and for people who live alone.
"""

from typing import Final

from inahsim.builder.trial import Trial, take_out, watch
from inahsim.codes import (
    ADULT_AGE,
    CERTIFIED,
    DIVORCED,
    MALE,
    MARRIED,
    NEVER_MARRIED,
    OLD_AGE,
    OTHER_HOUSEHOLD,
    WIDOWED,
)
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.hosts import can_host
from inahsim.population.arrays import FIRST_HOUSEHOLD, INSTITUTION, NOBODY, NOWHERE, Population
from inahsim.population.kin import (
    are_close_kin,
    first_child,
    is_adult_at_home,
    is_alive,
    is_child_of,
    latest_partner,
    lives_with_parent,
    next_child,
    parental_home,
    spouse,
)
from inahsim.population.verbs import add_couple, move_to, set_care, set_marital

(
    LEAVE_HOME,
    RETURN_HOME,
    JOIN_CHILD,
    JOIN_SIBLING,
    ENTER_INSTITUTION,
    LEAVE_INSTITUTION,
    CHANGE_CARE,
    SEPARATE,
    REUNITE,
    REMOVE_HOUSEHOLD,
    REMOVE_CHILD,
    REMOVE_SPOUSE,
    CHANGE_STATUS,
    WED,
) = range(14)

# Each move's name, and its cost: a move is made only if it gains more than that. Moves that change
# kin or life histories cost more than those that only change who lives where.
MOVES: Final = (
    ("leave_home", 1.0),
    ("return_home", 1.0),
    ("join_child", 1.0),
    ("join_sibling", 6.0),
    ("enter_institution", 1.0),
    ("leave_institution", 1.0),
    ("change_care", 2.0),
    ("separate", 4.0),
    ("reunite", 2.0),
    ("remove_household", 3.0),
    ("remove_child", 3.0),
    ("remove_spouse", 6.0),
    ("change_status", 1.0),
    ("wed", 4.0),
)
_UNMARRIED: Final = (NEVER_MARRIED, WIDOWED, DIVORCED)
WITH_REMOVALS: Final = tuple(range(CHANGE_STATUS))
WITHOUT_REMOVALS: Final = (*range(REMOVE_HOUSEHOLD), CHANGE_STATUS, WED)
# A bride is sought among so many records, and is up to so many years younger than the groom.
_SOUGHT_AMONG: Final = 200
_WIDEST_AGE_GAP: Final = 8


@kernel
def attempt(pop: Population, trial: Trial, move: int, person: int, pick: int) -> bool:
    """Make the move if it is open to this person. `pick` is a random number for its choices."""
    home, age, partner = wide(pop.household[person]), pop.age[person], spouse(pop, person)
    private = home >= FIRST_HOUSEHOLD
    together = private and pop.household[partner] == home
    on_their_own = private and pop.size[home] == 1 + together

    if move == REMOVE_HOUSEHOLD:
        return pop.head[home] == person and _remove_household(pop, trial, home)
    if move == REMOVE_CHILD:
        if partner != NOBODY or not lives_with_parent(pop, person):
            return False
        watch(pop, trial, person, home)
        take_out(pop, person)
        return True
    if age < ADULT_AGE:
        return False
    if move == LEAVE_HOME:
        guest = lives_with_parent(pop, person) or pop.kind[home] == OTHER_HOUSEHOLD
        return guest and _move_family(pop, trial, person, trial.spare_household)
    if move == RETURN_HOME:
        own_home = age < OLD_AGE and pop.head[home] == person
        return own_home and _move_family(pop, trial, person, parental_home(pop, person))
    if move == JOIN_CHILD:
        return (
            on_their_own
            and age >= OLD_AGE
            and _move_family(pop, trial, person, _childs_home(pop, person, pick))
        )
    if move == JOIN_SIBLING:
        alone = on_their_own and partner == NOBODY
        return alone and _move_family(pop, trial, person, _siblings_home(pop, person))
    if move == REUNITE:
        return private and _reunite(pop, trial, person)
    if move == CHANGE_STATUS:
        return _change_status(pop, trial, person, _UNMARRIED[pick % len(_UNMARRIED)])
    if move == WED:
        free = private and pop.sex[person] == MALE and partner == NOBODY
        return free and _wed(pop, trial, person, pick)
    if move in (SEPARATE, REMOVE_SPOUSE):
        if not together or (move == SEPARATE and pop.sex[person] != MALE):
            return False
        watch(pop, trial, person, home)
        set_marital(pop, partner, DIVORCED if move == SEPARATE else WIDOWED)
        set_marital(pop, person, DIVORCED)
        if move == SEPARATE:
            move_to(pop, person, trial.spare_household)
        else:
            take_out(pop, person)
        return True
    return age >= OLD_AGE and _attempt_in_old_age(pop, trial, move, person, pick)


@kernel
def _attempt_in_old_age(pop: Population, trial: Trial, move: int, person: int, pick: int) -> bool:
    home, state, levels = wide(pop.household[person]), pop.care[person], trial.levels
    if move == CHANGE_CARE:
        new_state = pick % len(levels)
        if abs(levels[new_state] - levels[state]) != 1:
            return False
        if home == INSTITUTION and levels[new_state] < CERTIFIED:
            return False
        watch(pop, trial, person, home)
        set_care(pop, person, new_state)
        return True
    if move == ENTER_INSTITUTION:
        if home == INSTITUTION or levels[state] < CERTIFIED:
            return False
        destination = INSTITUTION
    else:
        if home != INSTITUTION:
            return False
        destination = wide(pop.household[spouse(pop, person)])
        if destination < FIRST_HOUSEHOLD:
            destination = _childs_home(pop, person, pick) if pick & 1024 else NOWHERE
        if destination == NOWHERE:
            destination = trial.spare_household
    watch(pop, trial, person, destination)
    move_to(pop, person, destination)
    return True


@kernel
def _reunite(pop: Population, trial: Trial, person: int) -> bool:
    """Undo a divorce, if neither has married since. This person joins the other."""
    couple, other = pop.couple[person], latest_partner(pop, person)
    if pop.marital[person] != DIVORCED or pop.marital[other] != DIVORCED:
        return False
    if pop.couple[other] != couple or not is_adult_at_home(pop, other):
        return False
    if not _move_family(pop, trial, person, pop.household[other]):
        return False
    set_marital(pop, person, MARRIED)
    set_marital(pop, other, MARRIED)
    return True


@kernel
def _wed(pop: Population, trial: Trial, groom: int, pick: int) -> bool:
    """An unmarried woman who lives alone joins him."""
    first = pop.first_living + pick % (pop.n_people - pop.first_living)
    for bride in range(first, min(first + _SOUGHT_AMONG, pop.n_people)):
        fits = 0 <= pop.age[groom] - pop.age[bride] <= _WIDEST_AGE_GAP and pop.sex[bride] != MALE
        free = fits and pop.marital[bride] != MARRIED and pop.size[pop.household[bride]] == 1
        if free and not are_close_kin(pop, groom, bride):
            watch(pop, trial, bride, pop.household[groom])
            trial.bride = bride
            add_couple(pop, groom, bride)
            set_marital(pop, groom, MARRIED)
            set_marital(pop, bride, MARRIED)
            move_to(pop, bride, pop.household[groom])
            return True
    return False


@kernel
def _change_status(pop: Population, trial: Trial, person: int, status: int) -> bool:
    """Give an unmarried person another unmarried status, if no living kin contradict it."""
    if wide(pop.marital[person]) in (MARRIED, status):
        return False
    if is_alive(pop, latest_partner(pop, person)):
        return False
    if status == NEVER_MARRIED and first_child(pop, person) != NOBODY:
        return False
    watch(pop, trial, person, pop.household[person])
    set_marital(pop, person, status)
    return True


@kernel
def _remove_household(pop: Population, trial: Trial, home: int) -> bool:
    member = wide(pop.first_member[home])
    while member != NOBODY:
        if pop.marital[member] == MARRIED and pop.household[spouse(pop, member)] != home:
            return False
        member = wide(pop.next_member[member])
    watch(pop, trial, pop.first_member[home], home)
    while pop.first_member[home] != NOBODY:
        take_out(pop, pop.first_member[home])
    return True


@kernel
def _move_family(pop: Population, trial: Trial, person: int, destination: int) -> bool:
    """Move a person with the spouse and the unmarried children who live with them."""
    home, partner = pop.household[person], spouse(pop, person)
    if destination in (NOWHERE, wide(home)):
        return False
    watch(pop, trial, person, destination)
    member = wide(pop.first_member[home])
    while member != NOBODY:
        following = wide(pop.next_member[member])
        child = is_child_of(pop, member, person) or is_child_of(pop, member, partner)
        if member in (person, partner) or (child and pop.marital[member] != MARRIED):
            move_to(pop, member, destination)
        member = following
    return True


@kernel
def _childs_home(pop: Population, parent: int, pick: int) -> int:
    """The home of a child, taken at random from those who can take a parent in."""
    home, hosts = NOWHERE, 0
    child = first_child(pop, parent)
    while child != NOBODY:
        if can_host(pop, child):
            hosts += 1
            if pick % hosts == 0:
                home = wide(pop.household[child])
            pick //= hosts
        child = next_child(pop, parent, child)
    return home


@kernel
def _siblings_home(pop: Population, person: int) -> int:
    sibling = wide(pop.first_child[pop.parents[person]])
    while sibling != NOBODY:
        if sibling != person and is_adult_at_home(pop, sibling):
            return wide(pop.household[sibling])
        sibling = wide(pop.next_sibling[sibling])
    return NOWHERE
