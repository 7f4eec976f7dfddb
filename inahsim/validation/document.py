"""A comparison as a Markdown page."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from inahsim.export.formats.markdown import escape
from inahsim.export.sheet import rounded
from inahsim.results import Results
from inahsim.validation import realised
from inahsim.validation.reference import ReferenceSet
from inahsim.validation.summary import MISS, NOT_RUN, PASS, lacking, misses, tally

_LEGEND = (
    "A cell reads ours / reference (gap). ✓ is within its bound and **bold** with ✗ is a miss; "
    "other cells have no bound. † marks a fitting target."
)
_Cell = Mapping[Any, Any]


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _bound(cell: _Cell) -> str:
    if not math.isnan(cell["bound_percent"]):
        return f"±{cell['bound_percent']:g}%"
    return "" if math.isnan(cell["bound"]) else f"±{cell['bound']:.3g}"


def _cell(cell: _Cell, decimals: int) -> str:
    ours, reference, gap = (rounded(cell[key], decimals) for key in ("ours", "reference", "gap"))
    text = f"{ours} / {reference} ({gap:+}){'†' * (cell['role'] == 'target')}"
    if not math.isnan(cell["paper"]):
        text += f"; paper {rounded(cell['paper'], decimals)}"
    return {PASS: f"{text} ✓", MISS: f"**{text}** ✗"}.get(cell["verdict"], text)


def _grid(cells: pd.DataFrame, decimals: Mapping[str, int], every_case: bool) -> str:
    """Keys down and items across, with the bounds in a last row."""
    keys = ["case"] * every_case + ["year"] + ["group"] * bool(cells["group"].ne("").any())
    rows: dict[tuple[str, ...], dict[str, str]] = {}
    bounds: dict[str, dict[str, None]] = {item: {} for item in cells["item"]}
    for cell in cells.to_dict("records"):
        place = tuple(escape(cell[key] or "all") for key in keys)
        rows.setdefault(place, {})[cell["item"]] = _cell(cell, decimals[cell["item"]])
        bounds[cell["item"]][_bound(cell)] = None
    lines = [[*place, *(row.get(item, "") for item in bounds)] for place, row in rows.items()]
    if cells["bound"].notna().any():
        stub = ["bound", *[""] * (len(keys) - 1)]
        lines.append(stub + [", ".join(filter(None, texts)) for texts in bounds.values()])
    return _table([*keys, *bounds], lines)


def _overview(cells: pd.DataFrame, titles: Mapping[str, str]) -> str:
    rows = [
        [
            titles[str(name)],
            ", ".join(own["role"].unique()),
            len(own),
            (own["verdict"] == PASS).sum(),
            (own["verdict"] == MISS).sum(),
            f"{(own['gap'].abs() / own['bound']).max():.2f}" * bool(own["bound"].notna().any()),
        ]
        for name, own in cells.groupby("check", sort=False)
    ]
    return _table(["Check", "Role", "Cells", "Pass", "Miss", "Worst gap ÷ bound"], rows)


def _misses(cells: pd.DataFrame) -> list[str]:
    keys = ["check", "case", "year", "group", "item", "role"]
    rows = [
        [
            *(escape(cell[key]) for key in keys),
            *(f"{cell[key]:.4g}" for key in ("ours", "reference")),
            f"{cell['gap']:+.3g}",
            _bound(cell),
        ]
        for cell in misses(cells)
    ]
    headers = [*keys, "ours", "reference", "gap", "bound"]
    return ["### Misses", _table(headers, rows)] if rows else []


def document(cells: pd.DataFrame, results: Results, references: ReferenceSet) -> str:
    about = {check.name: (check.title, check.source, check.decimals) for check in references.checks}
    about[realised.NAME] = (realised.TITLE, realised.SOURCE, realised.DECIMALS)
    compared = cells[cells["verdict"] != NOT_RUN]
    first = cells["case"].iloc[0]
    seeds = len(results.seeds[first])
    facts = [
        f"inahsim {results.version}; {results.persons(first):,} people; "
        f"{'one seed' if seeds == 1 else f'mean of {seeds} seeds'}; case {first} unless named.",
        f"{tally(cells).capitalize()}.",
        lacking(cells),
        *cells.attrs["caveats"],
    ]
    blocks = [
        f"## {escape(results.run_name)} against {references.title}",
        escape(" ".join(filter(None, facts))),
        _overview(compared, {name: title for name, (title, _, _) in about.items()}),
        *_misses(cells),
        _LEGEND,
    ]
    finer = {item: n for check in references.checks for item, n in check.item_decimals.items()}
    for name, own in compared.groupby("check", sort=False):
        title, source, decimals = about[str(name)]
        places = dict.fromkeys(own["item"], decimals) | finer
        every_case = bool(own["case"].ne(first).any())
        blocks += [f"### {title}", f"Reference: {source}.", _grid(own, places, every_case)]
    return "".join(f"{block}\n\n" for block in blocks)
