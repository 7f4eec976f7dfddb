"""The step that events are given, with the engine's scans and loops behind it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inahsim.engine import children, matching, scan
from inahsim.engine.loops import divide, loop_for
from inahsim.engine.lottery import ANY_EVENT, Lottery
from inahsim.events import step
from inahsim.events.step import Terms
from inahsim.population.arrays import Population, Records
from inahsim.population.draws import Draws
from inahsim.rates.step import Floats

Rule = Callable[..., Any]


@dataclass(frozen=True)
class Step(step.Step):
    lottery: Lottery = field(default_factory=Lottery, kw_only=True, repr=False)

    def select(
        self,
        pop: Population,
        draw: str,
        probability: Floats,
        states: NDArray[Any],
        *,
        married: bool = False,
    ) -> Records:
        tickets = self.lottery.tickets(pop, draw, self.salt)
        return scan.select(pop, tickets, probability, states, married=married)

    def draws(self, pop: Population, draw: str) -> Draws:
        return self.lottery.tickets(pop, draw, self.salt).draws

    def everyone(self, pop: Population, where: NDArray[np.bool_], states: NDArray[Any]) -> Records:
        # Every draw is below 2.
        return self.select(pop, ANY_EVENT, np.where(where, 2.0, 0.0), states)

    def find(self, rule: Rule, pop: Population, people: Records, *terms: *Terms) -> Records:
        found: Records = loop_for(rule, "answers")(pop, people, people, self.lottery.latest, terms)
        return found

    def keep(self, rule: Rule, pop: Population, people: Records, *terms: *Terms) -> Records:
        kept: Records = loop_for(rule, "kept")(pop, people, people, self.lottery.latest, terms)
        return kept

    def split(
        self, rule: Rule, pop: Population, people: Records, *terms: *Terms
    ) -> tuple[Records, Records]:
        return divide(people, self.find(rule, pop, people, *terms))

    def each(self, rule: Rule, pop: Population, people: Records, *terms: *Terms) -> int:
        return int(loop_for(rule, "sum")(pop, people, people, self.lottery.latest, terms))

    def each_pair(
        self, rule: Rule, pop: Population, people: Records, others: Records, *terms: *Terms
    ) -> int:
        if len(others) != len(people):
            raise ValueError(f"{len(people)} people cannot be paired with {len(others)}")
        return int(loop_for(rule, "sum", True)(pop, people, others, self.lottery.latest, terms))

    match = staticmethod(matching.match)
    find_children = staticmethod(children.find_children)
