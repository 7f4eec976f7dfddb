"""Output folders made from random counts, which need no simulation."""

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

ODD_NAMES = ("=1+1", "<b>x</b>", "50%_a&b", "高位")
REPORT = pd.DataFrame(
    [["age", "0-14", 13.1, 31.0, 14.0, 13.2], ["household", "one_person", 32.9, 14.0, 33.0, 32.8]],
    columns=["group", "item", "target", "step_1", "step_2", "step_3"],
)


def random_run(path, cases, *, seeds=1, until=2020, every=5, name="trial", changes=(), **layout):
    years = range(2010, until + 1)
    layout = layout_of(
        years,
        table_years=tuple(years[::every]),
        people=128e6,
        costs=CostBasis(FLAT, FLAT, 37.4, 20.7, 7.56, 7.36),
        **layout,
    )
    settings = load_run("fukawa-2012", changes).cases["standard"].flat()
    inputs = Inputs(__version__, settings, {}, [], "")
    implied = pd.DataFrame({"year": years, "tfr": 1.4, "e0_male": 80.0, "e0_female": 86.0})
    path.mkdir(parents=True, exist_ok=True)
    folder = Folder(path)
    for i, case in enumerate(cases):
        key = folder.new_key(case)
        folder.add_case(CaseRecord(case, key, inputs, layout.to_json(), REPORT, implied), {})
        for seed in range(1, seeds + 1):
            counts = random_counts(layout, 100 * i + seed)
            folder.add_replicate(case, seed, pack(counts, joined(tabulate(counts, layout))))
    folder.gather(RunRecord(name, name, "", __version__, {}), cases, summarise)
    return open_results(path)
