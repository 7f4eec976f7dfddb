"""What a user's action is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inahsim.codes import ADULT_AGE, OLD_AGE
from inahsim.engine.custom.columns import Columns, Integers
from inahsim.errors import InputError
from inahsim.events import requests
from inahsim.events.step import Step
from inahsim.population.arrays import Population, Records
from inahsim.population.draws import draw_all


@dataclass
class Changes:
    """What an action has asked for. None of it takes effect until the action returns."""

    values: dict[str, Integers] = field(default_factory=dict)
    requests: list[Callable[[Population, Step], None]] = field(default_factory=list)


class People(Columns):
    """The living of one block: arrays with an entry for each, in an order that is as good as
    random. The arrays show them as they were when the action began.

    In the verbs, `who` is an array of booleans with an entry for each person, or of positions.
    """

    def __init__(
        self,
        pop: Population,
        step: Step,
        records: Records,
        owner: str,
        categories: Mapping[str, tuple[str, ...]],
        changes: Changes,
    ) -> None:
        super().__init__(pop, step, records)
        self._owner, self._categories, self._changes = owner, categories, changes

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise InputError(f"people.{name} cannot be set; use people['attribute'] or a verb")
        super().__setattr__(name, value)

    @property
    def year(self) -> int:
        """The year in which the step ends."""
        return self._step.rates.year

    @property
    def care_states(self) -> tuple[str, ...]:
        return self._step.care_states.names

    @property
    def regions(self) -> tuple[str, ...]:
        """Empty in a run without regions."""
        return self._step.regions

    @property
    def scale(self) -> float:
        """Turns a real number of people into this block's share of it, in simulated people."""
        return self._step.records_per_person

    def setting(self, name: str, default: float | None = None) -> float:
        """This year's value of the setting `custom.NAME`."""
        value = self._step.rates.custom.get(name, default)
        if value is None:
            raise InputError(f"custom.{name} is not set; give it in the run file or with `set`")
        return value

    def draw(self, name: str) -> NDArray[np.float64]:
        """A uniform number in [0, 1) for each person, fixed by the seed, the person, the year,
        the event and `name`."""
        return draw_all(self._pop.key[self._records], self.salt(name))

    def salt(self, name: str) -> int:
        """For compiled code: `draw(people.key[i], people.salt(name))` is `people.draw(name)[i]`."""
        return self._step.salt(f"{self._owner}\0{name}")

    def __getitem__(self, attribute: str) -> Integers:
        """Each person's category, as its position in the attribute's list. It may be written to."""
        if not isinstance(attribute, str) or attribute not in self._categories:
            known = ", ".join(self._categories) or "none"
            raise InputError(
                f"there is no attribute {attribute!r} (the run has {known}); list it in an event's "
                "`attributes`. The model's own arrays are read as in people.age"
            )
        values = self._changes.values
        if attribute not in values:
            values[attribute] = self._pop.attributes[attribute][self._records].astype(np.int64)
        return values[attribute]

    def __setitem__(self, attribute: str, values: ArrayLike) -> None:
        self[attribute][:] = self._for_each(values, f"the values of {attribute!r}")

    def set_care_state(self, who: ArrayLike, state: str | ArrayLike) -> None:
        """Put people aged 65 and over into a care state: a name, or an entry for each person."""
        names = self.care_states
        if isinstance(state, str):
            if state not in names:
                raise InputError(f"there is no care state {state!r}; use {', '.join(names)}")
            state = names.index(state)
        chosen = self._chosen(who, "set_care_state", OLD_AGE)
        states = self._for_each(state, "the states for set_care_state")[chosen]
        if ((states < 0) | (states >= len(names))).any():
            raise InputError(f"set_care_state: the states must be from 0 to {len(names) - 1}")
        self._ask(partial(requests.set_care_state, states=states), chosen)

    def enter_institution(self, who: ArrayLike) -> None:
        """Move people into an institution. Minors who are left alone go to kin."""
        self._ask(requests.enter_institution, self._chosen(who, "enter_institution"))

    def move_out(self, who: ArrayLike) -> None:
        """Give adults a household of their own, with the spouse and minor children who live with
        them. It also takes a person out of an institution."""
        self._ask(requests.move_out, self._chosen(who, "move_out", ADULT_AGE))

    def die(self, who: ArrayLike) -> None:
        """Deaths beyond the life table's, with the same consequences for the bereaved."""
        self._ask(requests.die, self._chosen(who, "die"))

    def _ask(self, request: Callable[..., None], chosen: NDArray[np.bool_]) -> None:
        self._changes.requests.append(partial(request, people=self._records[chosen]))

    def _chosen(self, who: ArrayLike, verb: str, youngest: int = 0) -> NDArray[np.bool_]:
        given = np.asarray(who)
        if given.dtype == np.bool_ and given.shape == (len(self),):
            chosen = given
        elif given.size == 0 or given.dtype.kind in "iu":
            if ((given < 0) | (given >= len(self))).any():
                raise InputError(
                    f"{verb}: positions must be from 0 to {len(self) - 1}; "
                    "leave out the -1 that stands for nobody"
                )
            chosen = np.zeros(len(self), np.bool_)
            chosen[given.astype(np.intp)] = True
        else:
            raise InputError(
                f"{verb}: give {len(self)} booleans, one for each person, or positions; "
                f"not {_described(given)}"
            )
        if youngest and (self.age[chosen] < youngest).any():
            raise InputError(
                f"{verb} is for people aged {youngest} and over; add & (people.age >= {youngest})"
            )
        return chosen

    def _for_each(self, values: ArrayLike, what: str) -> Integers:
        given = np.asarray(values)
        if given.dtype.kind not in "biu" or given.shape not in ((), (len(self),)):
            raise InputError(
                f"{what} must be one whole number, or {len(self)} of them, one for each person; "
                f"not {_described(given)}"
            )
        return np.broadcast_to(given.astype(np.int64), len(self))


def _described(values: NDArray[Any]) -> str:
    kind = "text" if values.dtype.kind == "U" else values.dtype.name
    return f"{kind} of shape {values.shape}"
