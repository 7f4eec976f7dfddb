"""Which measure of mortality a table holds: probabilities, central rates, survivors or counts."""

import re
from typing import Final, NamedTuple

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files import meaning
from inahsim.files.advice import option
from inahsim.files.ages import age_bounds
from inahsim.files.columns import VALUE
from inahsim.files.kinds import scales
from inahsim.files.kinds.expectancy import expectancy, implausible
from inahsim.files.kinds.life_tables import probabilities
from inahsim.files.kinds.source import Source
from inahsim.files.words import ALL, key, quoted

MOST: Final = {"qx": 1, "mx": 6, "lx": np.inf}
_NAMES: Final = {"qx": "a probability of dying", "mx": "a central death rate"}
_CENTRAL: Final = re.compile(
    r"中央死亡率|central (?:death|mortality|rate)|\bn?mx\b|\bm\(x|death rates \(period"
)
_LIFE_TABLE: Final = re.compile(r"生命表|life table")
_RADIXES: Final = (1, 100, 1000, 10_000, 100_000, 1_000_000)


def _stated(text: str) -> str | None:
    """`qx` or `mx`, if the words leave no doubt."""
    is_central = meaning.is_per_head(text) or bool(_CENTRAL.search(text.casefold()))
    is_probability = meaning.PROBABILITIES in meaning.measures_in(text)
    return None if is_central == is_probability else "mx" if is_central else "qx"


def _chosen(source: Source, name: str) -> tuple[str, str]:
    said = source.wording(name)
    if (source.header(name) == VALUE or name in source.attrs["scaled"]) and not _stated(said):
        said = source.attrs["title"]
    if name in _NAMES and (stated := _stated(said)) not in (None, name):
        raise source.error(
            f"{quoted(said)} is {_NAMES[str(stated)]}, not {_NAMES[name]}; leave out "
            f"{option('column', name, source.columns[name])}"
            + f", or give {option('column', str(stated), source.columns[name])} in its place"
        )
    return name, name


def _say_how_read(source: Source, header: str, how: str, other: str) -> None:
    source.warn(
        f"column {quoted(header)} is read as {how}; "
        f"if it is {other}, give {option('column', other, header)}"
    )


def _are_survivors(frame: pd.DataFrame) -> bool:
    """Whether each year and sex starts from a round number and falls to a small part of it."""
    rows = frame[frame["mortality"].notna() & (frame["age"] != ALL)]
    rows = rows.sort_values("age", key=lambda ages: ages.map(lambda age: age_bounds(age)[0]))
    groups = rows.groupby([name for name in ("year", "sex") if name in rows])["mortality"]
    return len(rows) > 0 and all(
        alive.iloc[0] in _RADIXES and alive.is_monotonic_decreasing and alive.nunique() > 2
        for _, alive in groups
    )


def _by_its_words(source: Source, frame: pd.DataFrame, has_counts: bool) -> str | None:
    """What a column with a name such as 死亡率 or `value` holds."""
    header, title = source.header("mortality"), source.attrs["title"]
    # 死亡率 is the probability in life tables, and the rate per head in vital statistics.
    is_japanese = key(header) == "死亡率"
    stated = _stated(source.wording("mortality"))
    if is_japanese and not stated and ("lx" in frame or _LIFE_TABLE.search(title.casefold())):
        return "qx"
    if has_counts or (stated := stated or _stated(title)):
        return None if has_counts else stated
    if "lx" in frame:
        return None
    if header == VALUE and _are_survivors(frame):
        source.remark("the values fall with age from a round number, and so are survivors (lx)")
        return "lx"
    if header == VALUE and re.search(r"death rates?", title.casefold()):
        _say_how_read(source, header, "a central death rate, as the title suggests", "qx")
        return "mx"
    is_banded = frame["age"].str.contains("-").any() or source.starts
    has_unit = "mortality" in source.attrs["scaled"] or frame["mortality"].max() > MOST["qx"]
    if is_japanese and not (is_banded or has_unit):
        _say_how_read(source, header, "the probability of dying, as in life tables", "mx")
        return "qx"
    return None


class _Reading(NamedTuple):
    what: str
    options: str
    is_plausible: bool


def _reading(source: Source, frame: pd.DataFrame, measure: str) -> _Reading | None:
    """What comes of reading the values as `measure`, unless they cannot be that."""
    options, values = option("column", measure, source.header("mortality")), frame["mortality"]
    if values.max() > MOST[measure]:
        unit = scales.unit_of_mortality(frame, "mortality", measure)
        if unit is None or "mortality" in source.attrs["scaled"]:
            return None
        options, values = f"{options} --where unit={unit}", values * scales.factor(unit)
    trial = source.for_trial()
    try:
        bands = trial.bands(frame.assign(mortality=values.clip(lower=0)), "mortality")[-1]
        first, qx = probabilities(trial, measure, bands)
    except InputError:
        return _Reading(_NAMES[measure], options, is_plausible=True)
    what = f"{_NAMES[measure]} (e{first} {expectancy(first, qx):.1f} for {bands.name})"
    return _Reading(what, options, not implausible(bands.year, first, qx))


def _question(source: Source, frame: pd.DataFrame) -> InputError:
    """Offer only readings that are plausible, if any is."""
    header = quoted(source.header("mortality"))
    readings = [found for measure in _NAMES if (found := _reading(source, frame, measure))]
    if not readings:
        return source.error(
            f"the values of column {header} are neither probabilities of dying, death rates nor "
            "survivors; give one of these, or columns of deaths and population"
        )
    offered = [reading for reading in readings if reading.is_plausible] or readings
    return source.error(
        f"column {header} could be {' or '.join(reading.what for reading in offered)}; "
        f"{'say which' if len(offered) > 1 else 'if it is, say so'} with "
        + " or ".join(reading.options for reading in offered)
    )


def choose_measure(source: Source, frame: pd.DataFrame) -> tuple[str, str]:
    """The column to use, and whether it is qx, mx or lx."""
    for name in MOST:
        if name in source.columns:
            return _chosen(source, name)
    has_counts = "deaths" in frame and "population" in frame
    if not (has_counts and source.columns.keys() & {"deaths", "population"}):
        if "qx" in frame:
            return "qx", "qx"
        if "mx" in frame:
            header = source.header("mx")
            if key(header) == "deathrate" and not _stated(source.wording("mx")):
                _say_how_read(source, header, "a central death rate", "qx")
            return "mx", "mx"
    if "mortality" in frame and (measure := _by_its_words(source, frame, has_counts)):
        return "mortality", measure
    if has_counts:
        return "deaths", "mx"
    if "lx" in frame:
        return "lx", "lx"
    if "mortality" in frame:
        raise _question(source, frame)
    if "deaths" in frame:
        raise source.error(
            f"column {quoted(source.header('deaths'))} counts deaths, and no column has the "
            "population; add one, or name it with --column population=HEADER"
        )
    raise source.error(
        "columns are missing for qx (or mx, or lx, or deaths and population); "
        "name the column with --column qx=HEADER"
    )
