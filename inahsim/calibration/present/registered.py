"""Carries `japan-2020` through the years since its census, by the registered events."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.calibration.present.known import Known
from inahsim.calibration.present.rules import Path
from inahsim.calibration.stages import Projection
from inahsim.settings import Settings

_SETTINGS: Final = {
    "births": "fertility.tfr",
    "marriages": "marriage.trend",
    "divorces": "divorce.trend",
}
_ROUNDS: Final = 2
# At 440,000 people a year has 600 divorces, so these leave under 1% of noise.
_SEEDS: Final = range(101, 133)


def net_migration(known: Known, census_year: int) -> Path:
    """The Statistics Bureau's, else the UN's. Assumed: a year with neither is as the one before."""
    flows = _flows(known).query("nationality == 'all'").set_index("year")["net_migration"]
    un = known.table("official/un_net_migration").set_index("year")["net_migrants_thousands"]
    net = flows.combine_first(1000 * un).reindex(range(census_year + 1, known.year + 1))
    return dict(zip(net.index.tolist(), net.ffill().round(-3).tolist(), strict=True))


def _flows(known: Known) -> pd.DataFrame:
    rows = pd.read_csv(known.folder / "national/population_flows_recent.csv")
    return rows.rename(columns={"year_to_september": "year"})


def levels(known: Known, settings: Settings) -> dict[str, Path]:
    """Each year's TFR, and factors on marriage and divorce, that give the registered numbers.

    Registration counts Japanese nationals, and the model all residents. Births are raised by the
    published ratio of the two.
    """
    years = list(range(settings.base_year + 1, known.year + 1))
    wanted = known.registered().loc[years, list(_SETTINGS)] / 1000
    births = _flows(known).dropna(subset="births").set_index("nationality")["births"]
    wanted["births"] *= births["all"] / births["japanese"]
    found = pd.DataFrame(1.0, years, list(_SETTINGS)).assign(births=known.tfr())
    stage = Projection(settings := settings.changed({"until": known.year}))
    stage.prepare(settings, print)
    for _ in range(_ROUNDS):
        trial = settings.changed({key: found[event].to_dict() for event, key in _SETTINGS.items()})
        events = [stage.tables(trial, seed, 1)["events"] for seed in _SEEDS]
        for event in _SETTINGS:
            found[event] *= wanted[event] / np.mean([e.pick(item=event)[1:] for e in events], 0)
    return {
        event: dict(zip(years, found[event].round(3).tolist(), strict=True)) for event in _SETTINGS
    }
