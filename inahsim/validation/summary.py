"""A comparison in a few lines."""

from typing import Any

import pandas as pd

PASS, MISS, NOT_RUN = "pass", "miss", "not run"
ROLES = {
    "prediction": "free predictions",
    "target": "fitting targets",
    "comparison": "comparisons",
    "input": "realised inputs",
}
_MISSES_LISTED = 8


def tally(cells: pd.DataFrame) -> str:
    """How many of the bounded cells pass, by role."""
    scored = cells[cells["verdict"].isin([PASS, MISS])]
    counts = [
        f"{(verdicts == PASS).sum()} of {len(verdicts)} {name}"
        for role, name in ROLES.items()
        if len(verdicts := scored.loc[scored["role"] == role, "verdict"])
    ]
    return f"{', '.join(counts)} are within their bounds" if counts else "no cell has a bound"


def misses(cells: pd.DataFrame) -> list[dict[Any, Any]]:
    """The cells that miss, the furthest beyond its bound first."""
    missed = cells[cells["verdict"] == MISS]
    order = (-missed["gap"].abs() / missed["bound"]).sort_values(kind="stable").index
    return missed.loc[order].to_dict("records")


def lacking(cells: pd.DataFrame) -> str:
    """Why some cells could not be compared, or nothing if all could."""
    absent = cells["verdict"] == NOT_RUN
    if not absent.any():
        return ""
    cases = sorted(set(cells.loc[absent, "case"]) - set(cells.loc[~absent, "case"]))
    years = sorted(set(cells.loc[absent & ~cells["case"].isin(cases), "year"]))
    causes = [f"the cases {', '.join(cases)} (see --cases)"] * bool(cases)
    causes += [f"{', '.join(map(str, years))} (see --until and table_years)"] * bool(years)
    return (
        f"{absent.sum()} cells are not compared: the run lacks figures for {' and '.join(causes)}."
    )


def verdict(cells: pd.DataFrame) -> str:
    """What `validate` found: the count of passes, the worst misses, and any caveat."""
    lines = [f"Against {cells.attrs.get('against', 'the reference')}: {tally(cells)}."]
    missed = misses(cells)
    for cell in missed[:_MISSES_LISTED]:
        place = " ".join(str(cell[key]) for key in ("case", "year", "group", "item") if cell[key])
        lines.append(
            f"  miss: {cell['check']}, {place}: {cell['ours']:.4g} against {cell['reference']:.4g}"
            f" (gap {cell['gap']:+.3g}, bound {cell['bound']:.3g})"
        )
    if len(missed) > _MISSES_LISTED:
        lines.append(f"  and {len(missed) - _MISSES_LISTED} more misses")
    return "\n".join(filter(None, [*lines, lacking(cells), *cells.attrs.get("caveats", [])]))
