"""The few lines that the command prints when a run ends."""

import os
from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.results.opening import Results
from inahsim.store import archive, paths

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
    if counts == [1]:
        seeds = "one seed, so no intervals"
    else:
        seeds = f"means of {' to '.join(map(str, sorted({counts[0], counts[-1]})))} seeds"
    lines = [f"{results.title or results.run_name} ({seeds})", "", _headlines(results)]
    if len(results.cases) > _MOST_CASES:
        lines.append(f"and {len(results.cases) - _MOST_CASES} more cases")
    lines.append("")
    places = {
        "Report": paths.REPORT,
        "Tables": paths.TABLES + os.sep,
        "Snapshots": paths.SNAPSHOTS + os.sep,
        "All counts": archive.FILE_NAME,
    }
    for what, name in places.items():
        if (results.folder / name).exists():
            lines.append(f"{what + ':':<12}{out / name}{os.sep * name.endswith(os.sep)}")
    return "\n".join(lines)


def _headlines(results: Results) -> str:
    means = results.table("summary").set_index(["case", "year", "item"])["mean"]
    rows = []
    for number, case in enumerate(results.cases[:_MOST_CASES]):
        years = means[case].index.unique("year")
        for year in dict.fromkeys([years[-1]] if number else [years[0], years[-1]]):
            figures = {
                heading: f"{means[case, year, item]:.{decimals}f}".replace("nan", "-")
                for item, (heading, decimals) in _HEADLINES.items()
            }
            rows.append({"case": case, "year": year, **figures})
    with pd.option_context("display.unicode.east_asian_width", True):
        widths = [len(heading) + 1 for heading in rows[0]]
        return pd.DataFrame(rows).to_string(index=False, col_space=widths)
