"""Text split into cells, by a delimiter or by alignment."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Final

from inahsim.errors import InputError
from inahsim.files.grid import Grid, check_size, make_grid
from inahsim.files.words import is_blank

SPACE: Final = " "
# Aligned text whose cells may hold single spaces.
_GAP: Final = "  "
_DELIMITERS: Final = ("\t", ";", ",", "|", SPACE, _GAP)
_CELLS: Final = {SPACE: re.compile(r'"[^"]*"|\S+'), _GAP: re.compile(r"\S+(?: \S+)*")}
# A line with more words than this beyond the columns is a title.
_SPARE_WORDS: Final = 2
_SAMPLE_LINES: Final = 300
_SAMPLE_LENGTH: Final = 1_000_000
_EXCEL_DELIMITER: Final = re.compile(r'"?sep=(.)"?\n')


def _separated(text: str, delimiter: str, source: str, strict: bool) -> Iterator[list[str]]:
    # Spaces between a closing quote and the delimiter are harmless, but not to a strict reader.
    text = re.sub(rf'" +(?=[{delimiter}\n])', '"', text) if '" ' in text else text
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for row in reader:
            number += 1
            yield row
    except csv.Error:
        if strict:
            raise InputError(
                f"{source}, row {number + 1}: a quotation mark is not closed at the end of its "
                "cell, or the cell is far too long; correct it"
            ) from None


def _spans(line: str, pattern: re.Pattern[str]) -> list[tuple[int, int]]:
    """Where the cells of a line are on screen, on which Japanese signs are twice as wide."""
    ends = [0]
    for sign in line:
        ends.append(ends[-1] + (2 if unicodedata.east_asian_width(sign) in "WF" else 1))
    return [(ends[cell.start()], ends[cell.end()]) for cell in pattern.finditer(line)]


def _placed(line: str, model: str, pattern: re.Pattern[str]) -> list[str] | None:
    """The cells of a line that has too few, each put under the nearest cell of a full line."""
    columns = _spans(model, pattern)
    row = [""] * len(columns)
    for cell, (start, end) in zip(pattern.findall(line), _spans(line, pattern), strict=True):
        gaps = [max(start, left) - min(end, right) for left, right in columns]
        nearest = gaps.index(min(gaps))
        if row[nearest]:
            return None
        row[nearest] = cell
    return row


def _is_mostly_values(cells: list[str]) -> bool:
    values = sum(is_blank(cell) or cell.lstrip("-")[:1].isdigit() for cell in cells)
    return 2 * values >= len(cells)


def _aligned(text: str, delimiter: str) -> Iterator[list[str]]:
    pattern = _CELLS[delimiter]
    lines = text.expandtabs().split("\n")
    sample = [pattern.findall(line) for line in lines[:_SAMPLE_LINES]]
    counts = Counter(len(row) for row in sample if any(cell[0].isdigit() for cell in row))
    # Rows with blank cells are shorter, and may be the majority.
    common = [n for n, count in counts.items() if count > 1 and 20 * count >= counts.total()]
    width = max(common or [n for n, _ in counts.most_common(1)], default=1)
    model = next((line for line in lines if len(pattern.findall(line)) == width), "")
    data_seen = False
    header: list[str] = []
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        cells = pattern.findall(line)
        others = _CELLS[_GAP if delimiter == SPACE else SPACE].findall(line)
        is_prose = _GAP not in line.strip() and not _is_mostly_values(cells)
        if is_prose and data_seen and _GAP in model.strip() and cells != header:
            cells = [line]
        elif len(cells) == width:
            model, data_seen = line, data_seen or _is_mostly_values(cells)
            header = header if data_seen else cells
        elif len(cells) == width - 1 and following.startswith('"1" '):
            # R writes no header over its row names.
            cells = ["row", *cells]
        elif len(others) == width:
            cells = others
        elif is_prose or (len(cells) > width + _SPARE_WORDS and not _is_mostly_values(cells)):
            cells = [line]
        elif 1 < len(cells) < width:
            cells = _placed(line, model, pattern) or cells
        yield [cell.strip('"') for cell in cells]


def _split(text: str, delimiter: str, source: str, *, strict: bool) -> Grid:
    if delimiter in _CELLS:
        return make_grid(source, _aligned(text, delimiter), SPACE)
    return make_grid(source, _separated(text, delimiter, source, strict), delimiter)


def _has_columns(grid: Grid) -> bool:
    filled = (grid.cells != "").sum(axis=1)
    return bool(3 * (filled > 1).sum() > (filled > 0).sum())


def _is_regular(grid: Grid) -> bool:
    """Whether all rows with several cells have as many, which tabs for alignment do not give."""
    return len(set(grid.lengths[(grid.cells != "").sum(axis=1) > 1].tolist())) == 1


def split_text(
    text: str, source: str, delimiter: str | None, rate: Callable[[Grid], tuple[int, bool]]
) -> Grid:
    """Split by the delimiter under which `rate` finds the best header."""
    check_size(source, text.count("\n"), 1)
    if re.match(r"\s*<(?:!doctype|html|\?xml|table)", text[:200], re.IGNORECASE):
        raise InputError(f"{source}: this is a web page or XML; save the table as CSV or xlsx")
    if stated := _EXCEL_DELIMITER.match(text):
        text = text[stated.end() - 1 :]
        delimiter = delimiter or (stated[1] if stated[1] in _DELIMITERS else None)
    sample = "\n".join(text[:_SAMPLE_LENGTH].split("\n")[:_SAMPLE_LINES])

    candidates = {None: _DELIMITERS, SPACE: (SPACE, _GAP)}.get(delimiter, (str(delimiter),))
    has_spaces = re.search(r"[^\S\n]", sample) is not None
    present = [c for c in candidates if c in sample or (c == SPACE and has_spaces)]
    present = present or [SPACE if SPACE in candidates else candidates[0]]
    grids = {candidate: _split(sample, candidate, source, strict=False) for candidate in present}
    rivals = [candidate for candidate in present if _has_columns(grids[candidate])] or present
    if "\t" in rivals and _is_regular(grids["\t"]):
        rivals = [candidate for candidate in rivals if candidate not in _CELLS]
    # The search for a header is slow, and most files leave no choice.
    best = rivals[0] if len(rivals) == 1 else max(rivals, key=lambda each: rate(grids[each]))
    return _split(text, best, source, strict=True)
