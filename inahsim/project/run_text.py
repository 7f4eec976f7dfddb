"""The text of a run file that shows and explains every setting."""

import itertools
import json
import re
import textwrap
from collections.abc import Iterator, Mapping

from inahsim.settings import Run, Settings
from inahsim.settings.keys import KEYS, OPTION_KEYS
from inahsim.settings.kinds import NONE
from inahsim.settings.layers import Layer
from inahsim.settings.problems import one_line
from inahsim.settings.resolving import as_layer, merge
from inahsim.settings.toml import FORMAT

_WIDTH = 100
_ALWAYS_SET = ("base_year", "until", "persons")
_HEAD = """\
# Made from {source}. From this folder:
#
#   inahsim check run.toml
#   inahsim run run.toml --out results --cases all --seeds 10
#
# Each setting stands below its meaning. One that is commented out shows the value that holds
# anyway; remove its # to change it. Paths count from this file.
# "By year" marks a setting that also takes a path of years: {{ 2020 = 1.0, 2060 = 1.2 }}.
"""
_NOTES = {
    "rates": "The tables are yours to edit or replace. Rates move in a line between a table's "
    "years and stay flat outside them. `set` and `last_year` do not act on a table that is named "
    "here. The rates of the past, which shape the starting population's kin, are the recipe's.",
    "mortality": "While a life expectancy is set here, the life table gives only the pattern by "
    f'age. Write "{NONE}" to use the table as it is.',
    "fertility": "The level is `tfr` if it is set here, else that of rates.tfr. To use the sum of "
    f'rates.fertility, write "{NONE}" for both.',
    "regions": "The start and the rates above are those of all regions together, and these files "
    "give the differences between them. Only `people` is needed; without `moves` or `flows` nobody "
    "moves between regions.",
    "leaving_home": "A curve gives yearly probabilities at some ages. It is smooth between them "
    "and 0 outside.",
}
_OPTIONS = """\
# To pick rows from a file, or to name its columns:
# [where]
# ages = { "地域" = "秋田県" }
# [columns]
# mortality = { qx = "死亡率" }

# Values for events of your own, by year or not:
# [custom]
# my_rate = 0.01
"""
_CASES = """\
# The first case is the reference. Each other case changes only what it names.
"""
_GRID = """\
# A grid adds one case for each combination:
# [grid]
# fertility.tfr = [1.2, 1.6]
# marriage.factor = [0.8, 1.2]
"""


def run_text(run: Run, cases: Mapping[str, Layer], calibrated: Mapping[object, Layer]) -> str:
    """`cases` holds all the values of each case, and `calibrated` those of each set they name."""
    first = next(iter(cases.values()))
    top = _layer_for(first, [], calibrated) | {key: first[key] for key in _ALWAYS_SET}
    lines = [
        _HEAD.format(source=one_line(run.name)),
        f"format = {FORMAT}",
        f"title = {_value(run.title)}",
        *([_line("title_ja", run.title_ja)] if run.title_ja else []),
        *_sections(first, top),
        "",
    ]
    others = [key for key in top if key not in KEYS]
    for section, keys in itertools.groupby(sorted(others), lambda key: key.partition(".")[0]):
        lines += [f"[{section}]", *(_line(key.partition(".")[2], top[key]) for key in keys), ""]
    lines += [_OPTIONS, _CASES]
    for name, values in cases.items():
        lines.append(f"[cases.{_name(name)}]")
        lines += itertools.starmap(_line, run.texts.get(name, {}).items())
        lines += [*itertools.starmap(_line, _layer_for(values, [top], calibrated).items()), ""]
    return "\n".join([*lines, _GRID])


def _layer_for(wanted: Layer, under: list[Layer], calibrated: Mapping[object, Layer]) -> Layer:
    """The least that must be laid over `under`. One value may clear another, hence the rounds."""
    defaults = as_layer(Settings())
    lowest = calibrated.get(wanted["rates.households"], {})
    layer: Layer = {}
    while True:
        found = defaults | merge([lowest, *under, layer])
        missing = {k: v for k, v in wanted.items() if k not in layer and found.get(k) != v}
        missing |= {k: {} for k in OPTION_KEYS if found.get(k) and k not in wanted}
        if not missing:
            return layer
        layer |= missing


def _sections(values: Layer, top: Layer) -> Iterator[str]:
    for section, keys in itertools.groupby(KEYS, lambda key: key.rpartition(".")[0]):
        yield ""
        if section:
            yield f"[{section}]"
        if section in _NOTES:
            yield from [*_comment(_NOTES[section]), ""]
        for key in keys:
            by_year = " (by year)" if "a path {" in KEYS[key].kind.allowed else ""
            yield from _comment(f"{KEYS[key].meaning}{by_year}.")
            yield ("" if key in top else "# ") + _line(key.rpartition(".")[2], values[key])


def _comment(text: str) -> list[str]:
    """Two signs, so that meanings stand apart from the settings that are commented out."""
    return textwrap.wrap(text, _WIDTH, initial_indent="## ", subsequent_indent="## ")


def _line(key: str, value: object) -> str:
    return f"{'.'.join(map(_name, key.split('.')))} = {_value(value)}"


def _name(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: object) -> str:
    """On one line, which TOML libraries do not offer for tables."""
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_name(str(key))} = {_value(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return json.dumps(NONE if value is None else value, ensure_ascii=False)
