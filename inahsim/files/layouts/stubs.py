"""The columns that say what each row is of, as printed tables abbreviate them."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.files.ages import age_named
from inahsim.files.columns import Column, describe
from inahsim.files.dates import is_era, period_named, with_eras, year_named
from inahsim.files.fields import Field, closeness
from inahsim.files.table import Table, Texts, each
from inahsim.files.words import ALL, SUMMARY, is_unknown, key, keys, plain, sex_named

_READERS: Final[dict[str, Callable[[str], object]]] = {
    "year": lambda text: year_named(text) or period_named(text),
    "sex": sex_named,
    "age": age_named,
}
_SAYS_NOTHING: Final = keys("区分 category label group")
_PART_OF_YEAR: Final = r"日|週|[かヶカ]?月|days?|weeks?|months?"
_PARTICLE: Final = re.compile(
    rf"\(?(?:{_PART_OF_YEAR}|年度?|[歳才]?(?:以上|以下|未満|[~+-])?|years?(?: old)?|and over)\)?"
)
_INFANCY: Final = re.compile(rf"([0-9]{{1,2}}) ?(?:\(?({_PART_OF_YEAR})\)?)?")
_TFR: Final = Field("tfr", "number")
_MOST_LABELS: Final = 1000


def _distinct(texts: Texts) -> list[str]:
    return [text for text in pd.unique(texts) if text]


def _is_tfr(text: str) -> bool:
    return closeness(_TFR, key(text)) is not None


def _is_stub(kind: str, texts: list[str]) -> bool:
    # 0, 1, 2 could be the numbers of the rows.
    if len(texts) > _MOST_LABELS or (kind != "year" and all(text.isdigit() for text in texts)):
        return False
    others = [text for text in texts if not _READERS[kind](text)]
    if kind == "age" and 2 * len(others) < len(texts):
        return all(SUMMARY.search(t) or is_unknown(t) or sex_named(t) or _is_tfr(t) for t in others)
    return not others


def name_stubs(table: Table) -> None:
    """Recognise by its contents a column of years, sexes or ages that has no header to say so."""
    for place, column in enumerate(table.columns):
        if column.header[:1] not in ("", "/") and not _SAYS_NOTHING.intersection(column.names):
            continue
        texts = _distinct(table.texts[place])
        if not texts:
            # e-Stat puts an empty column, headed /男女別, before the columns of the sexes.
            table.columns[place] = Column("")
        if not texts or table.holds_records or any(place in table.places(f) for f in table.fields):
            continue
        for kind in _READERS:
            labels = with_eras(texts) if kind == "year" else texts
            if (wanted := table.lacking(kind)) and _is_stub(kind, labels):
                named = describe([wanted.name])
                origin = column.header or f"column {place + 1}"
                table.columns[place] = replace(
                    named, names=named.names + column.names, origin=origin
                )
                break


def _join_cells(table: Table, place: int) -> None:
    """Make one label of neighbouring cells such as `0`, `～`, `4`, `歳`, or `平成`, `22`, `年`."""
    first = place
    if place and not table.columns[place - 1].header:
        eras = _distinct(table.texts[place - 1])
        first -= bool(eras) and all(map(is_era, eras))
    last = place
    while last + 1 < len(table.columns):
        if table.columns[last + 1].header not in ("", table.columns[place].header):
            break
        before, texts = ({*map(plain, _distinct(table.texts[p]))} for p in (last, last + 1))
        are_counts = all(text.isdigit() or text == "元" for text in texts)
        goes_on = bool(before & {"~", "-"}) or sum(map(is_era, before)) * 2 > len(before)
        if not (all(map(_PARTICLE.fullmatch, texts)) or (goes_on and are_counts)):
            break
        last += 1
    if first < last:
        joined = table.texts[first]
        for other in range(first + 1, last + 1):
            joined = joined + each(table.texts[other], lambda text: plain(text).strip("()"))
        column = table.columns[place]
        for other in range(first, last + 1):
            table.columns[other] = Column("")
        table.columns[place], table.texts[place] = column, joined


def _with_parts_of_year(texts: Texts) -> Texts:
    """Life tables write 週 and 月 once: 0週, 1, 2, 3, 4, 2月, 3, 6, 0年, 1, 2."""
    if not any((found := _INFANCY.fullmatch(plain(t))) and found[2] for t in pd.unique(texts)):
        return texts
    texts, unit, before = texts.copy(), "", 0
    for row, text in enumerate(texts):
        found = _INFANCY.fullmatch(plain(text))
        if found is None or (not found[2] and int(found[1]) <= before):
            unit = ""
        else:
            unit, before = found[2] or unit, int(found[1])
            texts[row] = found[1] + unit
    return texts


def _part_groups(table: Table, place: int, kind: str) -> None:
    """A sex or year among the ages heads the rows below, and its own row holds their total."""
    wanted, texts = table.lacking(kind), table.texts[place]
    labels = [t for t in _distinct(texts) if not t.isdigit() and _READERS[kind](t)]
    if wanted is None or all(age_named(label) == ALL for label in labels):
        return
    heads = np.isin(texts, [label for label in labels if age_named(label) != ALL])
    groups = np.array([ALL if kind == "sex" else "", *texts[heads]], dtype=object)[heads.cumsum()]
    table.add(replace(describe([wanted.name]), origin=table.columns[place].header), groups)
    table.texts[place] = np.where(heads, ALL, texts)


def _join_eras(table: Table, place: int) -> None:
    """Make one year of an era (元号) and its year (和暦), wherever the era is written."""
    texts = table.texts[place]
    is_count = each(texts, lambda text: year_named(text) is None, bool)
    if is_count.any():
        eras = [p for p, column in enumerate(table.columns) if column.called("元号")]
        texts = np.where(is_count, table.texts[eras[0]] + texts, texts) if eras else texts
        table.texts[place] = np.array(with_eras(list(texts)), dtype=object)


def complete_stubs(table: Table) -> None:
    """Write out in full each age and year that leans on a neighbouring cell or an earlier row."""
    for kind in ("year", "age"):
        wanted = table.of_kind(kind)
        places = table.places(wanted) if wanted else []
        if wanted and places and not table.holds_records:
            _join_cells(table, places[0])
            places = table.places(wanted)
        for place in places if kind == "year" else ():
            _join_eras(table, place)
        if kind == "age" and places and not table.holds_records:
            texts = _with_parts_of_year(table.texts[places[0]])
            # The TFR is the total of a column of birth rates.
            table.texts[places[0]] = each(texts, lambda text: ALL if _is_tfr(text) else text)
            _part_groups(table, places[0], "sex")
            _part_groups(table, places[0], "year")
