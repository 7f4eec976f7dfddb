"""Tables with a column for each year, sex or age."""

from collections import Counter
from dataclasses import replace
from typing import Final

import numpy as np

from inahsim.files.columns import VALUE, Column, describe, is_value, is_whole_match, rank
from inahsim.files.table import Table, Texts
from inahsim.files.words import ALL, is_unknown, key

_DIMENSIONS: Final = ("year", "sex", "age")
_HEADERS_NAMED: Final = 3


def _labels(column: Column, kinds: list[str]) -> dict[str, str]:
    """Beside columns of the sexes, one headed "unknown" is of unknown sex."""
    labels = dict(column.labels)
    if "age" not in kinds and "sex" not in labels and is_unknown(labels.get("age", "")):
        labels["sex"] = labels.pop("age")
    return labels


def _spread_columns(table: Table, kinds: list[str]) -> dict[int, tuple[str, ...]]:
    """The columns that each hold one year, sex or age, with their labels."""
    chosen = table.options.columns
    numbers = [wanted for wanted in table.fields if wanted.kind == "number"]
    found = {}
    for place, column in enumerate(table.columns):
        ranks = [rank(wanted, column, chosen) for wanted in numbers]
        if is_value(column) or any(r is not None for r in ranks):
            is_plain = any(map(is_whole_match, ranks)) and not chosen
            found[place] = {} if is_plain else _labels(column, kinds)
    kinds[:] = [kind for kind in kinds if any(kind in labels for labels in found.values())]
    stems = {table.columns[p].stem for p, labels in found.items() if labels.keys() & set(kinds)}
    return {
        place: tuple(labels.get(kind, ALL) for kind in kinds)
        for place, labels in found.items()
        if table.columns[place].stem in stems and ("year" not in kinds or "year" in labels)
    }


def _share_units(table: Table, places: list[int]) -> None:
    """A unit that is written only over the first of like columns holds for them all."""
    for stem in {table.columns[place].stem for place in places}:
        first, *others = (place for place in places if table.columns[place].stem == stem)
        if all(table.columns[place].unit is None for place in others):
            for place in others:
                table.columns[place] = replace(table.columns[place], unit=table.columns[first].unit)


def _set_totals_aside(table: Table, spread: dict[int, tuple[str, ...]], kinds: list[str]) -> None:
    """A count beside columns of the sexes or ages is their total, and belongs to none of them."""
    counts = [f for f in table.fields if f.counts and f.name not in table.options.columns]
    totals = [place for f in counts for place in table.places(f) if place not in spread]
    unnamed = [place for place in spread if table.columns[place].stem == VALUE]
    everyone = (ALL,) * len(kinds)
    if len(totals) == 1 and unnamed and "year" not in kinds and everyone not in spread.values():
        total = table.columns[totals[0]]
        unit = table.columns[unnamed[0]].unit
        table.columns[totals[0]] = replace(
            describe([ALL]), header=total.header, unit=total.unit or unit
        )
        ordered = sorted({**spread, totals[0]: everyone}.items())
        spread.clear()
        spread.update(ordered)
        return
    for place in totals:
        column = table.columns[place]
        table.columns[place] = Column(column.header)


def _some_of(headers: list[str]) -> str:
    if len(headers) > _HEADERS_NAMED:
        return f"the {len(headers)} columns {headers[0]} to {headers[-1]}"
    return " and ".join(headers)


def _merged(
    table: Table,
    spread: dict[int, tuple[str, ...]],
    groups: list[tuple[str, ...]],
    kinds: list[str],
) -> list[tuple[Column, Texts]]:
    """One long column for each set of columns that differ only in their labels."""
    sets: dict[tuple[object, ...], list[int]] = {}
    seen: Counter[object] = Counter()
    others = {}
    for place, labels in spread.items():
        column = table.columns[place]
        others[place] = {
            k: v for k, v in _labels(column, kinds).items() if k not in (*kinds, "total")
        }
        identity = (key(column.stem), column.unit, *others[place].values())
        seen[identity, labels] += 1
        sets.setdefault((*identity, seen[identity, labels]), []).append(place)
    chosen = set(map(key, table.options.columns.values()))
    numbers = {group: number for number, group in enumerate(groups)}
    merged = []
    for places in sets.values():
        texts = np.full((len(groups), len(table.rows)), "", object)
        for place in places:
            texts[numbers[spread[place]]] = table.texts[place]
        columns = [table.columns[place] for place in places]
        first, rest = columns[0], others[places[0]]
        column = replace(
            first,
            header=" ".join([*first.stem.split(), *rest.values()]),
            names=tuple(name for c in columns for name in c.names if name in chosen),
            labels=rest,
            origin=_some_of([column.header for column in columns]),
        )
        merged.append((column, texts.ravel()))
    return merged


def melt(table: Table) -> None:
    """Turn columns such as 人口(男) and 人口(女), or 2010 and 2015, into rows."""
    names = {kind: wanted.name for kind in _DIMENSIONS if (wanted := table.lacking(kind))}
    kinds = list(names)
    spread = _spread_columns(table, kinds)
    if not spread:
        return
    if len(set(spread.values())) > 1:
        _set_totals_aside(table, spread, kinds)
    _share_units(table, list(spread))
    groups = list(dict.fromkeys(spread.values()))
    merged, size = _merged(table, spread, groups, kinds), len(table.rows)
    kept = [place for place in range(len(table.columns)) if place not in spread]
    table.columns = [table.columns[place] for place in kept]
    table.texts = [np.tile(table.texts[place], len(groups)) for place in kept]
    table.rows = np.tile(table.rows, len(groups))
    for level, kind in enumerate(kinds):
        labels = np.array([group[level] for group in groups], dtype=object)
        table.add(replace(describe([names[kind]]), origin="the headers"), np.repeat(labels, size))
    for column, texts in merged:
        table.add(column, texts)
