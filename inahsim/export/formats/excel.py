"""An Excel workbook with a worksheet for each table. Cells hold unrounded numbers."""

import functools
import io
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import xlsxwriter

from inahsim.export.page import text_width
from inahsim.export.sheet import Column, Sheet, one_line

_FONTS = {"en": "Arial", "ja": "Yu Gothic"}
_FONT_SIZE = 10
_LINE_HEIGHT = 14.5
_LONGEST_NAME = 31
_A4 = 9
_PAGE_WIDTH = 180
_HAIRLINE = 7
_HEADER_TOP = 2
# Column widths count digits, each about half an em.
_DIGITS_PER_EM = 2.1
_NARROWEST, _WIDEST_HEADER, _WIDEST_TEXT = 9.0, 17.0, 50.0

_Style = Callable[..., Any]


def _tab_name(name: str, taken: set[str]) -> str:
    """A name that Excel accepts and that no other worksheet has."""
    base = re.sub(r"[\[\]:*?/\\']", "_", one_line(name))[:_LONGEST_NAME] or "table"
    tab, count = base, 1
    while tab.lower() in taken:
        count += 1
        tab = f"{base[: _LONGEST_NAME - len(str(count)) - 1]}_{count}"
    taken.add(tab.lower())
    return tab


def _digits(text: str) -> float:
    return text_width(text) * _DIGITS_PER_EM + 2


def _widths(sheet: Sheet) -> list[float]:
    def width(header: str, cells: list[str]) -> float:
        body = min(max(map(_digits, cells), default=0.0), _WIDEST_TEXT)
        return max(_NARROWEST, min(_digits(header), _WIDEST_HEADER), body)

    stub = [
        width(header, [str(keys[i]) for keys in sheet.stub])
        for i, header in enumerate(sheet.stub_headers)
    ]
    rows = range(len(sheet.stub))
    return stub + [width(c.header[-1], [c.text(row) for row in rows]) for c in sheet.columns]


def _lines(text: str, width: float) -> int:
    """Lines that wrapped text takes. Excel does not work this out for merged cells."""
    needed = _digits(text) / width
    return 1 if needed <= 1 else math.ceil(needed * 1.15)


def _write_text(tab: Any, row: int, first: int, count: int, text: str, style: Any) -> None:
    if count > 1:
        tab.merge_range(row, first, row, first + count - 1, "", style)
    if text:
        tab.write_string(row, first, one_line(text), style)
    else:
        tab.write_blank(row, first, None, style)


def _write_header(tab: Any, sheet: Sheet, widths: list[float], style: _Style) -> int:
    stubs, rows = len(sheet.stub_headers), sheet.header_rows()
    edges: set[int] = set()
    for level, spans in enumerate(rows):
        if level < len(rows) - 1:
            edges.update(span.start for span in spans)
        row, last = _HEADER_TOP + level, level == len(rows) - 1
        plain = functools.partial(style, bold=True, text_wrap=True, top=int(level == 0))
        lines = 1
        for i, text in enumerate(sheet.stub_headers):
            _write_text(tab, row, i, 1, text * last, plain(bottom=int(last), align="left"))
        for text, start, count in spans:
            align = "left" if sheet.columns[start].is_text else "right"
            look = plain(
                bottom=int(last or bool(text)),
                left=_HAIRLINE * (start in edges),
                align=align if last else "center",
            )
            _write_text(tab, row, stubs + start, count, text, look)
            lines = max(lines, _lines(text, sum(widths[stubs + start :][:count])))
        tab.set_row(row, lines * _LINE_HEIGHT)
    return _HEADER_TOP + len(rows)


def _number_format(column: Column, row: int) -> str:
    digits = "#,##0" + ("." + "0" * column.decimals) * (column.decimals > 0)
    return digits + '"†"' * (row in column.marked)


def _write_sheet(tab: Any, sheet: Sheet, style: _Style) -> None:
    widths, stubs = _widths(sheet), len(sheet.stub_headers)
    for i, width in enumerate(widths):
        tab.set_column(i, i, width)
    tab.write_string(0, 0, one_line(sheet.title), style(bold=True))
    top = _write_header(tab, sheet, widths, style)
    for row, keys in enumerate(sheet.stub):
        look = functools.partial(style, bottom=int(row == len(sheet.stub) - 1))
        # Keys are repeated on every row, so that filters and look-ups work.
        for i, key in enumerate(keys):
            if isinstance(key, str):
                _write_text(tab, top + row, i, 1, key, look(align="left"))
            else:
                tab.write_number(top + row, i, key, look(align="left"))
        for i, column in enumerate(sheet.columns, stubs):
            value = column.values[row]
            if isinstance(value, str):
                _write_text(tab, top + row, i, 1, value, look(align="left"))
            elif math.isfinite(value):
                tab.write_number(top + row, i, value, look(num_format=_number_format(column, row)))
            else:
                _write_text(tab, top + row, i, 1, "", look())
    if sheet.note:
        row, count = top + len(sheet.stub) + 1, min(len(widths), 10)
        _write_text(tab, row, 0, count, sheet.note, style(text_wrap=True, valign="top"))
        tab.set_row(row, _lines(sheet.note, sum(widths[:count])) * _LINE_HEIGHT)
    tab.freeze_panes(top, stubs)
    tab.hide_gridlines(2)
    tab.set_paper(_A4)
    tab.set_landscape()
    tab.fit_to_pages(math.ceil(sum(widths) / _PAGE_WIDTH), 0)
    if stubs:
        tab.repeat_columns(0, stubs - 1)
    tab.repeat_rows(_HEADER_TOP, top - 1)


def render(sheets: Sequence[Sheet], lang: str) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:

        @functools.cache
        def style(**properties: object) -> Any:
            return book.add_format(
                {"font_name": _FONTS[lang], "font_size": _FONT_SIZE, **properties}
            )

        taken: set[str] = set()
        for sheet in sheets:
            tab = book.add_worksheet(_tab_name(sheet.name, taken))
            _write_sheet(tab, sheet.with_bounds_as_columns(lang), style)
    return file.getvalue()
