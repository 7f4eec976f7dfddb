"""How near calibration brings each band to a known table, by where the stocks' top band starts."""

import warnings

import numpy as np
import pandas as pd

from inahsim import care
from inahsim.care.common.table import CareTable
from inahsim.care.made_up import true_intensities, true_table
from inahsim.care.made_up.nation import made_up_nation, slow_wave

TOWN = true_table(true_intensities())
# The nation's intensities over the town's: first certifications, deaths from none, other deaths.
TRUTHS = {
    "onset 0.7": (0.7, 1, 1),
    "onset 1.3": (1.3, 1, 1),
    "onset 0.8, all deaths 0.85": (0.8, 0.85, 0.85),
    "the same": (1, 1, 1),
}


def truth_of(onset, deaths, deaths_in_care):
    rates = true_intensities()
    rates[:, :, 0, :-1] *= onset
    rates[:, :, 0, -1] *= deaths
    rates[:, :, 1:, -1] *= deaths_in_care
    return true_table(rates)


def baby_boom(year):
    """Two lean cohorts, then three that are half as large again as the rest."""
    return {2010: 0.75, 2011: 0.8, 2012: 1.45, 2013: 1.5, 2014: 1.5, 2015: 1.2}.get(year, 1.0)


def distances(truth, open_age, with_life_table=True, cohorts=slow_wave, **options):
    """The largest error in a cell of each [sex, band], before and after."""
    nation = made_up_nation(truth, open_age, cohorts)
    life_table = nation["life_table"] if with_life_table else None
    result = care.calibrate(TOWN.frame(), nation["stocks"], life_table=life_table, **options)
    tables = TOWN, CareTable.of(result.table)
    return [np.abs(table.moves - truth.moves).max(axis=(2, 3)) for table in tables]


def main() -> None:
    print("The largest error in a cell, in thousandths, in the worse sex; the bands, of 14, that")
    print("calibration left further from the truth; and whether it scaled by kind.")
    # A fixed penalty spares the cross-validation's time.
    harder = {
        "90+, baby boom": {"open_age": 90, "cohorts": baby_boom, "penalty": 1e-5},
        "90+, no life table": {"open_age": 90, "with_life_table": False, "penalty": 1e-5},
    }
    ways = {f"{age}+": {"open_age": age} for age in (85, 90, 95)} | harder
    for name, factors in TRUTHS.items():
        rows = {}
        for label, way in ways.items():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                before, after = distances(truth_of(*factors), **way)
            scaled = any("was scaled" in str(each.message) for each in caught)
            rows["before"] = [*1000 * before.max(axis=0), 0, 0]
            rows[label] = [*1000 * after.max(axis=0), np.sum(after > before + 1e-9), int(scaled)]
        table = pd.DataFrame(rows, index=[*TOWN.bands.labels, "further", "by kind"]).T
        print(f"\n{name}\n{table.round(1).to_string()}", flush=True)


if __name__ == "__main__":
    main()
