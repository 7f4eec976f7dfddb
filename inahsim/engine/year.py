"""One year: the events in the paper's order."""

from collections.abc import Callable, Sequence

from inahsim.engine.birth import birth
from inahsim.engine.death import death
from inahsim.engine.divorce import divorce
from inahsim.engine.leaving_home import leaving_home
from inahsim.engine.leaving_relatives import leaving_relatives
from inahsim.engine.marriage import marriage
from inahsim.engine.migration import migration
from inahsim.engine.old_age import old_age
from inahsim.engine.step import Step
from inahsim.population.ageing import grow_older
from inahsim.population.arrays import Population

Action = Callable[[Population, Step], None]

EVENTS: tuple[Action, ...] = (
    *(marriage, birth, death, divorce, old_age, leaving_home),
    *(leaving_relatives, migration),  # which the paper lacks
)


def advance(pop: Population, step: Step, events: Sequence[Action] = EVENTS) -> None:
    """Take the population from one 1 October to the next."""
    grow_older(pop)
    for event in events:
        event(pop, step)
