"""CSV that spreadsheets read as it was meant."""

import csv
import io
import math
import re
from decimal import Decimal

from inahsim.export.labels import label
from inahsim.export.sheet import Sheet, one_line, rounded

# Without it, Japanese Excel reads the file as Shift JIS.
_BYTE_ORDER_MARK = "\ufeff"
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_READ_AS_TEXT = re.compile(
    rf"\s*([=+\-@＝＋－＠].*|[($¥]?\.?\d[\d\s\-/:.,%e)年月日]*|{_MONTH}[\s\-/]*\d+"
    rf"|\d+[\s\-/]*{_MONTH}|true|false)",
    re.IGNORECASE,
)


def _text(value: str) -> str:
    """A leading tab, which does not show, makes a spreadsheet keep the rest as it is."""
    text = one_line(value)
    return f"\t{text}" if _NOT_READ_AS_TEXT.fullmatch(text) else text


def _cell(value: float | str, decimals: int) -> Decimal | str:
    if isinstance(value, str):
        return _text(value)
    return rounded(value, decimals) if math.isfinite(value) else ""


def render(sheet: Sheet, lang: str) -> str:
    """One row of headers, the figures, then a blank row, the title and the note."""
    sheet = sheet.with_bounds_as_columns(lang)
    # A dagger would turn a number into text, so a last column names the marked ones.
    any_marked = any(column.marked for column in sheet.columns)
    headers = sheet.flat_headers(lang)
    names = headers[len(sheet.stub_headers) :]
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*map(_text, headers), *[label("marked", lang)] * any_marked])
    for row, keys in enumerate(sheet.stub):
        cells = [_cell(key, 0) for key in keys]
        cells += [_cell(column.values[row], column.decimals) for column in sheet.columns]
        if any_marked:
            pairs = zip(names, sheet.columns, strict=True)
            cells.append(_text("; ".join(name for name, column in pairs if row in column.marked)))
        writer.writerow(cells)
    writer.writerow([])
    writer.writerows([_text(line)] for line in (sheet.title, sheet.note) if line)
    return _BYTE_ORDER_MARK + file.getvalue()
