"""Where a draw differs from a seed: in its inputs, its rates, and what is stored of it."""

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from inahsim.rates.schedule import Schedule, make_schedule
from inahsim.rates.step import Floats
from inahsim.settings import Settings
from inahsim.settings.uncertainty import PREFIX
from inahsim.store import kinds
from inahsim.store.counts import Counts
from inahsim.store.draws import DRAWN, SOURCES, pack_draw
from inahsim.store.metadata import Inputs
from inahsim.tables import Cube, Layout, make_layout, tabulate

if TYPE_CHECKING:
    from inahsim.uncertainty.draws import Draws


def draws_of(kind: str, settings: Settings, schedule: Schedule) -> "Draws | None":
    if kind == kinds.RESULTS:
        return None
    from inahsim.uncertainty.draws import make_draws  # a run does without its libraries

    return make_draws(settings, schedule, sobol=kind == kinds.SENSITIVITY)


def with_draws(inputs: Inputs, draws: "Draws | None") -> Inputs:
    """[uncertainty] is an input of draws, and none of a run's seeds."""
    if draws is None:
        settings = {
            key: each for key, each in inputs.settings.items() if not key.startswith(PREFIX)
        }
        return dataclasses.replace(inputs, settings=settings)
    # A draw keeps no counts, so a table can be added only by simulating every draw again.
    outputs = draws.settings.flat(outputs=True)
    resolved: dict[str, Any] = {
        **{
            key: each
            for key, each in outputs.items()
            if key != "histories" and key not in inputs.settings
        },
        f"{PREFIX}observed_until": draws.centre.observed_until,
        SOURCES: list(draws.sources),
    }
    return dataclasses.replace(
        inputs, settings=inputs.settings | resolved, sources=inputs.sources | draws.digests()
    )


@dataclasses.dataclass(frozen=True)
class Drawn:
    schedule: Schedule
    layout: Layout
    seed: int
    inputs: Mapping[str, Floats]

    def packed(self, counts: Counts) -> bytes:
        tables = tabulate(counts, self.layout)
        if self.inputs:
            axes = {"year": self.layout.years, "item": tuple(self.inputs)}
            tables[DRAWN] = Cube(axes, np.column_stack(list(self.inputs.values())))
        return pack_draw(counts, tables, sorted(self.layout.extras.counts_names))


def drawn(draws: "Draws", central: Layout, replicate: int) -> Drawn:
    draw = draws.draw(replicate, central.people)
    schedule = make_schedule(draw.settings)
    totals = central.people, central.households
    layout = make_layout(draw.settings, schedule, *totals, central.attributes)
    return Drawn(schedule, layout, draw.seed, draw.inputs)
