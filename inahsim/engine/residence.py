"""Where a new couple lives: with his parents, with hers, or on their own."""

from typing import NamedTuple

from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import NO_COUPLE, Population, Records
from inahsim.population.draws import draw
from inahsim.population.kin import has_living_brother, holds_married_child, is_child_in
from inahsim.population.lookahead import (
    fetch_members,
    fetch_siblings,
)
from inahsim.population.picking import new_list
from inahsim.population.verbs import new_household


class Residence(NamedTuple):
    husbands_parents: float
    wifes_parents: float
    wifes_parents_no_brother: float
    salt: int


@kernel
def choose_home(pop: Population, husband: int, wife: int, residence: Residence) -> int:
    # His parents take the low end of one draw and hers the high end, so the two exclude each other.
    chance = draw(pop.key[wife], residence.salt)
    if chance < residence.husbands_parents and _can_bring_spouse(pop, husband):
        return wide(pop.household[husband])
    with_brother, without = residence.wifes_parents, residence.wifes_parents_no_brother
    if 1 - chance <= max(with_brother, without) and _can_bring_spouse(pop, wife):
        probability = with_brother if has_living_brother(pop, wife) else without
        if 1 - chance <= probability:
            return wide(pop.household[wife])
    return new_household(pop)


@kernel
def _can_bring_spouse(pop: Population, person: int) -> bool:
    home = pop.household[person]
    with_parent = pop.size[home] > 1 and is_child_in(pop, person, home)
    return with_parent and not holds_married_child(pop, home)


@kernel
def fetch_families(pop: Population, grooms: Records, brides: Records, residence: Residence) -> None:
    """Fetch the households and siblings that may be looked at. It changes nothing but speed."""
    for i in range(len(brides)):
        prefetch(pop.key, brides[i])
        for person in (grooms[i], brides[i]):
            prefetch(pop.household, person)
            prefetch(pop.couple, person)
    for i in range(len(brides)):
        prefetch(pop.size, pop.household[grooms[i]])
        prefetch(pop.size, pop.household[brides[i]])
    found, sisters, n, n_sisters = new_list(2 * len(brides)), new_list(len(brides)), 0, 0
    most = max(residence.wifes_parents, residence.wifes_parents_no_brother)
    for i in range(len(brides)):
        chance = draw(pop.key[brides[i]], residence.salt)
        his, hers = chance < residence.husbands_parents, 1 - chance <= most
        for person, may_stay in ((grooms[i], his), (brides[i], hers)):
            home = pop.household[person]
            may_have_minors = (pop.minors[home] > 0) & (pop.couple[person] != NO_COUPLE)
            found[n] = person
            n += (may_stay & (pop.size[home] > 1)) | may_have_minors
        sisters[n_sisters] = brides[i]
        n_sisters += hers & (pop.size[pop.household[brides[i]]] > 1)
    fetch_members(pop, found[:n])
    fetch_siblings(pop, sisters[:n_sisters])
