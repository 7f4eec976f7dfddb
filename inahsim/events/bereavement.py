"""What follows a death.

The paper's: a widowed person returns to their parents with a given probability.
Our choice: only under 65, with their minor children, and to the mother if the parents live apart.
Minors who are left with no adult go to their kin (`family`).
"""

from inahsim.codes import DEAD, OLD_AGE
from inahsim.events.family import has_only_minors, move_with_minors, rehouse_minors
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.population.arrays import NOWHERE, Population, Records
from inahsim.population.draws import draw
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import is_adult_at_home, lives_with_parent, parental_home
from inahsim.population.verbs import remove


def bury(pop: Population, step: Step, dead: Records) -> None:
    """Remove the dead, and rehouse those whom they leave."""
    spouses = pop.spouse[dead]
    step.count_by_region("deaths", pop, dead, pop.sex, pop.age)
    # All die before anyone moves, so that nobody moves in with a person who dies this year.
    homes = step.find(_die, pop, dead, step.log["deaths"])
    widowed = in_key_order(pop, spouses[pop.age[spouses] < OLD_AGE])
    returns = float(step.rates.death.widowed_return)
    step.each(_return_to_parents, pop, widowed, returns, step.salt("widowed"))
    for home in homes[homes != NOWHERE]:
        rehouse_minors(pop, int(home))


@rule(About.STATUS | About.CARE | About.LEAVING, spouse=About.STATUS)
def _die(pop: Population, person: int, deaths: Tally) -> int:
    """Returns their household if only minors are left there, else NOWHERE."""
    home = pop.household[person]
    deaths[pop.sex[person], pop.age[person]] += 1
    remove(pop, person, DEAD)
    return home if has_only_minors(pop, home) else NOWHERE


@rule(About.PARENTS)
def _return_to_parents(pop: Population, person: int, probability: float, salt: int) -> None:
    returning = draw(pop.key[person], salt) < probability and is_adult_at_home(pop, person)
    if returning and not lives_with_parent(pop, person):
        home = parental_home(pop, person)
        if home != NOWHERE:
            move_with_minors(pop, person, home)
