"""One value for each year, sex and age, from a table that has further dimensions."""

import re
from collections.abc import Mapping, Sequence
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.errors import InputError
from inahsim.files.advice import option
from inahsim.files.ages import age_named
from inahsim.files.columns import describe_cell, is_value, rank
from inahsim.files.dates import middle_year, moment_named, period_named, year_named
from inahsim.files.fields import AREA, USUAL_FIELDS, Field
from inahsim.files.numbers import is_number
from inahsim.files.table import Table, each
from inahsim.files.words import bare, is_total, key, keys, listed, quoted, sex_named

_EVERYONE: Final = keys("総人口 total_population all_causes 全死因 全国 男女計")
_MOST_MEMBERS: Final = 5000


def whole_among(labels: Sequence[str]) -> str | None:
    """The label that takes in the others: 総数, 国籍総数, or 移動者 beside 日本人移動者."""
    wholes = [t for t in labels if is_total(t) or key(bare(t)) in _EVERYONE or t.endswith("総数")]
    shortest = min(labels, key=len)
    if not wholes and shortest.endswith("者") and all(t.endswith(shortest) for t in labels):
        return shortest
    return wholes[0] if len(wholes) == 1 else None


def is_area(header: str) -> bool:
    return rank(AREA, describe_cell(header), {}) is not None


def _cells(table: Table) -> tuple[list[int], NDArray[np.int64]]:
    """The places of the year, sex, age and any regions, and a number for each combination."""
    wanted = (*USUAL_FIELDS, *(field for field in table.fields if field.is_region))
    places = [place for field in wanted for place in table.places(field)[:1]]
    cells = np.zeros(len(table.rows), dtype=np.int64)
    for place in places:
        codes, distinct = pd.factorize(table.texts[place])
        cells = pd.factorize(cells * len(distinct) + codes)[0]
    return places, cells


def _name_fields(table: Table, labels: list[str]) -> bool:
    """Whether the labels are measures that are wanted, as 初婚 and 再婚 are beside their 総数."""
    numbers = [f for f in table.fields if f.kind == "number" and f.name != "population"]
    columns = [column for column in map(describe_cell, labels) if not is_value(column)]
    return any(rank(f, c, table.options.columns) is not None for f in numbers for c in columns)


def choose_wholes(table: Table) -> None:
    """Where rows are repeated by cause or nationality, keep those of everyone."""
    places, cells = _cells(table)
    for place, column in enumerate(table.columns):
        is_chosen = column.header in (*table.applied.values(), table.options.summed)
        if not len(cells) or cells.max() + 1 == len(cells):
            return
        if place in places or is_chosen or is_value(column) or column.is_unpacked:
            continue
        if not column.header or is_area(column.header) or is_number(table.texts[place][0]):
            continue
        labels = list(pd.unique(table.texts[place]))
        whole = whole_among(labels) if 1 < len(labels) <= _MOST_MEMBERS else None
        kept = table.texts[place] == whole
        if whole and 2 * len(np.unique(cells[kept])) > cells.max() + 1:
            labels.remove(whole)
            if _name_fields(table, labels):
                continue
            table.warnings.append(
                f"{table.grid.source}: column {quoted(column.header)} has {quoted(whole)}, which "
                f"is read, beside {listed(labels, 3)}, whose rows are left out; confirm this with "
                f"{option('where', column.header, whole)}, or choose another"
            )
            table.drop(~kept, f"not {column.header}={whole}")
            table.applied[column.header] = column.header
            cells = pd.factorize(cells[kept])[0]


def settle_years(table: Table, places: Mapping[Field, int]) -> None:
    """Give each period its middle year, and refuse several dates of one year."""
    place = next((p for wanted, p in places.items() if wanted.kind == "year"), None)
    if place is None:
        return
    column, labels = table.columns[place], pd.unique(table.texts[place])
    periods = {text: period for text in labels if (period := period_named(text))}
    if periods:
        if all(wanted.counts for wanted in places if wanted.kind == "number"):
            raise table.error(
                place,
                table.texts[place] == next(iter(periods)),
                "is a period, so its counts could be sums or yearly means; give the counts of one "
                "year, or rates",
            )
        text, period = next(iter(periods.items()))
        table.remarks.append(
            f"a period stands for its middle year: {middle_year(period)} for {text}"
        )
        years = {text: str(middle_year(period)) for text, period in periods.items()}
        table.texts[place] = each(table.texts[place], lambda text: years.get(text, text))
    moments: dict[int | None, dict[object, str]] = {}
    for text in labels:
        if len(moment := moment_named(text) or ()) > 1:
            moments.setdefault(moment[0], {})[moment] = text
    for dates in (list(dated.values()) for dated in moments.values() if len(dated) > 1):
        name = "year" if column.origin else column.header
        raise InputError(
            f"{table.grid.source}: the rows mix the dates {listed(dates, 4)}; choose one for each "
            f"year, as with {option('where', name, dates[0])}"
        )


def _is_label(texts: "pd.Series[str]") -> bool:
    return not all(is_number(text) or sex_named(text) for text in texts.dropna().unique()[:50])


def mixture(frame: pd.DataFrame, column: str, *, can_sum: bool = False) -> InputError:
    """The error for a column that tells apart rows of the same year, sex and age."""
    values = [str(value) for value in frame[column].dropna().unique()]
    given = [value for value in values if value] or values
    remedy = f"choose one, as with {option('where', column, whole_among(given) or given[0])}"
    if re.search("cohort|コー?ホート|生年", column, re.IGNORECASE):
        remedy = "give a table by calendar year and age alone, not by birth cohort"
    elif "year" not in frame and all(year_named(v) or period_named(v) for v in values):
        remedy += f", or if these are the years, {option('column', 'year', column)}"
    elif "age" not in frame and all(map(age_named, values)) and not all(map(str.isdigit, values)):
        remedy += f", or if these are the ages, {option('column', 'age', column)}"
    elif can_sum and not whole_among(given):
        remedy += f", or add them up with {option('where', 'sum', column)}"
    return InputError(
        f"{frame.attrs['source']}: column {quoted(column)} mixes {listed(values, 4)}; {remedy}"
    )


def require_unique(frame: pd.DataFrame, keys: Sequence[str]) -> None:
    """Refuse rows with the same `keys`, naming the column that tells them apart if there is one.

    `frame` is a result of `read_table`, best read with `keep_other`.
    """
    keys = [name for name in keys if name in frame]
    repeats = frame.duplicated(keys).to_numpy() if keys else frame.reset_index().index > 0
    if not repeats.any():
        return
    texts = [c for c in frame if c not in keys and pd.api.types.is_string_dtype(frame[c].dtype)]
    # A column that labels sets of rows has far fewer values than there are rows.
    useful = [
        (not _is_label(frame[name]), left, str(name))
        for name in texts
        if 1 < frame[name].nunique() <= max(2, len(frame) // 2)
        and (left := int(frame.duplicated([*keys, name]).sum())) < repeats.sum()
    ]
    if useful:
        raise mixture(frame, min(useful)[2])
    second = frame[keys].iloc[int(repeats.argmax())]
    first = frame.index[(frame[keys].astype(str) == second.astype(str)).all(axis=1)][0]
    what = ", ".join(f"{name} {value}" for name, value in second.items())
    raise InputError(
        f"{frame.attrs['source']}, row {second.name}: {what or 'the value'} is already given in "
        f"row {first}; delete one of them, or select with --where COLUMN=VALUE"
    )
