"""A table of many years that is printed in blocks, each under a header with years of its own."""

from dataclasses import replace

import numpy as np

from inahsim.files.columns import describe_cell
from inahsim.files.layouts.panels import Panel
from inahsim.files.numbers import is_number
from inahsim.files.spanning import read_heads
from inahsim.files.table import Texts


def _header_rows(panel: Panel) -> list[int]:
    """The rows at which a header starts again, if any has other years than the first."""
    lines, cells = panel.heads.lines, panel.cells
    stub = int((lines != "").any(axis=0).argmax())
    level = int((lines[:, stub] != "").argmax())
    if not any("year" in column.labels for column in panel.heads.columns) or panel.heads.corner:
        return []
    if describe_cell(lines[level, stub]).labels:
        return []
    rows = np.flatnonzero(cells[:, stub] == lines[level, stub]) - level
    rows = rows[(rows > 0) & (rows + len(lines) < len(cells))]
    is_new = any((cells[row : row + len(lines)] != lines).any() for row in rows)
    return rows.tolist() if is_new else []


def _after_the_numbers(cells: Texts, row: int) -> int:
    """Headings between the blocks belong to the next."""
    while row and not any(cell and is_number(cell) for cell in cells[row - 1, 1:]):
        row -= 1
    return row


def split_blocks(panel: Panel) -> list[Panel]:
    """The blocks, each with the others' rows emptied. Most tables have one."""
    rows, height = _header_rows(panel), len(panel.heads.lines)
    if not rows:
        return [panel]
    edges = [0, *(_after_the_numbers(panel.cells, row) for row in rows), len(panel.cells)]
    blocks = []
    for row, start, end in zip([None, *rows], edges, edges[1:], strict=False):
        cells = np.full_like(panel.cells, "")
        cells[start:end] = panel.cells[start:end]
        heads = panel.heads
        if row is not None:
            heads = read_heads(panel.cells[row : row + height], panel.cells[row + height : end])
            cells[row : row + height] = ""
        blocks.append(replace(panel, heads=heads, cells=cells))
    return blocks
