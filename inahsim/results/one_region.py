"""One region's tables under the plain names, cut from the tables by region."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from inahsim.results.derived import Cubes, Derived
from inahsim.results.regions import BY_REGION, REGION
from inahsim.store.summaries import INDICATORS, Summary
from inahsim.tables import Cube
from inahsim.tables.catalogue import TABLES, Entry, describe
from inahsim.tables.cube import make_cube
from inahsim.tables.declared.cells import SIMULATED
from inahsim.tables.declared.table import Table
from inahsim.tables.groups import percent
from inahsim.tables.layout import Layout
from inahsim.tables.summary import SOURCES


def tables_of(region: str, stored: Mapping[str, Summary], layout: Layout) -> dict[str, Derived]:
    """No table is among them that cannot be had for this region alone."""
    shipped, declared = {}, {}
    for name, summary in stored.items():
        if region not in summary.axes.get(REGION, ()):
            continue
        whole = describe(name, layout)
        entry = replace(whole, dimensions=tuple(d for d in whole.dimensions if d != REGION))
        if (own := whole.declared) is None:
            cut = partial(_cut, region, name)
            shipped[name.removesuffix(BY_REGION)] = Derived(entry, (name,), cut)
        elif own.by[REGION].path == REGION:
            by = {key: sorting for key, sorting in own.by.items() if key != REGION}
            narrow = replace(own, by=by, within=tuple(key for key in own.within if key in by))
            picks = REGION in own.within
            make = (
                partial(_cut, region, name) if picks else partial(_declared, region, name, narrow)
            )
            declared[name] = Derived(replace(entry, declared=narrow), (name,), make, picks)
    return {**shipped, INDICATORS: _summary(region, stored), **declared} if shipped else {}


def _cut(region: str, name: str, tables: Cubes) -> Cube:
    axes = {axis: labels for axis, labels in tables[name].axes.items() if axis != REGION}
    return Cube(axes, tables[name].pick(region=region))


def _declared(region: str, name: str, table: Table, tables: Cubes) -> Cube:
    """With percentages of the region's total, where they were of the nation's."""
    cube = _cut(region, name, tables)
    records = cube.pick(item=SIMULATED)
    whole = (slice(None if key in table.within else 1) for key in table.by)
    values = cube.values.copy()
    shares = percent(records, records[(slice(None), *whole)])
    values[..., cube.axes["item"].index("percent")] = shares
    return Cube(cube.axes, values)


def _summary(region: str, stored: Mapping[str, Summary]) -> Derived:
    sources = {key: each for key, each in SOURCES.items() if each[0] + BY_REGION in stored}
    years = stored[INDICATORS].axes["year"]

    def make(tables: Cubes) -> Cube:
        items = {}
        for indicator, (table, item, labels) in sources.items():
            cube = tables[table + BY_REGION]
            rows = np.isin(cube.axes["year"], years)
            items[indicator] = cube.pick(region=region, item=item, **labels)[rows]
        return make_cube(years, {}, items)

    entry = Entry((), {key: TABLES[INDICATORS].unit(key) for key in sources})
    names = dict.fromkeys(table + BY_REGION for table, _, _ in sources.values())
    return Derived(entry, tuple(names), make)
