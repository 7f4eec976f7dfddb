"""A cohort followed through a care table. Arrays may have leading axes, for many tables at once."""

from dataclasses import replace

import numpy as np

from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.care.common.table import CareTable
from inahsim.codes import AGE_LIMIT


def follow(moves: Floats, bands: Bands, age: int, start: Floats) -> Floats:
    """[birthday from `age`, ..., state] under `moves` [..., band, from, to].

    As in the simulation, nobody reaches the age limit.
    """
    shares = np.zeros((AGE_LIMIT - age + 1, *moves.shape[:-3], start.shape[-1]))
    shares[0] = start
    for year, band in enumerate(bands.holding(np.arange(age, AGE_LIMIT - 1))):
        shares[year + 1] = (shares[year][..., None, :] @ moves[..., band, :, :-1])[..., 0, :]
    return shares


def stationary(moves: Floats, bands: Bands, entry: Floats) -> Floats:
    """People [age from 0, state] where one reaches the first age each year."""
    first = bands.starts[0]
    return np.pad(follow(moves, bands, first, entry)[:-1], ((first, 0), (0, 0)))


def both_sexes(care: CareTable) -> CareTable:
    """One table for everyone, in which each sex counts by its survivors in each state."""
    people = np.array(
        [
            Bands(care.bands.starts, AGE_LIMIT, True).sums(stationary(moves, care.bands, entry))
            for moves, entry in zip(care.moves, care.entry, strict=True)
        ]
    )
    weights = np.broadcast_to(np.maximum(people, np.finfo(float).tiny)[..., None], care.moves.shape)
    moves = np.average(care.moves, axis=0, weights=weights / weights.max(axis=0))
    return replace(care, sexes=("all",), moves=moves[None], entry=care.entry.mean(axis=0)[None])
