"""Fit a sheet to the width of a page: wrap its headers, shrink its type, or cut it into parts."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace

from inahsim.export.sheet import Column, Sheet

# A4 with margins of 25 mm.
TEXT_WIDTH_PT = 453.0
FONT_SIZES_PT = (9, 8, 7)
# A table that has to be cut anyway need not be in the smallest type.
_CUT_FONT_SIZE = 8
# Widths are in ems. They err on the wide side for Latin Modern and Times.
GAP = 0.9
LONGEST_WORD = 11.0
_LONGEST_CELL = 18.0
_HEADER_LINES = 3
_DAGGER = 0.5
_LONGEST_LINE = 8.0
# Japanese may break anywhere, but reads badly in lines of fewer characters than this.
_SHORTEST_LINE = 3.3
_SPARE = 1.5
_SCRIPT_CHANGE = 0.25
_WIDE = "\u2e80-\U0010ffff"
_SCRIPT_CHANGES = re.compile(f"(?<=[{_WIDE}])[0-9A-Za-z]|(?<=[0-9A-Za-z])[{_WIDE}]")
_WORDS = re.compile(f"（[^（）]{{1,6}}）$|[{_WIDE}]|[^ {_WIDE}]+")


@dataclass(frozen=True)
class Part:
    """As much of a sheet as fits across the page. Widths are the stub's, then the columns'."""

    sheet: Sheet
    widths: tuple[float, ...]
    font_size: int
    continued: bool

    def room(self, first: int, count: int) -> float:
        """The width of so many columns, with the gaps between them."""
        return sum(self.widths[first : first + count]) + GAP * (count - 1)


def _character_width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "mwMW%@&":
        return 1.0
    if character in " .,:;[]()ijlft'":
        return 0.36
    if character in "+-=<>#_×±":
        return 0.9
    return 0.8 if character.isupper() else 0.54


def text_width(text: str) -> float:
    changes = len(_SCRIPT_CHANGES.findall(text))
    return sum(map(_character_width, text)) + _SCRIPT_CHANGE * changes


def header_lines(text: str, ems: float) -> list[str]:
    """A Japanese header too long for one line breaks before its unit, not inside it."""
    name, bracket, unit = text.rpartition("（")
    return [name, bracket + unit] if name and text_width(text) > ems else [text]


def _wrapped_width(text: str, lines: int) -> float:
    """The least width that holds the longest word, and the whole in about so many lines."""
    longest = max(map(text_width, _WORDS.findall(text)), default=0.0)
    whole = text_width(text)
    line = max(longest, math.ceil(whole / lines), min(whole, _SHORTEST_LINE))
    return min(line, LONGEST_WORD) + 0.1


def _body_width(column: Column) -> float:
    rows = range(len(column.values))
    figures = max((text_width(column.text(row)) for row in rows), default=0.0)
    if column.is_text:
        return min(figures, _LONGEST_CELL)
    intervals = max((text_width(column.interval_text(row)) for row in rows), default=0.0)
    return max(figures + _DAGGER * bool(column.marked), intervals)


def _widths(sheet: Sheet, most_lines: int, longest_key: float) -> list[float]:
    stub = [
        min(max((text_width(str(keys[i])) for keys in sheet.stub), default=0.0), longest_key) + 0.1
        for i in range(len(sheet.stub_headers))
    ]
    widths = [*stub, *map(_body_width, sheet.columns)]
    for i, header in enumerate(sheet.stub_headers):
        widths[i] = max(widths[i], _wrapped_width(header, most_lines))
    for spans in reversed(sheet.header_rows()):
        for text, start, count in spans:
            under = range(len(stub) + start, len(stub) + start + count)
            room = sum(widths[i] for i in under) + GAP * (count - 1)
            lines = max(most_lines, math.ceil(text_width(text) / _LONGEST_LINE))
            for i in under:
                widths[i] += max(_wrapped_width(text, lines) - room, 0.0) / count
    return widths


def _fit(sheet: Sheet, font_size: int) -> tuple[float, ...] | None:
    """The roomiest widths that fit the page, if any do."""
    room = TEXT_WIDTH_PT / font_size
    tries = [(lines, _LONGEST_CELL) for lines in range(1, _HEADER_LINES + 1)]
    for lines, longest_key in [*tries, (_HEADER_LINES, LONGEST_WORD)]:
        widths = _widths(sheet, lines, longest_key)
        if (spare := (room - sum(widths)) / len(widths) - GAP) >= 0:
            return tuple(width + min(spare, _SPARE) for width in widths)
    return None


def _squeezed(sheet: Sheet, font_size: int) -> tuple[float, ...]:
    """Widths for a stub so wide that not even one column fits: its text has to wrap."""
    widths = _widths(sheet, _HEADER_LINES, LONGEST_WORD)
    room = TEXT_WIDTH_PT / font_size - GAP * len(widths)
    return tuple(width * max(room, len(widths)) / sum(widths) for width in widths)


def _cut(sheet: Sheet, font_size: int) -> list[Sheet]:
    """The fewest parts that fit, of even size, keeping groups whole where that is possible."""
    columns = sheet.columns

    def fits(start: int, stop: int) -> bool:
        return _fit(replace(sheet, columns=columns[start:stop]), font_size) is not None

    parts, start = [], 0
    while start < len(columns):
        stop = start + 1
        while stop < len(columns) and fits(start, stop + 1):
            stop += 1
        left = len(columns) - start
        even = start + math.ceil(left / math.ceil(left / (stop - start)))
        edges = [
            i
            for i in range(start + 2, min(stop + 1, len(columns)))
            if columns[i].header[:-1] != columns[i - 1].header[:-1]
        ]
        if stop < len(columns):
            stop = min((i for i in edges if i >= even), default=max(edges, default=even))
        parts.append(replace(sheet, columns=columns[start:stop]))
        start = stop
    return parts or [sheet]


def fit_page(sheet: Sheet) -> list[Part]:
    """The sheet in one part if it can be, else in several that each repeat the stub."""
    for size in FONT_SIZES_PT:
        if widths := _fit(sheet, size):
            return [Part(sheet, widths, size, continued=False)]
    size = _CUT_FONT_SIZE
    pieces = _cut(sheet, size)
    return [
        Part(
            piece if piece is pieces[-1] else replace(piece, note=""),
            _fit(piece, size) or _squeezed(piece, size),
            size,
            continued=i > 0,
        )
        for i, piece in enumerate(pieces)
    ]
