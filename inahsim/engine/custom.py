"""Users' own attributes and events."""

from collections.abc import Mapping, Sequence
from typing import Any

from inahsim.engine.step import Step
from inahsim.engine.year import EVENTS, Action
from inahsim.population.records import Population

Event = Any


def categories(events: Sequence[Event]) -> dict[str, tuple[str, ...]]:
    return {a.name: a.categories for event in events for a in event.attributes}


def add_attributes(
    pop: Population, step: Step, events: Sequence[Event], stored: Mapping[str, tuple[str, ...]]
) -> None:
    """Give the starting population the events' attributes, but for those it was stored with."""


def with_events(events: Sequence[Event]) -> Sequence[Action]:
    return EVENTS
