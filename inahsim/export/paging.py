"""Where a long table may break, so that each page starts with a row that has all its keys."""

import math
from typing import NamedTuple

from inahsim.export.page import Part, text_width
from inahsim.export.sheet import one_line

# So many lines, about half a page, are kept together.
_BLOCK_LINES = 30
# With one key, every row stands alone: these only keep a few rows from being stranded.
_PLAIN_BLOCK_LINES = 5


class Row(NamedTuple):
    keys: tuple[str, ...]
    # Whether an outer key changes here, which is worth some space above.
    opens_group: bool
    ends_block: bool


def _lines(part: Part, row: int) -> int:
    sheet = part.sheet
    texts = [*map(str, sheet.stub[row]), *(column.text(row) for column in sheet.columns)]
    wrapped = (math.ceil(text_width(t) / w) for t, w in zip(texts, part.widths, strict=True))
    return max([1, *wrapped]) + any(column.interval_text(row) for column in sheet.columns)


def body_rows(part: Part) -> list[Row]:
    stub, printed = part.sheet.stub, part.sheet.printed_stub()
    lines = [_lines(part, row) for row in range(len(stub))]
    changes = [row > 0 and stub[row][:-1] != stub[row - 1][:-1] for row in range(len(stub))]
    grouped = not all(changes[1:])
    starts, used = {0, len(stub)}, 0
    if sum(lines) > _BLOCK_LINES:
        most = _BLOCK_LINES if len(part.sheet.stub_headers) > 1 else _PLAIN_BLOCK_LINES
        for row, height in enumerate(lines):
            if changes[row] or (used + height > most and row < len(stub) - 1):
                starts.add(row)
                used = 0
            used += height
    return [
        Row(
            tuple(map(one_line, keys)) if row in starts else printed[row],
            grouped and changes[row],
            row + 1 in starts,
        )
        for row, keys in enumerate(stub)
    ]
