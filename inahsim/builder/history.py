"""Steps 1 and 2: founders grow into a population whose kin are all known."""

from collections.abc import Iterator
from typing import Final

from inahsim.builder.recipe import Recipe
from inahsim.builder.steering import Steering
from inahsim.compiled.kernels import kernel
from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.population.arrays import Population
from inahsim.population.compaction import compact_if_due
from inahsim.population.draws import make_salt, nth_key
from inahsim.population.verbs import add_person, new_household
from inahsim.rates.schedule import Schedule, make_schedule

_FOUNDING_AGE: Final = 20
_FOUNDING_AGES: Final = 20
# With fewer, nearly everyone would soon be close kin, and could not marry.
_FEWEST_FOUNDERS: Final = 120


def history_schedule(recipe: Recipe) -> Schedule:
    return make_schedule(recipe.history, recipe.year - recipe.history_years - recipe.growth_years)


def steering_of(recipe: Recipe, schedule: Schedule, persons: int) -> Steering:
    return Steering(recipe, schedule, persons, _founders(recipe, persons))


def run_history(
    recipe: Recipe, schedule: Schedule, persons: int, seed: str
) -> Iterator[Population]:
    """Yield one and the same population at the end of each year."""
    founders = _founders(recipe, persons)
    pop = Population(schedule.base.year, len(schedule.care_states.names))
    pop.reserve(people=founders, households=founders)
    _found(pop, founders, make_salt(seed, "founders"))
    steering, scale = steering_of(recipe, schedule, persons), persons / recipe.people
    for rates in schedule.steps:
        compact_if_due(pop)
        advance(pop, Step(steering.rates(pop, rates), schedule.care_states, seed, scale))
        yield pop


def _founders(recipe: Recipe, persons: int) -> int:
    return max(round(persons * recipe.founders), _FEWEST_FOUNDERS)


@kernel
def _found(pop: Population, founders: int, salt: int) -> None:
    """Single men and women in equal numbers, evenly spread over the ages from 20 to 39."""
    for n in range(founders):
        age = _FOUNDING_AGE + n // 2 % _FOUNDING_AGES
        add_person(pop, nth_key(salt, n), n % 2, age, new_household(pop))
