"""Birth.

The paper's: births meet a given TFR.
Our choice: only married women give birth, by age and parity (`birth_odds`), and to one child at a
time. The child joins the mother's household.
"""

from inahsim.codes import FEMALE, MALE
from inahsim.events.birth_odds import birth_probabilities
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import Population
from inahsim.population.draws import draw, make_salt, mix
from inahsim.population.verbs import add_child, add_person


def birth(pop: Population, step: Step) -> None:
    rates = step.rates.birth
    women = pop.by_marital[:, FEMALE].sum(axis=0)
    probability = birth_probabilities(pop.wives, women, rates.per_woman, rates.order_shares)
    mothers = step.select(pop, "birth", probability, pop.parity, married=True)

    pop.reserve(people=len(mothers))
    # A child's key comes from the mother's and the year, whatever the seed.
    key_salt = make_salt("newborn", step.rates.year)
    of_boys, of_girls = step.split(
        _has_boy, pop, mothers, float(rates.boys), key_salt, step.salt("sex")
    )
    for sex, group in ((MALE, of_boys), (FEMALE, of_girls)):
        step.each(_give_birth, pop, group, sex, key_salt, step.log["births"])
        step.log["newborns"][sex] += len(group)


@rule(About.KEY)
def _has_boy(pop: Population, mother: int, boys: float, key_salt: int, sex_salt: int) -> bool:
    return draw(mix(pop.key[mother], key_salt), sex_salt) < boys


@rule(About.MARRIAGE | About.HOSTING)
def _give_birth(pop: Population, mother: int, sex: int, key_salt: int, births: Tally) -> None:
    births[pop.age[mother], pop.parity[mother]] += 1
    child = add_person(pop, mix(pop.key[mother], key_salt), sex, 0, pop.household[mother])
    add_child(pop, pop.couple[mother], child)
