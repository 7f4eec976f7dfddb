"""A table that is printed in several panels side by side, each with its own ages or years."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from inahsim.files.ages import age_named
from inahsim.files.columns import Column, describe, describe_cell, rank
from inahsim.files.fields import Field, are_records
from inahsim.files.grid import Grid
from inahsim.files.header import Header
from inahsim.files.layouts.context import FINDERS
from inahsim.files.numbers import is_number
from inahsim.files.options import Options
from inahsim.files.spanning import Heads, holds_ages, is_label, read_heads
from inahsim.files.table import Table, Texts
from inahsim.files.words import key


@dataclass(frozen=True)
class Panel:
    heads: Heads
    # The rows under the header, and how many of the columns the header's own rows reach.
    cells: Texts
    header_length: int
    # The sex or year that the whole panel is of.
    labels: Mapping[str, str] = field(default_factory=dict)


def _stubs(lines: Texts, body: Texts, stub: Field, options: Options) -> dict[int, str]:
    """The places of the columns that say what each row is of, with their names if they have any."""
    found: dict[int, str] = {}
    for place in range(lines.shape[1]):
        cells = [cell for cell in lines[:, place] if cell]
        names = [c for c in cells if rank(stub, describe_cell(c), options.columns) is not None]
        if place - 1 not in found and (
            names or (stub.kind == "age" and holds_ages(body[:, place]))
        ):
            found[place] = names[0] if names else ""
    return found


def _starts(lines: Texts, stubs: list[int]) -> list[int]:
    """A panel starts with any columns that come before the stub in each of them."""
    lead = 0
    while lead < min(stubs[0], int(np.diff(stubs).min()) - 1):
        names = {next((c for c in lines[::-1, stub - lead - 1] if c), "") for stub in stubs}
        if len(names) > 1 or "" in names:
            break
        lead += 1
    return [stub - lead for stub in stubs]


def _identities(columns: Sequence[Column]) -> list[tuple[object, ...]]:
    """What a column has in common with its like in another panel."""
    seen: Counter[object] = Counter()
    identities: list[tuple[object, ...]] = []
    before: object = None
    for column in columns:
        name = (key(column.stem), *sorted(column.labels.items())) if column.header else (before,)
        before = name if column.header else before
        seen[name] += 1
        identities.append((name, seen[name]))
    return identities


def _lifted(columns: list[Column], own: range, stub: int) -> dict[str, str]:
    """Take from the columns the sex and year that all of a panel's values have."""
    values = [place for place in own if place > stub and columns[place].header]
    labels = {}
    for kind in FINDERS:
        stated = {columns[place].labels.get(kind) for place in values}
        if len(stated) == 1 and (label := stated.pop()):
            labels[kind] = label
    for place in own if labels else ():
        if (column := columns[place]).labels.keys() & labels.keys():
            rest = {kind: label for kind, label in column.labels.items() if kind not in labels}
            header = " ".join([column.stem, *rest.values()])
            columns[place] = replace(column, header=header, names=(), labels=rest)
    return labels


def _panel(
    grid: Grid, header: Header, shared: int, span: range, stub: int, name: str, length: int
) -> Panel:
    body = grid.cells[header.end :]
    places = [*range(shared), *span]
    cells, stub = body[:, places], places.index(stub)
    cells[~(cells[:, shared:] != "").any(axis=1)] = ""
    # A heading that stands alone in its row is over every panel.
    for row in ((body != "").sum(axis=1) == 1).nonzero()[0]:
        text = next(cell for cell in body[row] if cell)
        is_data = not is_label(text) and (is_number(text) or age_named(text))
        if not (cells[row].any() or is_data):
            cells[row, stub] = text
    heads = read_heads(header.lines[:, places], cells)
    labels = _lifted(heads.columns, range(shared, len(places)), stub)
    if name and not heads.corner:
        heads.columns[stub] = describe([name])
    return Panel(heads, cells, length - span.start + shared, labels)


def _with_titles(panels: list[Panel], above: Texts, spans: list[range]) -> list[Panel]:
    """Each panel may have a title of its own, with its sex or year."""
    titles = [" / ".join(filter(None, above[:, span].ravel())) for span in spans]
    for kind, find in FINDERS.items():
        stated = [find(title) for title in titles]
        if len(set(filter(None, stated))) > 1:
            for place, panel in enumerate(panels):
                stated[place] = stated[place] or (stated[place - 1] if place else "")
                panels[place] = replace(panel, labels={kind: stated[place], **panel.labels})
    return panels


def find_panels(
    grid: Grid, header: Header, fields: Sequence[Field], options: Options
) -> list[Panel]:
    """The panels of a table, from left to right. Most tables have one."""
    body, length = grid.cells[header.end :], int(grid.lengths[header.start : header.end].max())
    whole = Panel(read_heads(header.lines, body), body, length)
    by = next((f for kind in ("age", "year") for f in fields if f.kind == kind), None)
    stubs = {} if by is None or are_records(fields) else _stubs(header.lines, body, by, options)
    if len(stubs) < 2:
        return [whole]
    starts = _starts(header.lines, list(stubs))
    spans = list(map(range, starts, [*starts[1:], body.shape[1]]))
    panels = [
        _panel(grid, header, starts[0], span, stub, name or max(stubs.values()), length)
        for span, (stub, name) in zip(spans, stubs.items(), strict=True)
    ]
    named = [
        {
            identity: column.unit
            for identity, column in zip(_identities(columns), columns, strict=True)
            if column.header
        }
        for columns in (panel.heads.columns for panel in panels)
    ]
    for other in named[1:]:
        common = other.keys() & named[0].keys()
        if len(common) < max(starts[0] + 2, min(len(other), len(named[0]))):
            return [whole]
        if any(other[name] not in (None, named[0][name]) for name in common):
            return [whole]
    return _with_titles(panels, grid.cells[: header.start], spans)


def stack(tables: list[Table], panels: list[Panel]) -> Table:
    """The panels' tables as one, each under the last."""
    whole = tables[0]
    if len(tables) == 1:
        return whole
    ends = np.cumsum([0, *(len(table.rows) for table in tables)])
    merged: dict[object, tuple[Column, Texts]] = {}
    for number, (table, panel) in enumerate(zip(tables, panels, strict=True)):
        for kind, label in panel.labels.items():
            table.add(replace(describe([kind]), origin="the panels' headers"), label)
        for name, column, texts in zip(
            _identities(table.columns), table.columns, table.texts, strict=True
        ):
            _, joined = merged.setdefault(name, (column, np.full(ends[-1], "", dtype=object)))
            joined[ends[number] : ends[number + 1]] = texts
        whole.skipped |= table.skipped
        whole.footnotes = list(dict.fromkeys([*whole.footnotes, *table.footnotes]))
    whole.columns = [column for column, _ in merged.values()]
    whole.texts = [texts for _, texts in merged.values()]
    whole.rows = np.concatenate([table.rows for table in tables])
    whole.remarks.append(f"{len(tables)} panels side by side are read as one table")
    return whole
