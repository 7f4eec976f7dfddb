"""Puts users' events among the model's own, and their attributes on the people."""

import contextlib
import traceback
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from inahsim.engine.custom.columns import Integers, living_records
from inahsim.engine.custom.digest import is_library_file
from inahsim.engine.custom.event import Attribute, Event, attributes_of, categories
from inahsim.engine.custom.people import Changes, People
from inahsim.errors import InputError
from inahsim.events.order import EVENTS, Action
from inahsim.events.step import Step
from inahsim.population.arrays import Population

Categories = Mapping[str, tuple[str, ...]]


def add_attributes(
    pop: Population, step: Step, events: Sequence[Event], stored: Categories
) -> None:
    """Give the starting population the events' attributes, but for those it was stored with."""
    fresh = []
    for name, attribute in attributes_of(events).items():
        if name not in stored:
            pop.attributes[name] = np.zeros(len(pop.key), np.uint8)
            fresh.append(attribute)
        elif set(stored[name]) <= set(attribute.categories):
            # A file of persons has no order of categories, and may lack some.
            codes = np.array([attribute.code(each) for each in stored[name]], np.uint8)
            values = pop.attributes[name][: pop.n_people]
            values[:] = codes[values]
        else:
            raise InputError(
                f"attribute {name!r}: the starting population has the categories "
                f"{', '.join(stored[name])}; include those, or use another name"
            )
    _set_initial(pop, step, fresh, categories(events), 0)


def with_events(events: Sequence[Event]) -> Sequence[Action]:
    """The year's actions. Events that follow the same one of the model's keep their order."""
    attributes, known = list(attributes_of(events).values()), categories(events)
    actions: list[Action] = []
    for own in EVENTS:
        actions.append(partial(_with_newcomers, own, attributes, known) if attributes else own)
        actions += (partial(_act, each, known) for each in events if each.after == own.__name__)
    return actions


def _with_newcomers(
    action: Action, attributes: Sequence[Attribute], known: Categories, pop: Population, step: Step
) -> None:
    first_new = pop.n_people
    action(pop, step)
    if pop.n_people > first_new:
        _set_initial(pop, step, attributes, known, first_new)


def _set_initial(
    pop: Population, step: Step, attributes: Sequence[Attribute], known: Categories, first: int
) -> None:
    """Give their first values to the records from `first` on, which hold zeros."""
    for attribute in attributes:
        name, initial = attribute.name, attribute.initial
        if isinstance(initial, str):
            pop.attributes[name][first : pop.n_people] = attribute.code(initial)
        elif initial is not None:
            # The function sees everyone, so that a newborn can take after a parent.
            owner, records, changes = f"attribute {name!r}", living_records(pop), Changes()
            with _blaming(owner, step):
                people = People(pop, step, records, owner, known, changes)
                people[name] = initial(people)
                if changes.requests:
                    raise InputError("`initial` may only return values; use verbs in an event")
                new = records >= first
                pop.attributes[name][records[new]] = _checked(name, people[name][new], known)


def _act(event: Event, known: Categories, pop: Population, step: Step) -> None:
    owner, records, changes = f"event {event.name!r}", living_records(pop), Changes()
    if len(records) == 0:
        return
    with _blaming(owner, step):
        if event.action(People(pop, step, records, owner, known, changes)) is not None:
            raise InputError(
                "the action returned a value, which would be lost; "
                "assign it to people['attribute'] and return nothing"
            )
        for name, values in changes.values.items():
            pop.attributes[name][records] = _checked(name, values, known)
    for request in changes.requests:
        request(pop, step)


def _checked(name: str, values: Integers, known: Categories) -> Integers:
    wrong = values[(values < 0) | (values >= len(known[name]))]
    if len(wrong):
        raise InputError(
            f"{name!r} was given the value {wrong[0]}; "
            f"its categories are numbered from 0 to {len(known[name]) - 1}"
        )
    return values


@contextlib.contextmanager
def _blaming(owner: str, step: Step) -> Iterator[None]:
    """Name the event, the year and the user's line. The traceback stays, as the cause."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if not is_library_file(frame.filename)]
        where = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        first_line = cause.strip().partition("\n")[0]
        raise InputError(f"{owner}, in {step.rates.year}{where}: {first_line}") from error
