"""Departures abroad. A married couple leaves together, and minors go with their parents."""

import numpy as np

from inahsim.codes import ABROAD, ADULT_AGE, AGE_LIMIT, MARRIED
from inahsim.engine.family import rehouse_minors
from inahsim.engine.scan import in_key_order, select
from inahsim.engine.step import Step, Tally
from inahsim.population.compiler import kernel, wide
from inahsim.population.kin import is_child_of, spouse
from inahsim.population.records import FIRST_HOUSEHOLD, NOBODY, Population, Records
from inahsim.population.verbs import remove
from inahsim.rates.step import Floats


def emigration(pop: Population, step: Step, wanted: Floats) -> None:
    """`wanted` is the number of records by sex and age. Families make the outcome differ."""
    probability = np.zeros(pop.by_marital.shape)
    adults = slice(ADULT_AGE, AGE_LIMIT)
    probability[..., adults] = (wanted / np.maximum(pop.by_marital.sum(axis=0), 1))[:, adults]
    # Either spouse's draw takes both.
    probability[MARRIED] /= 2
    chosen = select(pop, step.salt("emigration"), probability, pop.marital)
    _depart(pop, in_key_order(pop, chosen), step.log["departures"])


@kernel
def _depart(pop: Population, chosen: Records, log: Tally) -> None:
    for person in chosen:
        home, partner = pop.household[person], spouse(pop, person)
        if home < FIRST_HOUSEHOLD or (partner != NOBODY and pop.household[partner] != home):
            continue
        member = wide(pop.first_member[home])
        while member != NOBODY:
            following = wide(pop.next_member[member])
            own_child = is_child_of(pop, member, person) or is_child_of(pop, member, partner)
            if member in (wide(person), partner) or (own_child and pop.age[member] < ADULT_AGE):
                log[pop.sex[member], pop.age[member]] += 1
                remove(pop, member, ABROAD)
            member = following
        rehouse_minors(pop, home)
