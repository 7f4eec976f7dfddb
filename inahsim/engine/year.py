"""One year: everyone grows older, and the events take their turns."""

from collections.abc import Sequence

from inahsim.engine.step import Step
from inahsim.events.order import EVENTS, Action
from inahsim.population.ageing import grow_older
from inahsim.population.arrays import Population


def advance(pop: Population, step: Step, events: Sequence[Action] = EVENTS) -> None:
    """Take the population from one 1 October to the next."""
    grow_older(pop)
    for event in events:
        event(pop, step)
