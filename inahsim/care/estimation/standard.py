"""A small area's intensities as multiples of a standard table's.

The area's overall levels are its own. The finer a departure from the standard, the more moves it
takes to show it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats, Mask
from inahsim.care.common.intensities import intensities_of, kinds_of_move, yearly_moves
from inahsim.care.common.table import CareTable
from inahsim.care.estimation.poisson import DECADE, Fit, Term, regress

# Assumed standard deviations of the log departures: a level, a slope and a bend, per decade.
_ALL_DEATHS: Final = (0.7,)
_ALL_ONSETS: Final = (0.7,)
_OF_A_KIND: Final = (0.3, 0.2, 0.05)
_OF_A_KIND_IN_ONE_SEX: Final = (0.1, 0.05)
_OF_ONE_MOVE: Final = (0.2, 0.05)
_OF_ONE_MOVE_IN_ONE_SEX: Final = (0.05,)
# The standard's shares at the first age count for this many people.
ENTRY_WEIGHT: Final = 100.0
# Stands for the standard's intensity of a move that it lacks and the area has.
_RAREST: Final = 1e-3
# A table is made of intensities if they give it back this closely.
_TOLERANCE: Final = 0.03


@dataclass(frozen=True)
class Standard:
    rates: Floats  # [sex, band, from, to]
    entry: Floats  # [sex, state]

    @classmethod
    def of(
        cls,
        table: pd.DataFrame,
        sexes: Sequence[str],
        bands: Bands,
        ages: Floats,
        names: Sequence[str],
    ) -> "Standard":
        """A care table's intensities at each [sex, band]'s mean age."""
        table = frames.named(table, "standard")
        care = CareTable.of(table)
        if set(care.states) != set(names):
            raise frames.fault(
                table,
                f"a standard needs the states {', '.join(names)}, not {', '.join(care.states)}; "
                "estimate one from a larger area",
            )
        if care.bands.starts[0] > bands.starts[0] or len(care.bands) == 1 < len(bands):
            raise frames.fault(table, f"a standard needs bands of age from {bands.starts[0]} on")
        order = [care.states.index(name) for name in names]
        rates, entry = [], []
        for sex, own_ages in zip(sexes, ages, strict=True):
            if not {sex, "all"} & set(care.sexes):
                raise frames.fault(table, f"there are no rows for the sex '{sex}'; add them")
            index = care.sexes.index(sex if sex in care.sexes else "all")
            moves = care.moves[index][:, order][..., [*order, -1]]
            rates.append(_intensities(table, moves)[care.bands.holding(own_ages)])
            entry.append(care.entry[index, order])
        known = care.has_entry and care.bands.starts[0] == bands.starts[0]
        return cls(np.array(rates), known * np.array(entry))

    def fit(self, moves: Floats, years: Floats, ages: Floats, names: Sequence[str]) -> Fit:
        base = np.maximum(self.rates, _RAREST * (self.rates == 0) * moves.any(axis=(0, 1)))
        kinds = kinds_of_move(names)
        sexes = np.eye(len(moves), dtype=bool)[..., None, None, None]
        singles = np.eye(base[0, 0].size, dtype=bool).reshape(-1, *base.shape[2:])
        singles = singles[base.any(axis=(0, 1)).ravel()]
        groups: list[tuple[Sequence[float], list[Mask]]] = [
            (_ALL_DEATHS, [kinds["death"] | kinds["death in care"]]),
            (_ALL_ONSETS, [kinds["onset"]]),
            (_OF_A_KIND, list(kinds.values())),
            (_OF_A_KIND_IN_ONE_SEX, [kind & sex for kind in kinds.values() for sex in sexes]),
            (_OF_ONE_MOVE, list(singles)),
            (_OF_ONE_MOVE_IN_ONE_SEX, [move & sex for move in singles for sex in sexes]),
        ]
        terms = [
            Term(np.broadcast_to(cells, moves.shape), power, sd)
            for sds, members in groups
            for cells in members
            for power, sd in enumerate(sds)
        ]
        # Departures pivot about the age at which the area's moves happen.
        decades = (ages - np.average(ages, weights=moves.sum(axis=(2, 3)))) / DECADE
        decades = np.broadcast_to(decades[..., None, None], moves.shape)
        exposed = np.broadcast_to(years[..., None], moves.shape)
        return regress(terms, moves, exposed, base, decades, decades)


def _intensities(table: pd.DataFrame, moves: Floats) -> Floats:
    if (np.linalg.det(moves[..., :-1]) > 0).all():
        rates = np.array([intensities_of(matrix) for matrix in moves])
        if np.abs(yearly_moves(rates) - moves).max() <= _TOLERANCE:
            return rates
    raise frames.fault(
        table, "no intensities give these probabilities; take a table from `care estimate`"
    )
