"""One year's and sex's ages, as bands without gaps or overlaps."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.errors import InputError
from inahsim.files.ages import OLDEST_LABEL, age_bounds, age_label
from inahsim.files.words import ALL

_OPEN: Final = OLDEST_LABEL + 2


@dataclass(frozen=True)
class Bands:
    """Closed band i runs from `edges[i]` to `edges[i + 1] - 1`; an open one starts at the last."""

    year: int | None
    sex: str
    edges: NDArray[np.int64]
    values: NDArray[np.float64]
    open_value: float | None
    total: float | None
    # The rows that cover the same ages again, by their first age and the one after their last.
    restated: Mapping[tuple[int, int], float]

    @property
    def name(self) -> str:
        return _name(self.year, self.sex)


def _name(year: int | None, sex: str) -> str:
    return " ".join(str(part) for part in (year, sex) if part not in (None, ALL)) or "the table"


@cache
def _span(label: str) -> tuple[int, int]:
    first, last = age_bounds(label)
    return first, _OPEN if last is None else last + 1


def _fault(source: str, name: str, rows: Mapping[tuple[int, int], int]) -> InputError:
    finest = sorted(
        a for a in rows if not any(a != b and a[0] <= b[0] < b[1] <= a[1] for b in rows)
    )
    for (_, end), span in pairwise(finest):
        if span[0] > end:
            return InputError(
                f"{source}, row {rows[span]}: {name} has no value for age "
                f"{age_label(end, span[0] - 1)}; add it, or select other rows with --where"
            )
        if span[0] < end:
            break
    else:
        span = max(rows.keys() - set(finest), key=lambda a: a[1] - a[0])
    label = age_label(span[0], None if span[1] == _OPEN else span[1] - 1)
    return InputError(
        f"{source}, row {rows[span]}: in {name}, age {label} overlaps other ages; "
        "make the bands follow one another"
    )


def _finest_chain(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most of the sorted `spans` that run from the first age to the last, if any do."""
    if all(span[1] == following[0] for span, following in pairwise(spans)):
        return spans
    chains: dict[int, list[tuple[int, int]]] = {spans[0][0]: []}
    for span in spans:
        if span[0] in chains and len(chains[span[0]]) >= len(chains.get(span[1], ())):
            chains[span[1]] = [*chains[span[0]], span]
    return chains.get(max(end for _, end in spans), [])


def find_bands(
    source: str, year: int | None, sex: str, cells: Mapping[str, tuple[int, float]]
) -> Bands:
    """The finest bands that cover the ages. `cells` has the row and value of each age label."""
    spans = {_span(label): cell for label, cell in cells.items() if label != ALL}
    chain = _finest_chain(sorted(spans))
    others = spans.keys() - set(chain)
    # A broad band such as 15-64 must not hide a gap among the fine ones.
    hides = any(a <= c and d <= b and d != _OPEN for c, d in others for a, b in chain)
    if not chain or hides:
        raise _fault(source, _name(year, sex), {span: row for span, (row, _) in spans.items()})
    closed = [span for span in chain if span[1] != _OPEN]
    return Bands(
        year,
        sex,
        edges=np.array([chain[0][0], *(span[1] for span in closed)], dtype=np.int64),
        values=np.array([spans[span][1] for span in closed], dtype=np.float64),
        open_value=spans[chain[-1]][1] if chain[-1][1] == _OPEN else None,
        total=cells[ALL][1] if ALL in cells else None,
        restated={span: spans[span][1] for span in sorted(others)},
    )
