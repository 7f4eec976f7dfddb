"""The two texts that a calibration writes: the rate set and the report."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import tomli_w

from inahsim.calibration.outcome import Calibration
from inahsim.calibration.parameters import is_point_of
from inahsim.export.formats.markdown import escape


def rate_set(
    found: Calibration, kept: Mapping[str, Any], title: str, record: Mapping[str, Any]
) -> str:
    """A `rates.households` layer. `kept` is the rest of the run's former set."""
    lines = [
        "# Written by `inahsim calibrate`. The report beside it has every target.",
        tomli_w.dumps({"format": 1, "title": title}),
    ]
    for key, value in found.settings.items():
        own = found.parameters[[is_point_of(name, key) for name in found.parameters["parameter"]]]
        lines += [f"# {_mark(row)}" for row in own.to_dict("records")]
        free = {p for name in own["parameter"] for p in name.partition("@")[2].split(",")}
        points = range(len(value)) if isinstance(value, tuple) else value
        if not isinstance(value, float) and {str(point) for point in points} - free:
            lines.append("# Its other points are assumed: the start, or the trend levelling off.")
        lines += [_assignment(key, value), ""]
    if kept:
        lines.append("# Not fitted here, but given by the plan or kept from the run's former set.")
        lines += [*(_assignment(key, value) for key, value in kept.items()), ""]
    lines += [
        tomli_w.dumps({"fit": record}),
        "# For forecasts: the standard deviation of each parameter's log, its bounds as multiples",
        "# of its value, and its correlations with those above it.",
        "[fit.spreads]",
        *(f"{_quoted(name)} = {inline(entry)}" for name, entry in found.spreads.items()),
    ]
    return "\n".join(lines) + "\n"


def _mark(row: Mapping[Any, Any]) -> str:
    name = row["parameter"] if row["parameter"].isprintable() else repr(row["parameter"])
    target = f"fitted, mostly to {row['fitted_to']}" if row["fitted_to"] else "fitted, to no effect"
    loose = "" if row["pinned"] else "; not pinned down"
    return f"{name}: {target} ({row['low']:g} to {row['high']:g}){loose}"


def _assignment(key: str, value: Any) -> str:
    return f"{'.'.join(map(_quoted, key.split('.')))} = {inline(value)}"


def _quoted(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def inline(value: Any) -> str:
    """On one line, as paths and curves are written in run files."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_assignment(str(k), item) for k, item in value.items())} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(inline, value))}]"
    return tomli_w.dumps({"v": "none" if value is None else value}).removeprefix("v = ").strip()


def report(found: Calibration, title: str, record: Mapping[str, Any]) -> str:
    parts = [
        f"# {escape(title)}",
        "\n".join(f"- {escape(line)}" for line in found.summary()),
        _table(pd.DataFrame([record]), "{}"),
        "## Parameters",
        "`low` and `high` are two standard deviations each way, if the tolerances are the targets' "
        "standard errors. A parameter is pinned down if the targets halve the spread of its prior.",
        _table(found.parameters, "{:g}"),
        "## Targets",
        "With `since`, the figures are changes from that year. `check` is the fitted model under "
        "two other seeds. `gap` is `fitted` less `target`, in tolerances.",
        _table(found.targets, "{:.2f}"),
    ]
    return "\n\n".join(parts) + "\n"


def _table(frame: pd.DataFrame, numbers: str) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if pd.isna(value):
            return ""
        return numbers.format(value) if isinstance(value, float) else escape(str(value))

    rows = [list(frame.columns), ["---"] * frame.shape[1]]
    rows += [[cell(value) for value in row.values()] for row in frame.to_dict("records")]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
