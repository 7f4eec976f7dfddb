"""Who had which event in a step, from the population before it and after it."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.observers.traits import Rows, Traits, Values
from inahsim.population.arrays import INSTITUTION, NOBODY
from inahsim.tables.declared.table import UNKNOWN
from inahsim.tables.declared.vocabulary import AT_BIRTH


class Year:
    """Made before a step, and asked after it. Records keep their numbers in between."""

    def __init__(self, before: Traits, paths: Iterable[str], events: Iterable[str]) -> None:
        self._pop = pop = before.pop
        self._people, self._couples = pop.n_people, pop.n_couples
        self._at_risk = {event: _at_risk(event, before) for event in events}
        self._values = {}
        for path in paths:
            values = before.values(path, before.living).astype(np.int16)
            if path.rpartition(".")[2] in ("age", "years_married"):
                values += values >= 0  # as at the end of the step, like every age at an event
            self._values[path] = np.empty(pop.n_people, np.int16)
            self._values[path][before.living] = values

    def values(self, path: str, rows: Rows) -> Values:
        """The traits of a year before."""
        values, born = self._values[path].take(rows, mode="clip"), rows >= self._people
        if path in ("sex", "region"):
            values[born] = self._pop.arrays[path][rows[born]]
        else:
            values[born] = self._pop.year if path == "birth_year" else AT_BIRTH.get(path, UNKNOWN)
        return values

    def at_risk(self, event: str) -> Rows:
        if event in ("deaths", "departures"):
            return np.concatenate([self._at_risk[event], self._newborns])
        return self._at_risk[event]

    def having(self, event: str, after: Traits) -> Rows:
        """The people who had an event, or the couples."""
        pop, rows = self._pop, self.at_risk(event)
        match event:
            case "births":
                return pop.mother[self._newborns].astype(np.intp)
            case "arrivals":
                return np.setdiff1d(np.arange(self._people, pop.n_people), self._newborns)
            case "marriages":
                return self._weddings
            case "divorces":
                rows = np.concatenate([rows, self._weddings])
                # One of the two may have left the country since.
                parted = pop.marital[[pop.husband[rows], pop.wife[rows]]] == codes.DIVORCED
                had = parted.any(axis=0)
            case "deaths" | "departures":
                had = pop.age.take(rows) == (codes.DEAD if event == "deaths" else codes.ABROAD)
            case "widowings":
                had = pop.marital.take(rows) == codes.WIDOWED
            case "care_onsets":
                had = (after.values("needs_care", rows) > 0) & (pop.age[rows] <= codes.AGE_LIMIT)
            case _:
                had = pop.household.take(rows) == INSTITUTION
        return np.asarray(rows[had])

    @cached_property
    def _newborns(self) -> Rows:
        new = np.arange(self._people, self._pop.n_people)
        return new[self._were_here(self._pop.mother[new])]

    @cached_property
    def _weddings(self) -> Rows:
        new = np.arange(self._couples, self._pop.n_couples)
        return new[self._were_here(self._pop.wife[new]) & self._were_here(self._pop.husband[new])]

    def _were_here(self, people: Values) -> NDArray[np.bool_]:
        return np.asarray((people != NOBODY) & (people < self._people))


def _at_risk(event: str, before: Traits) -> Rows:
    living = before.living
    match event:
        case "divorces":
            wives = before.people(range(codes.AGE_LIMIT + 1), "couples")
            return np.asarray(before.pop.couple[wives], np.intp)
        case "births":
            able = before.values("sex", living) == codes.FEMALE
        case "widowings":
            able = before.values("marital_status", living) == codes.MARRIED
        case "care_onsets":
            old = before.values("age", living) >= codes.OLD_AGE - 1
            able = old & (before.values("needs_care", living) == 0)
        case "institution_entries":
            able = before.values("institution", living) == 0
        case _:
            return living
    return np.asarray(living[able])
