"""Users' own attributes and events. docs/tutorials/own-events.md shows how to write them."""

from inahsim.engine.custom.event import Attribute, Event, categories
from inahsim.engine.custom.people import People
from inahsim.engine.custom.running import add_attributes, with_events
from inahsim.population.draws import draw

__all__ = ["Attribute", "Event", "People", "add_attributes", "categories", "draw", "with_events"]
