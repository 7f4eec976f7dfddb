"""The few lines that the command prints when a run ends."""

import os
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.results.opening import Results
from inahsim.store import archive, kinds, paths

# Item of the summary table: its heading and decimals.
_HEADLINES: Final = {
    "population_m": ("people (m)", 1),
    "households_m": ("households (m)", 1),
    "pct_65": ("65+ (%)", 1),
    "pct_65_institution": ("65+ in institutions (%)", 1),
}
_MOST_CASES: Final = 12


def describe(results: Results, out: Path) -> str:
    """Headline figures, and where the files are. `out` is the folder as the user wrote it."""
    counts = sorted({len(seeds) for seeds in results.seeds.values()})
    count = " to ".join(map(str, sorted({counts[0], counts[-1]})))
    if results.kind == kinds.FORECAST:
        seeds = f"medians of {count} draws, with 80% forecast intervals"
    else:
        seeds = "one seed, so no intervals" if counts == [1] else f"means of {count} seeds"
    lines = [f"{results.title or results.run_name} ({seeds})", "", _headlines(results)]
    if len(results.cases) > _MOST_CASES:
        lines.append(f"and {len(results.cases) - _MOST_CASES} more cases")
    return "\n".join([*lines, "", *places(results, out)])


def places(results: Results, out: Path) -> list[str]:
    names = {
        "Report": paths.REPORT,
        "Tables": kinds.TABLE_FOLDERS[results.kind] + os.sep,
        "Snapshots": paths.SNAPSHOTS + os.sep,
        "Histories": paths.HISTORIES + os.sep,
        "All counts" if results.kind == kinds.RESULTS else "All draws": archive.FILE_NAME,
    }
    return [
        f"{what + ':':<12}{out / name}{os.sep * name.endswith(os.sep)}"
        for what, name in names.items()
        if (results.folder / name).exists()
    ]


def _headlines(results: Results) -> str:
    table = results.estimates("summary").set_index(["case", "year", "item"])
    means = table["mean"]

    def shown(cell: tuple[str, int, str], decimals: int) -> str:
        mean, low, high = (f"{table[name][cell]:.{decimals}f}" for name in ("mean", "low", "high"))
        is_interval = results.kind == kinds.FORECAST and low != high
        return (f"{mean} ({low}-{high})" if is_interval else mean).replace("nan", "-")

    rows = []
    for number, case in enumerate(results.cases[:_MOST_CASES]):
        years = means[case].index.unique("year")
        for year in dict.fromkeys([years[-1]] if number else [years[0], years[-1]]):
            figures = {
                heading: shown((case, year, item), decimals)
                for item, (heading, decimals) in _HEADLINES.items()
            }
            rows.append({"case": case, "year": year, **figures})
    with pd.option_context("display.unicode.east_asian_width", True):
        widths = [len(heading) + 1 for heading in rows[0]]
        return pd.DataFrame(rows).to_string(index=False, col_space=widths)
