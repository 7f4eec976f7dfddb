"""How a user declares an attribute and an event."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final

from numpy.typing import ArrayLike

from inahsim.compiled.watching import is_compiled
from inahsim.engine.custom.digest import digest_of
from inahsim.engine.custom.people import People
from inahsim.errors import InputError
from inahsim.events.order import EVENTS

# The model's own events, in the order of the year.
PLACES: Final = tuple(event.__name__ for event in EVENTS)
# A category is stored in one byte.
MOST_CATEGORIES: Final = 256
# An attribute's name goes into the names of files.
_LONGEST_NAME: Final = 40


@dataclass(frozen=True)
class Attribute:
    """Something that each person has, tabulated by sex and age as `attribute_NAME`.

    Args:
        name: Letters, digits and underscores.
        categories: Their names. A person's value is a position in this list.
        initial: What people have in the base year, at birth and on arrival from abroad: a
            category's name, or a function of `People` that returns a value for each of them.
            By default the first category.
    """

    name: str
    categories: Sequence[str]
    initial: str | Callable[[People], ArrayLike] | None = None

    def __post_init__(self) -> None:
        name: object = self.name
        if not (isinstance(name, str) and name.isidentifier() and len(name) <= _LONGEST_NAME):
            raise InputError(
                f"{name!r} cannot name an attribute; use up to {_LONGEST_NAME} letters, digits "
                "and underscores, starting with a letter"
            )
        whose = f"attribute {name!r}"
        names = _in_order(self.categories, str, f"{whose}: categories must be a list of names")
        if not 2 <= len(names) <= MOST_CATEGORIES:
            raise InputError(f"{whose}: give 2 to {MOST_CATEGORIES} categories, not {len(names)}")
        if len(set(names)) < len(names) or not all(each.strip() for each in names):
            raise InputError(f"{whose}: give each category a name of its own")
        object.__setattr__(self, "categories", names)
        if isinstance(self.initial, str):
            self.code(self.initial)
        elif self.initial is not None:
            _check_function(self.initial, f"{whose}: initial, unless it names a category,")

    def code(self, category: str) -> int:
        """The value that stands for a category."""
        if category not in self.categories:
            raise InputError(
                f"attribute {self.name!r} has no category {category!r}; "
                f"choose from {', '.join(self.categories)}"
            )
        return self.categories.index(category)


@dataclass(frozen=True)
class Event:
    """Something that happens every year, for `inahsim.run(..., events=[...])`.

    Args:
        name: It keys the event's random numbers, and appears in messages.
        action: A function that is given the `People` of one block, and returns nothing.
        attributes: The attributes that the event brings into the run.
        after: The model's event that it follows: marriage, birth, death, divorce, old_age,
            leaving_home, leaving_relatives, living_apart, group_living or migration, which ends
            the year but for regional_moves and tie.
    """

    name: str
    action: Callable[[People], object]
    attributes: Sequence[Attribute] = ()
    after: str = "migration"

    def __post_init__(self) -> None:
        name: object = self.name
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"{name!r} cannot name an event; give one line of text")
        whose = f"event {name!r}"
        _check_function(self.action, f"{whose}: the action")
        complaint = f"{whose}: attributes must be a list of inahsim.Attribute"
        object.__setattr__(self, "attributes", _in_order(self.attributes, Attribute, complaint))
        if self.after not in PLACES:
            raise InputError(
                f"{whose}: after={self.after!r} is no event of the model; "
                f"choose from {', '.join(PLACES)}"
            )

    @property
    def digest(self) -> str:
        """A hash of the event's code and of the values that the code uses, as they are now."""
        attributes = [(each.name, each.categories) for each in self.attributes]
        initials = [each.initial for each in self.attributes]
        return digest_of(self.name, self.after, attributes, self.action, *initials)


def attributes_of(events: Sequence[Event]) -> dict[str, Attribute]:
    """The events' attributes by name. Refuses events that cannot share a run."""
    events = _in_order(events, Event, "events must be a list of inahsim.Event")
    names = [event.name for event in events]
    found: dict[str, Attribute] = {}
    for event in events:
        if names.count(event.name) > 1:
            raise InputError(f"two events are named {event.name!r}; rename one")
        for attribute in event.attributes:
            # Some file systems would take the tables of `work` and `Work` for one file.
            if found.setdefault(attribute.name.casefold(), attribute) != attribute:
                raise InputError(
                    f"event {event.name!r}: the attribute {attribute.name!r} is defined twice, "
                    "differently; give the events the same Attribute, or rename one"
                )
    return {attribute.name: attribute for attribute in found.values()}


def categories(events: Sequence[Event]) -> dict[str, tuple[str, ...]]:
    """The categories of each of the events' attributes. Refuses events that cannot share a run."""
    return {name: tuple(each.categories) for name, each in attributes_of(events).items()}


def _in_order(values: object, kind: type, complaint: str) -> tuple[Any, ...]:
    # A set's order differs between processes, and a text would be taken letter by letter.
    if isinstance(values, Iterable) and not isinstance(values, str | set | frozenset | Mapping):
        listed = tuple(values)
        if all(isinstance(each, kind) for each in listed):
            return listed
    raise InputError(complaint)


def _check_function(function: object, whose: str) -> None:
    if is_compiled(function):
        raise InputError(
            f"{whose} cannot itself be compiled; write a plain function that passes "
            "the arrays of `people` to the compiled one"
        )
    if not callable(function):
        raise InputError(f"{whose} must be a function that takes `people`")
