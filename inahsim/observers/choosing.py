"""The observers that a case asks for."""

from dataclasses import dataclass

from inahsim.counting.children import Children
from inahsim.counting.recorder import Observer
from inahsim.tables.layout import Layout


@dataclass(frozen=True)
class Observers:
    """Makes a block's own. `histories` is the size of their sample, out of `people` records."""

    layout: Layout
    histories: int = 0
    people: int = 0

    def __repr__(self) -> str:
        """What a checkpoint must have been counting, to be of use."""
        return repr((sorted(self.layout.extras.counts_names), self.histories))

    def __call__(self, block: int, children: Children) -> list[Observer]:
        observers: list[Observer] = []
        if self.layout.extras.declared:
            from inahsim.observers.declared import DeclaredTables

            observers.append(DeclaredTables(self.layout, children))
        if self.layout.extras.cohort_years:
            from inahsim.observers.lives import Lives

            observers.append(Lives(self.layout, children))
        if self.histories:
            from inahsim.observers.histories import Histories

            observers.append(Histories(self.layout, children, block, self.histories, self.people))
        return observers
