"""Takes a table of persons through `build_population`."""

import itertools
import warnings

from inahsim import InputWarning, load_population
from inahsim.builder.initpop import build_population

_numbers = itertools.count()


def written(folder, table):
    """`table` is a DataFrame, or rows parted by spaces or line ends."""
    path = folder / f"persons-{next(_numbers)}.csv"
    text = "\n".join(table.split()) if isinstance(table, str) else table.to_csv(index=False)
    path.write_text(text, encoding="utf-8")
    return path


def from_file(path, **options):
    """The checked snapshot, and the report, with the warnings in its `attrs`."""
    out = path.with_name(f"population-{next(_numbers)}.h5")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        report = build_population("fukawa-2012", out, records=path, progress=False, **options)
    assert all(each.category is InputWarning for each in caught), caught[0]
    report.attrs["warnings"] = "\n".join(str(each.message) for each in caught)
    snapshot = load_population(out)
    snapshot.check()
    return snapshot, report


def started(folder, table, **options):
    return from_file(written(folder, table), **options)


def read_back(snapshot, **options):
    snapshot.to_csv(path := snapshot.path.with_name(f"export-{next(_numbers)}.csv"))
    return from_file(path, **options)


def links(snapshot):
    """All that a round trip keeps of each person, the dead included."""
    return snapshot.people(dead=True).drop(columns=["key", "parents_couple", "weight"])
