"""Probabilities of death by single age, from any form of life table."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.files import meaning
from inahsim.files.account import ignoring
from inahsim.files.ages import age_bounds
from inahsim.files.fields import Printed
from inahsim.files.kinds import scales
from inahsim.files.kinds.death_measures import MOST, choose_measure
from inahsim.files.kinds.expectancy import check_life_tables, implausible
from inahsim.files.kinds.life_tables import probabilities
from inahsim.files.kinds.plausible import check_smooth
from inahsim.files.kinds.reading import read_rows
from inahsim.files.kinds.source import AGE, SEX, YEAR, Source, by_single_age, number
from inahsim.files.words import quoted

_FIELDS: Final = (
    number("qx"),
    number("mx"),
    number("mortality", "mortality_rate", "rate", "value", "死亡率"),
    number("deaths"),
    number("population"),
    number("lx"),
    Printed("ex", "number", required=False, blanks=True),
)
_FEW_SURVIVORS_AGE: Final = 90
# Below this, chance moves a small country's death rates too much to tell a slip.
_LEAST_SMOOTH_RATE: Final = 0.0005


def _without_ragged_end(source: Source, frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Observed rates have holes at the oldest ages. The table ends at the first of them."""
    if not frame[name].isna().any():
        return frame
    ages = frame["age"].map(lambda label: age_bounds(label)[0]).to_numpy()
    holes = pd.Series(np.where(frame[name].isna() & (ages >= _FEW_SURVIVORS_AGE), ages, np.inf))
    groups = [frame[column].to_numpy() for column in ("year", "sex") if column in frame]
    ends = holes.groupby(groups).transform("min").to_numpy()
    beyond = pd.Series(ages >= ends, index=frame.index)
    return source.without(frame, beyond, "oldest ages from the first without a value")


def _rates_from_counts(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    source.check(frame, "deaths")
    source.check(frame, "population")
    years = meaning.years_counted(source.wording("deaths"))
    people = source.wording("population")
    if years > 1 and meaning.years_counted(people) == 1 and "exposure" not in people.casefold():
        source.remark(f"{quoted(source.wording('deaths'))} is divided by its {years} years")
        frame = frame.assign(deaths=frame["deaths"] / years)
    frame = frame.assign(deaths=frame["deaths"] / frame["population"].replace(0, np.nan))
    source.check(frame, "deaths", MOST["mx"], "that is deaths per person, so check their units")
    return frame


def _check_size(source: Source, frame: pd.DataFrame, name: str, measure: str) -> None:
    unit = None
    if frame[name].max() > MOST[measure] and name not in source.attrs["scaled"]:
        unit = scales.unit_of_mortality(frame, name, measure)
    source.check(frame, name, MOST[measure], scales.advice(unit))


def mortality(source: Source) -> pd.DataFrame:
    frame = read_rows(source, YEAR, SEX, AGE, *_FIELDS)
    name, measure = choose_measure(source, frame)
    source.require_periods(name)
    used = (name, "population") if name == "deaths" else (name,)
    ignoring(source.attrs, [other.name for other in _FIELDS if other.name not in used])
    if name == "deaths":
        frame = _rates_from_counts(source, frame)
    else:
        _check_size(source, frame, name, measure)
    if name == "mortality":
        source.attrs["used"][measure] = source.attrs["used"].pop(name)
        source.held[measure] = source.held.pop(name, [])
    if measure != "qx":
        source.remark(f"qx is derived from {'survivors' if measure == 'lx' else 'death rates'}")
    rows = _without_ragged_end(source, frame, name)
    groups = source.bands(rows, name, may_be_open=measure != "qx")
    if late := [bands for bands in groups if bands.edges[0] > 0]:
        source.warn(
            f"{late[0].name} starts at age {late[0].edges[0]}; a run needs every age from 0"
        )
    tables = [probabilities(source, measure, bands) for bands in groups]
    if source.starts and measure == "qx" and (years := implausible(groups[0].year, *tables[0])):
        raise source.error(
            f"as the starts of bands, its ages give a life expectancy of {years}; if the "
            "probabilities are for one year each, give them at every age"
        )
    check_life_tables(source, groups, tables, rows.drop(columns=name))
    if measure != "lx":
        check_smooth(source, groups, _LEAST_SMOOTH_RATE, counts=measure == "qx")
    return by_single_age(groups, "qx", tables)
