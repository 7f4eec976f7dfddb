"""Output folders with regions, made from random counts. Tests must not change the shared ones."""

import atexit
import dataclasses
import functools
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from inahsim import open_results, prefectures
from inahsim.codes import AGE_SLOTS
from inahsim.counting.regions import PREFIX, table_shapes, yearly_shapes
from inahsim.results.drawn import summarise_draws
from inahsim.results.moments import joined, summarise
from inahsim.settings import load_run
from inahsim.store import draws, kinds
from inahsim.store.folder import Folder
from inahsim.store.metadata import CaseRecord, Inputs, RunRecord
from inahsim.store.replicate import pack
from inahsim.tables import tabulate
from inahsim.tables.extras import make_extras
from inahsim.version import __version__
from tests.figures.runs import START
from tests.tables.counts import layout_of, random_counts

ODD = ("秋田県", "=1+1", "<b>x</b> & 50%_", "Rest of Japan")
YEARS, TABLE_YEARS, TIE_YEARS = range(2010, 2015), (2010, 2012, 2014), (2013, 2014)
DECLARED = {"old": {"where": {"age": "65+"}, "by": ["region", "sex"]}, "all_old": {"by": ["sex"]}}
_EVENTS = {
    **dict.fromkeys(("arrivals", "departures", "marriages", "divorces"), ()),
    **{"births": (AGE_SLOTS,), "deaths": (2, AGE_SLOTS), "newborns": (2,)},
}


def _counts(layout, seed):
    """The regions' people add up to the nation's, and later regions have more."""
    counts, rng = random_counts(layout, seed), np.random.default_rng(seed)
    if not (regions := len(layout.regions)):
        return counts
    yearly = yearly_shapes(regions) | {PREFIX + k: (regions, *v) for k, v in _EVENTS.items()}
    shapes = {name: (len(YEARS), *shape) for name, shape in yearly.items()}
    shapes |= {k: (len(TABLE_YEARS), *v) for k, v in table_shapes(regions, 4).items()}
    shapes |= {t.counts_name: (len(TABLE_YEARS), *t.shape) for t in layout.extras.declared.values()}
    if layout.tie_years:
        shapes["tie_deaths"] = (len(YEARS), regions, 2, len(layout.tie_ages))
        shapes["tie"] = (*shapes["tie_deaths"], 3)
    counts |= {name: rng.integers(1, 50, shape) for name, shape in shapes.items()}
    counts[PREFIX + "deaths"] %= 2
    counts[PREFIX + "people"] += 10 * np.arange(regions)[:, None, None]
    counts["people"] = np.eye(4, dtype=np.int64)[1] * counts[PREFIX + "people"].sum(1)[..., None]
    return counts


def regional_run(path, cases, *, seeds=2, kind=kinds.RESULTS, tied=False, tables=None):
    """`cases` gives the regions of each."""
    settings = load_run("fukawa-2012").cases["standard"].changed({"until": YEARS[-1]})
    flat = settings.flat() | {draws.SOURCES: ["fertility"]}
    implied = pd.DataFrame({"year": YEARS, "tfr": 1.4})
    folder = Folder(path, kind)
    for i, (case, regions) in enumerate(cases.items()):
        layout = layout_of(YEARS, table_years=TABLE_YEARS, people=8e6, regions=regions)
        if tied and regions:
            layout = dataclasses.replace(layout, tie_years=TIE_YEARS, tie_ages=(0, 15, 65))
        if tables and regions:
            asking = settings.model_copy(update={"tables": tables})
            layout = dataclasses.replace(layout, extras=make_extras(asking, "0123", {}, regions))
        inputs = Inputs(__version__, flat, {}, [], "")
        key = folder.new_key(case)
        folder.add_case(CaseRecord(case, key, inputs, layout.to_json(), START, implied), {})
        for seed in range(1, seeds + 1):
            cubes = tabulate(counts := _counts(layout, 100 * i + seed), layout)
            is_run = kind == kinds.RESULTS
            packed = pack(counts, joined(cubes)) if is_run else draws.pack_draw(counts, cubes, [])
            folder.add_replicate(case, seed, packed)
    record = RunRecord("trial", "Trial", "inahsim run trial.toml", __version__, {}, "試算")
    folder.gather(record, list(cases), summarise if kind == kinds.RESULTS else summarise_draws)
    return open_results(path)


def _folder():
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@functools.cache
def japan():
    return regional_run(_folder(), {"standard": prefectures.NAMES})


@functools.cache
def odd():
    """Tied, with awkward names and declared tables. Its last case has no regions."""
    cases = {"standard": ODD, "other": ODD, "whole": ()}
    return regional_run(_folder(), cases, tied=True, tables=DECLARED)


@functools.cache
def odd_forecast():
    return regional_run(_folder(), {"standard": ODD, "other": ODD}, seeds=5, kind=kinds.FORECAST)


def rows(frame, **labels):
    for column, label in labels.items():
        frame = frame[frame[column] == label]
    return frame.reset_index(drop=True)


def value(frame, column="mean", **labels):
    (found,) = rows(frame, **labels)[column]
    return found
