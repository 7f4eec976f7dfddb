"""Where a new couple lives.

The paper's: with his parents, with hers, or on their own, by given probabilities. Her parents are
likelier if she has no 兄弟.
Our choice: 兄弟 means living brothers, half-brothers included. A probability applies only if that
spouse lives with a parent, and no married child does already.
"""

from typing import NamedTuple

from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import Population
from inahsim.population.draws import draw
from inahsim.population.kin import has_living_brother, holds_married_child, is_child_in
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
