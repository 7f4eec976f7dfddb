"""Tables that are not stored, but made from those that are."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from inahsim.store.summaries import Summary
from inahsim.tables import Cube
from inahsim.tables.catalogue import Entry

Cubes = Mapping[str, Cube]


@dataclass(frozen=True)
class Derived:
    entry: Entry
    sources: tuple[str, ...]
    make: Callable[[Cubes], Cube]  # from one replicate's sources
    # Whether it only picks cells, so that the stored summaries serve and no replicate is read.
    picks: bool = True

    def of(self, stored: Mapping[str, Summary], statistic: str = "mean") -> Cube:
        """The table made from one statistic of the sources."""
        own = ((name, stored[name]) for name in self.sources)
        return self.make({name: Cube(each.axes, getattr(each, statistic)) for name, each in own})

    def picked(self, stored: Mapping[str, Summary]) -> Summary:
        mean, sd, seeds = (self.of(stored, name) for name in ("mean", "sd", "seeds"))
        return Summary(mean.axes, mean.values, sd.values, seeds.values.astype(np.int64))
