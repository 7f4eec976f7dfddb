"""Output folders made from random counts, for shapes that real runs reach only slowly."""

import pandas as pd

from inahsim.experiment import open_results
from inahsim.results.moments import joined, summarise
from inahsim.settings import load_run
from inahsim.store.folder import Folder
from inahsim.store.metadata import CaseRecord, Inputs, RunRecord
from inahsim.store.replicate import pack
from inahsim.tables import tabulate
from inahsim.tables.layout import CostBasis
from inahsim.version import __version__
from tests.tables.counts import FLAT, layout_of, random_counts

LONG_NAME = "a_very_long_case_name_with_low_fertility_and_high_coresidence_and_no_migration_at_all"
ODD_NAMES = ("=1+1", "<b>x</b>", "50%_a&b", "高位", "$x$", "_a", "{0}", "alone", LONG_NAME)
START = pd.DataFrame(
    [["age", "0-14", 13.1, 31.0, 14.0, 13.2], ["household", "one_person", 32.9, 14.0, 33.0, 32.8]],
    columns=["group", "item", "target", "step_1", "step_2", "step_3"],
)


def made_up_run(path, cases, *, seeds=1, until=2020, every=5, costs=True, extinct_from=None):
    years = range(2010, until + 1)
    table_years = tuple(sorted({*years[::every], until}))
    totals = (37.4, 20.7, 7.56, 7.36) if costs else (None,) * 4
    layout = layout_of(
        years, table_years=table_years, people=128e6, costs=CostBasis(FLAT, FLAT, *totals)
    )
    standard = load_run("fukawa-2012").cases["standard"].flat()
    path.mkdir(parents=True, exist_ok=True)
    folder = Folder(path)
    for i, case in enumerate(cases):
        tfr = round(1.4 + i / 10, 1)
        inputs = Inputs(__version__, standard | {"fertility.tfr": tfr}, {}, [], "")
        implied = pd.DataFrame({"year": years, "tfr": tfr, "e0_male": 80.0, "e0_female": 86.0})
        record = CaseRecord(case, folder.new_key(case), inputs, layout.to_json(), START, implied)
        folder.add_case(record, {})
        for seed in range(1, seeds + 1):
            counts = random_counts(layout, 100 * i + seed)
            counts["arrivals"][:] = counts["departures"][:] = 0
            for values in counts.values() if extinct_from else ():
                own = years if len(values) == len(years) else table_years
                values[[year >= extinct_from for year in own]] = 0
            folder.add_replicate(case, seed, pack(counts, joined(tabulate(counts, layout))))
    command = "inahsim run trial.toml --out results --cases all"
    folder.gather(RunRecord("trial", "A <i>trial</i>", command, __version__, {}), cases, summarise)
    return open_results(path)
