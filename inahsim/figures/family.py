"""One family's story: a row for each person, along the years."""

from typing import Any, Final

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from inahsim.codes import ARRANGEMENTS
from inahsim.export.labels import label
from inahsim.figures import palette
from inahsim.figures.style import FONT_SIZE, PAGE_WIDTH, new_figure, style_axes
from inahsim.figures.words import Words

_ROW_INCHES: Final = 0.52
_MARKERS: Final = {
    **{"born": "*", "wed": "o", "divorced": "X", "widowed": "v"},
    **{"dead": "P", "arrived": "<", "abroad": ">"},
}
# Where each part of a row begins and how tall it is, in rows, downward.
_MARKS: Final = -0.3
_HOME: Final = (-0.16, 0.34)
_CARE: Final = (0.18, 0.13)
_TOGETHER: Final = 0.39
# Of levels 1 to 3. The usual blues would be taken for living arrangements.
_CARE_COLOURS: Final = ("#f6d365", "#e0742a", "#7a1410")


def draw_family(rows: pd.DataFrame, lang: str) -> Figure:
    """`rows` are those of `Histories.family`."""
    words = Words("inahsim.figures", lang)
    people = [person for _, person in rows.groupby("id", sort=False)]
    figure = new_figure(PAGE_WIDTH, 1.75 + _ROW_INCHES * len(people))
    axes = figure.subplots()
    style_axes(axes, "x")
    keys: dict[tuple[int, int], Artist] = {}
    base_year = rows["year"].min()
    for row, person in enumerate(people):
        _draw_states(axes, row, person, words, keys)
        _draw_events(axes, row, person, base_year, words, keys)
    axes.set_yticks(range(len(people)), [_name(person, words) for person in people])
    axes.set(ylim=(len(people) - 0.4, -0.6), xlim=(base_year - 1, rows["year"].max() + 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.tick_params(axis="y", length=0)
    own = rows.loc[rows["relation"] == "self", "id"].iloc[0]
    axes.set_title(words("family", id=own), loc="left", fontsize=FONT_SIZE + 0.5)
    handles = [keys[place] for place in sorted(keys)]
    options: dict[str, Any] = {"ncols": 3, "frameon": False, "fontsize": FONT_SIZE - 1}
    figure.legend(handles=handles, loc="outside lower center", **options)
    return figure


def _name(person: pd.DataFrame, words: Words) -> str:
    relation, sex, born = person.iloc[0][["relation", "sex", "birth_year"]]
    who = relation if relation in ("father", "mother") else f"{relation}_{sex}"
    return words("relative", who=words(who), year=born)


def _runs(
    person: pd.DataFrame, values: "pd.Series[Any]", wanted: object
) -> list[tuple[float, float]]:
    """The start and length of each stretch of years with this value. Changes fall mid-year."""
    years = person.loc[values.isin([wanted]), "year"]
    stretches = years.groupby((years.diff() != 1).cumsum())
    return [(each.iloc[0] - 0.5, len(each)) for _, each in stretches]


def _draw_states(
    axes: Axes, row: int, person: pd.DataFrame, words: Words, keys: dict[tuple[int, int], Artist]
) -> None:
    homes: list[tuple[object, palette.Fill, str]] = [
        (name, palette.KINDS[place], label(name, words.lang, "living_arrangements"))
        for place, name in enumerate(ARRANGEMENTS)
    ]
    levels: list[tuple[object, palette.Fill, str]] = [
        (level, palette.Fill(colour), words("care_level", level=level))
        for level, colour in enumerate(_CARE_COLOURS, 1)
    ]
    parts = (("arrangement", _HOME, homes), ("care_level", _CARE, levels))
    for group, (column, (top, height), states) in enumerate(parts):
        for place, (state, fill, name) in enumerate(states):
            if runs := _runs(person, person[column], state):
                look: dict[str, Any] = {"facecolor": fill.colour, "hatch": fill.hatch * 3}
                look |= {"edgecolor": palette.EDGE, "linewidth": 0.3}
                axes.broken_barh(runs, (row + top, height), **look)
                keys[group, place] = Patch(label=name, **look)
    line: dict[str, Any] = {"color": palette.INK, "linewidth": 1.3}
    for start, length in _runs(person, person["together"], True):
        axes.plot([start, start + length], [row + _TOGETHER] * 2, solid_capstyle="butt", **line)
        keys[2, 0] = Line2D([], [], label=words("together"), **line)


def _draw_events(
    axes: Axes,
    row: int,
    person: pd.DataFrame,
    base_year: int,
    words: Words,
    keys: dict[tuple[int, int], Artist],
) -> None:
    first, marital = person["year"] == person["year"].iloc[0], person["marital_status"].astype(str)
    changed = ~first & (marital != marital.shift())
    # A spouse's rows begin with the wedding.
    joins = first & (person["year"] > base_year) & (person["age"] > 0)
    weds = joins & (person["relation"] == "spouse")
    events = {
        "born": first & (person["age"] == 0),
        "wed": weds | changed & (marital == "married"),
        "arrived": joins & ~weds,
        **{name: changed & (marital == name) for name in ("divorced", "widowed")},
        **{name: person["status"] == name for name in ("dead", "abroad")},
    }
    # An age goes to the left of its mark where the next mark would cover it.
    years = person.loc[pd.DataFrame(events).any(axis=1), "year"]
    crowded = (person["year"].max() - base_year) / 20
    for place, (name, marker) in enumerate(_MARKERS.items()):
        look: dict[str, Any] = {"marker": marker, "color": palette.INK, "linestyle": ""}
        look |= {"markersize": 7 if name == "born" else 5, "markeredgewidth": 0}
        for year, age in person.loc[events[name], ["year", "age"]].to_numpy():
            axes.plot(year - 0.5, row + _MARKS, **look)
            keys[3, place] = Line2D([], [], label=words(f"event_{name}"), **look)
            if age:
                side = -1 if years.between(year + 1, year + crowded).any() else 1
                axes.annotate(
                    *(str(age), (year - 0.5, row + _MARKS), (4 * side, -2)),
                    textcoords="offset points",
                    ha="left" if side > 0 else "right",
                    fontsize=FONT_SIZE - 2.5,
                )
