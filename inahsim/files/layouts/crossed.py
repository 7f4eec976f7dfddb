"""e-Stat's tables, in which any dimension can run across the top: /性別, /地域, /表章項目."""

import numpy as np

from inahsim.files.columns import VALUE, describe
from inahsim.files.table import Table


def uncross(table: Table) -> None:
    """Give each of those dimensions a column, and the values one."""
    slashes = [place for place, column in enumerate(table.columns) if column.header[:1] == "/"]
    if not slashes or table.lines.shape[1] <= slashes[0] + 1:
        return
    slash, lines = slashes[0], table.lines
    across = [place for place in range(slash + 1, lines.shape[1]) if lines[-1, place]]
    chosen = [name for name in table.options.columns.values() if name != VALUE]
    if not across or any(table.columns[p].called(name) for p in across for name in chosen):
        return
    size, texts = len(table.rows), table.texts
    kept = [*range(slash), *range(lines.shape[1], len(table.columns))]
    table.columns = [table.columns[place] for place in kept]
    table.texts = [np.tile(texts[place], len(across)) for place in kept]
    table.rows = np.tile(table.rows, len(across))
    for line in lines:
        table.add(describe([line[slash].removeprefix("/")]), np.repeat(line[across], size))
    table.add(describe([VALUE]), np.concatenate([texts[place] for place in across]))
