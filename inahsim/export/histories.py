"""Histories as files for R, Stata and Python."""

import io
import re
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.disk.saving import save_new
from inahsim.errors import InputError
from inahsim.results import Results, open_results
from inahsim.store.csv_tables import to_csv

_SUFFIXES: Final = {"csv": ".csv", "parquet": ".parquet", "stata": ".dta"}
_LONGEST_IN_STATA: Final = 32


def write_histories(
    results: Results | str | Path,
    out: str | Path,
    *,
    format: str = "csv",
    case: str | None = None,
    seed: int = 1,
    relatives: bool = False,
    overwrite: bool = False,
) -> list[Path]:
    """Write one replicate's `panel`, and `spells_NAME` for each process, into a folder.

    `format` is csv, parquet or stata. `relatives` adds the sample's spouses, parents and children
    to the panel. No file is written if any would replace a different one, unless `overwrite`.
    """
    if format not in _SUFFIXES:
        raise InputError(f"{format!r} is not a format for histories; choose csv, parquet or stata")
    out = Path(out).expanduser()
    if out.suffix.lower() in _SUFFIXES.values() and not out.is_dir():
        raise InputError(f"{out} names a file; give --out a folder for the panel and the spells")
    opened = results if isinstance(results, Results) else open_results(results)
    histories = opened.histories(case, seed)
    frames = {"panel": histories.panel(relatives=relatives)}
    frames |= {f"spells_{name}": histories.spells(name) for name in histories.processes}
    files = {out / (name + _SUFFIXES[format]): _content(f, format) for name, f in frames.items()}
    return save_new(files, overwrite=overwrite)


def _content(frame: pd.DataFrame, format: str) -> bytes:
    if format == "csv":
        text = to_csv(frame.astype(dict.fromkeys(frame.select_dtypes("category"), "string")))
        return text.encode("ascii" if text.isascii() else "utf-8-sig")
    file = io.BytesIO()
    if format == "parquet":
        frame.to_parquet(file, index=False)
    else:
        # Stata has no whole numbers as long as an id, and a double holds one exactly.
        plain = frame.astype(dict.fromkeys(frame.select_dtypes("number"), "float64"))
        short = plain.rename(columns=lambda n: re.sub("^attribute_", "a_", n)[:_LONGEST_IN_STATA])
        # A fixed date makes the same histories the same bytes.
        short.to_stata(file, write_index=False, version=118, time_stamp=pd.Timestamp(0))
    return file.getvalue()
