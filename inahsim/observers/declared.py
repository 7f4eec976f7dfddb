"""Counts the declared tables in each table year."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from inahsim.codes import AGE_LIMIT
from inahsim.counting.children import Children
from inahsim.counting.recorder import Counts
from inahsim.observers import sorting
from inahsim.observers.events import Year
from inahsim.observers.traits import Rows, Traits, Values
from inahsim.population.arrays import Population
from inahsim.tables.declared.table import LEFT_OUT, Sorting, Table
from inahsim.tables.declared.vocabulary import COUNTED
from inahsim.tables.layout import Layout


class DeclaredTables:
    def __init__(self, layout: Layout, children: Children) -> None:
        self._years, self._states = layout.table_years, layout.care_states
        self._children = children
        # Two tables that differ only in name or title share their counts.
        self._tables = {table.counts_name: table for table in layout.extras.declared.values()}
        self._of_events = [each for each in self._tables.values() if COUNTED[each.count].is_event]
        self._year: Year | None = None

    def start(self, pop: Population, counts: Counts) -> None:
        for name, table in self._tables.items():
            counts[name] = np.zeros((len(self._years), *table.shape), np.int64)
        self.after_step(pop, counts)

    def before_step(self, pop: Population) -> None:
        if self._of_events and pop.year + 1 in self._years:
            paths = {each.path for table in self._of_events for each in table.sortings}
            events = {table.count for table in self._of_events}
            self._year = Year(Traits(pop, self._states, self._children), paths, events)

    def after_step(self, pop: Population, counts: Counts) -> None:
        if pop.year not in self._years:
            return
        traits, year, self._year = Traits(pop, self._states, self._children), self._year, None
        for name, table in self._tables.items():
            now, counted = counts[name][self._years.index(pop.year)], COUNTED[table.count]
            if not counted.is_event:
                rest, rows = _stock(table, traits)
                sorting.count(rest, _reader(pop, table, traits.values), rows, now)
            elif year is not None:
                # Nothing is known of an immigrant a year before.
                source = traits if table.count == "arrivals" else year
                read = _reader(pop, table, source.values)
                sorting.count(table, read, year.having(table.count, traits), now)
                if counted.has_rate:
                    _, cells = sorting.sort(table, read, year.at_risk(table.count))
                    now[..., 1] += sorting.add_up(table, cells)


def _stock(table: Table, traits: Traits) -> tuple[Table, Rows]:
    """Most tables are of some ages only, and a scan finds those sooner than the filter would.

    Returns the table with what is left of its filter, and the records to try.
    """
    ages = range(AGE_LIMIT + 1)
    for each in table.where:
        if each.path == "age" and not each.of_husband:
            wanted = np.flatnonzero(np.array(each.classes[2:]) != LEFT_OUT)
            ages = range(wanted[0], wanted[-1] + 1)
            if len(wanted) == len(ages):
                table = replace(table, where=tuple(s for s in table.where if s is not each))
                break
    return table, traits.people(ages, table.count)


def _reader(pop: Population, table: Table, values: Callable[[str, Rows], Values]) -> sorting.Read:
    def read(trait: Sorting, rows: Rows) -> Values:
        if table.count == "couples":  # The rows are the wives.
            rows = pop.spouse.take(rows).astype(np.intp) if trait.of_husband else rows
        elif COUNTED[table.count].unit == "couples":
            rows = (pop.husband if trait.of_husband else pop.wife)[rows].astype(np.intp)
        return values(trait.path, rows)

    return read
