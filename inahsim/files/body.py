"""Telling a table's data from its notes, totals and headings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.errors import InputError
from inahsim.files.ages import age_named
from inahsim.files.columns import describe
from inahsim.files.dates import year_named
from inahsim.files.fields import MEASURE_NAMES, UNIT_NAMES, Field
from inahsim.files.grid import Grid
from inahsim.files.header import find_header
from inahsim.files.layouts.blocks import split_blocks
from inahsim.files.layouts.headings import find_asides, headings_over
from inahsim.files.layouts.panels import Panel, find_panels, stack
from inahsim.files.numbers import is_number
from inahsim.files.options import Options
from inahsim.files.spanning import Heads
from inahsim.files.table import HEADING, Mask, Table, Texts
from inahsim.files.words import is_blank, is_total, plain, quoted, sex_named

_NOTE: Final = re.compile(
    r"[(\[]?(?:注[0-9意記釈]?(?:[ :).\]]|$)|資料|出典|出所|備考|※|©)"
    r"|#(?![0-9]|n/a|[a-z/0]+[!?])|// "
    r"|\*+ ?[^*\s]|[0-9]\) ?\D|(?:data )?(?:sources?|notes?|footnotes?)\b"
)
_RULE: Final = re.compile(r"[-=_+:| ]{3,}|```\w*")
_LONGEST_LABEL: Final = 12
_LONGEST_NOTES: Final = 200
_NOTE_STARTS: Final = frozenset("([（［注資出備※©#＃/*＊dDsSnNfF-=_+:|`")
_TOTAL_STARTS: Final = frozenset("tTaAsSgG総計合小全ｔＴ")


def _is_note(text: str) -> bool:
    if text[0] not in _NOTE_STARTS and text[1:2] not in (")", "）"):
        return False
    text = plain(text).casefold()
    return bool(_NOTE.match(text) or _RULE.fullmatch(text))


def _is_total(text: str) -> bool:
    return text[0] in _TOTAL_STARTS and is_total(text)


def _is_prose(text: str) -> bool:
    is_long = " " in text or (not text.isascii() and len(text) > _LONGEST_LABEL)
    return is_long and not (is_number(text) or age_named(text) or year_named(text))


def _is_heading(table: Table, text: str, kind: str | None) -> bool:
    """Whether the only cell of a row heads the rows below, or is data with the rest missing."""
    if table.holds_records:
        return _is_prose(text)
    if kind == "year":
        return year_named(text) is None
    if kind == "sex":
        return sex_named(text) is None
    if year_named(text):
        return kind != "number"
    return not (is_number(text) or is_blank(text) or (age_named(text) and not _is_total(text)))


def _kinds(table: Table) -> dict[int, Field]:
    return {place: wanted for wanted in table.fields for place in table.places(wanted)}


def _notes(cells: Texts, first: Texts, counts: NDArray[np.int64]) -> Mask:
    notes: Mask = np.fromiter(map(_is_note, first), dtype=bool, count=len(first))
    # A full row with numbers is data, whatever it starts with, unless it is commented out.
    for row in map(int, notes.nonzero()[0]):
        is_full = counts[row] > 2 and is_number(next(c for c in cells[row, ::-1] if c))
        notes[row] = not is_full or first[row].startswith("# ") or ":" in plain(first[row])
    for row in range(len(cells) - 1, max(-1, len(cells) - _LONGEST_NOTES), -1):
        rest = [cell for cell in cells[row] if cell][1:]
        has_values = any((is_number(c) and not year_named(c)) or sex_named(c) for c in rest)
        is_footer = _is_prose(first[row]) or first[row].endswith((":", "："))
        if not notes[row] and (has_values or not is_footer or counts[row] >= max(3, counts.max())):
            break
        notes[row] = True
    return notes


def _totals(table: Table, filled: Mask, first: Texts) -> Mask:
    """Rows of totals that no field can express; a sex or an age can be `all`."""
    totals: Mask = np.fromiter(map(_is_total, first), dtype=bool, count=len(first))
    kinds = _kinds(table)
    keys = [p for p, f in kinds.items() if f.kind in ("sex", "age", "year") and not f.blanks]
    keys += [place for place, wanted in kinds.items() if wanted.is_region]
    for row in totals.nonzero()[0]:
        wanted = kinds.get(int(filled[row].argmax()))
        can_be_all = wanted is None or wanted.kind in ("sex", "age", "text", "care_state")
        totals[row] = table.holds_records or not can_be_all or not filled[row, keys].all()
        if wanted is not None and wanted.kind == "sex" and not table.holds_records:
            # "Total" may head a group whose year is written only once.
            totals[row] = any(
                kinds[p].kind == "age" and not age_named(table.texts[p][row]) for p in keys
            )
    return totals


def _check_lengths(table: Table, filled: Mask, data: Mask, header_length: int) -> None:
    unnamed = np.arange(len(table.columns)) >= header_length
    if table.grid.delimiter == " ":
        unnamed[1:] |= np.array([not column.header for column in table.columns[1:]], dtype=bool)
    beyond = filled[:, unnamed].any(axis=1) & data
    if beyond.any():
        sign = "a space" if table.grid.delimiter == " " else quoted(table.grid.delimiter or "")
        raise InputError(
            f"{table.grid.source}, row {table.rows[beyond.argmax()]}: more cells than the "
            f"{len(unnamed) - unnamed.sum()} of the header; put quotes round numbers and names "
            f"that hold {sign}, or give every column a header"
        )


def _fill_groups(table: Table) -> None:
    """Repeat a label that is written only where it changes, as in merged cells."""
    kinds = _kinds(table)
    keys = [
        p
        for p, f in kinds.items()
        if f.kind in ("sex", "year", "age") or f.name == "area" or f.is_region
    ]
    labels = [
        place
        for place, column in enumerate(table.columns)
        if place not in kinds
        and (
            place < max(keys, default=0) or (MEASURE_NAMES | UNIT_NAMES).intersection(column.stems)
        )
    ]
    for place in (*labels, *(place for place in keys if not kinds[place].blanks)):
        texts = table.texts[place]
        given = (texts != "").nonzero()[0]
        runs = np.diff(given, append=len(texts))
        # One cell that was left out by mistake does not look like this.
        if len(given) and given[0] == 0 and (runs > 1).mean() > 0.5:
            table.texts[place] = np.repeat(texts[given], runs)


def _repeats(cells: Texts, first: Texts, heads: Heads) -> Mask:
    """The rows that repeat the header, but for any sex or year in its corner."""
    repeats = np.zeros(len(cells), dtype=bool)
    for line in heads.lines:
        start = int((line != "").argmax())
        alike = (cells[:, start] != "" if heads.corner else first == line[start]).nonzero()[0]
        start += bool(heads.corner)
        repeats[alike] |= (cells[alike, start:] == line[start:]).all(axis=1) & line[start:].any()
    return repeats


def _read_panel(table: Table, panel: Panel) -> Table:
    """The rows of data. Headings within the table become the column `heading`."""
    filled = panel.cells != ""
    used = filled.any(axis=1)
    cells, filled, table.rows = panel.cells[used], filled[used], table.rows[used]
    table.texts, table.size = list(cells.T), len(cells)
    table.skipped["titles"] = len(table.title)
    counts, starts = filled.sum(axis=1), filled.argmax(axis=1)
    first = cells[np.arange(len(cells)), starts]

    notes = _notes(cells, first, counts)
    repeats = _repeats(cells, first, panel.heads)
    headings = repeats & bool(panel.heads.corner)
    if len(table.columns) > 1:
        kinds = {place: wanted.kind for place, wanted in _kinds(table).items()}
        for row in ((counts == 1) & ~notes & ~repeats).nonzero()[0]:
            headings[row] = _is_heading(table, first[row], kinds.get(starts[row]))
    asides = np.zeros(len(cells), dtype=bool)
    if table.options.one_series and HEADING not in table.options.filters:
        asides = find_asides(first, headings)
    headings &= ~asides
    totals = _totals(table, filled, first) & ~headings
    data = ~(notes | repeats | headings | totals | asides)
    _check_lengths(table, filled, data, panel.header_length)

    # A heading with nothing under it is a note.
    last = data.nonzero()[0].max(initial=-1)
    notes[last + 1 :] |= headings[last + 1 :]
    headings[last + 1 :] = False
    table.footnotes = [" ".join(filter(None, row)) for row in cells[notes][:_LONGEST_NOTES]]
    table.commented = sum(any(map(is_number, row[1:])) for row in cells[notes & (counts > 1)])
    if headings.any() or panel.heads.corner:
        over = [*table.title[-1:], *filter(None, [panel.heads.corner])]
        column = replace(describe([HEADING]), origin="the headings")
        table.add(column, headings_over(first, headings, over))
    for reason, rows_left_out in (
        ("notes", notes),
        ("repeated headers", repeats & ~headings),
        ("headings", headings),
        ("totals", totals & ~notes),
        ("restated or summary figures", asides & ~notes & ~totals),
    ):
        table.skipped[reason] += int(rows_left_out.sum())
    table.drop(~data, None)
    if not table.holds_records:
        _fill_groups(table)
    return table


def read_bodies(grid: Grid, fields: Sequence[Field], options: Options) -> list[Table]:
    """The table under a grid's header; or several, if it goes on in blocks under other years."""
    header = find_header(grid, fields, options)
    rows = np.arange(header.end, len(grid.cells)) + 1

    def read(panel: Panel) -> Table:
        columns, lines = list(panel.heads.columns), panel.heads.lines
        top = header.end if any(c.header[:1] == "/" for c in columns) else header.start + 1
        table = Table(grid, fields, options, header.title, top, lines, columns, [], rows)
        return _read_panel(table, panel)

    panels = find_panels(grid, header, fields, options)
    if len(panels) > 1:
        return [stack(list(map(read, panels)), panels)]
    return list(map(read, split_blocks(panels[0])))
