"""Fit all tables of a folder of statistics, and write them as a rate set."""

import re
from pathlib import Path

import pandas as pd

from inahsim.disk.saving import save_new
from inahsim.errors import InputError
from inahsim.rates.fitting.statistics import Statistics
from inahsim.rates.own_tables import warn
from inahsim.rates.parameters import Parameters
from inahsim.rates.rate_set import RateSet
from inahsim.rates.stored import read_document

_DEFAULT_SET = "japan"
# A row of a Markdown table whose first cell names files and whose second gives their source.
_SOURCE_ROW = re.compile(r"^\|([^|]*)\|([^|]*)\|", re.MULTILINE)


def fit_rates(statistics: str | Path, out: str | Path, *, overwrite: bool = False) -> pd.DataFrame:
    """Fit a rate set to the tables in the folder `statistics` and write it to the folder `out`.

    Tables that the folder lacks are taken from the shipped set, with a warning. Returns the fit
    errors and headline figures: `table, name, year, sex, measure, value`.
    """
    folder, out = Path(statistics), Path(out)
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder; name the one that holds the statistics")
    fitted = fit_tables(folder)
    if not any(fitted.values()):
        raise InputError(
            f"{folder}: holds none of the tables that can be fitted, such as life_tables.csv or "
            "fertility.csv; see `inahsim fit-rates --help`"
        )
    texts = {
        out / f"{table}.toml": (file or _shipped(table)).to_toml() for table, file in fitted.items()
    }
    save_new({path: text.encode() for path, text in texts.items()}, overwrite=overwrite)
    if missing := [table for table, file in fitted.items() if file is None]:
        warn(f"{folder}: has no statistics of {', '.join(missing)}, so Japan's are used")
    return _report({table: file for table, file in fitted.items() if file})


def fit_tables(folder: Path) -> dict[str, Parameters | None]:
    statistics, credits = Statistics(folder), _credits(folder)
    fitted = {}
    for table, fit in statistics.fitters().items():
        statistics.used.clear()
        file = fit()
        sources = tuple(credits.get(name, name) for name in dict.fromkeys(statistics.used))
        fitted[table] = file and file.model_copy(update={"sources": sources})
    return fitted


def _shipped(table: str) -> Parameters:
    return read_document(RateSet(_DEFAULT_SET).path(table), Parameters)


def _credits(folder: Path) -> dict[str, str]:
    """Each file's source, from a table in the folder's README if there is one."""
    readme = folder / "README.md"
    text = readme.read_text("utf-8", "replace") if readme.is_file() else ""
    return {
        name: f"{name}: {source.strip()}"
        for files, source in _SOURCE_ROW.findall(text)
        for name in re.findall(r"[\w.-]+\.csv", files)
    }


def _report(fitted: dict[str, Parameters]) -> pd.DataFrame:
    rows = [
        (table, entry.name, entry.year, entry.sex, measure, value)
        for table, file in fitted.items()
        for entry in file.entry
        for measure, value in entry.fit.items()
    ]
    return pd.DataFrame(rows, columns=["table", "name", "year", "sex", "measure", "value"])
