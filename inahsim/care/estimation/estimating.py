"""Care tables estimated from certification histories (Tanaka and Hasegawa)."""

import warnings
from dataclasses import dataclass, field
from typing import Final

import numpy as np
import pandas as pd
from scipy.linalg import expm
from scipy.special import gammaincinv

from inahsim.care.common import frames
from inahsim.care.common.frames import Bands, Floats
from inahsim.care.common.states import CERTIFIED_STATES, DEAD
from inahsim.care.common.table import CareTable, arrange, matrix_rows, with_keys
from inahsim.care.estimation import smoothing
from inahsim.care.estimation.hazards import Exposure
from inahsim.care.estimation.histories import Ledger
from inahsim.care.estimation.spells import make_spells
from inahsim.codes import AGE_LIMIT, OLD_AGE
from inahsim.errors import InputError, InputWarning

_TAILS: Final = (0.025, 0.975)
# An open band with no ages to go by is taken to be this wide. A first band that is wider says
# too little about the states at its first age.
_USUAL_WIDTH: Final = 5


@dataclass(frozen=True)
class Estimate:
    """The last four tables need histories, and are empty for an estimate from counts."""

    table: pd.DataFrame
    """The care table: exp(Q) for each sex and band."""
    intensities: pd.DataFrame
    """Moves, person-years, their ratio with a 95% interval, and the intensity in Q."""
    mean_ages: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The mean age at each kind of move."""
    hazards: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Nelson-Aalen cumulative hazards at each birthday."""
    probabilities: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Aalen-Johansen probabilities at each birthday."""
    accounts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """What became of every row of the two files."""


def estimate(
    register: pd.DataFrame,
    records: pd.DataFrame,
    *,
    since: str | None = None,
    until: str | None = None,
    first_age: int = OLD_AGE,
    last_age: int = 95,
    width: int = 5,
    smooth: bool = True,
    drop_invalid: bool = False,
) -> Estimate:
    """Estimate a nine-state care table from a register and its certification records.

    `register` has `id,birth,sex,entry` and, where they happened, `exit` and `death`. `records`
    has `id,date,level`. People are observed from `since` to `until` (default: the last date in
    either table), in bands of `width` years from `first_age` to the open band at `last_age`.
    A row that cannot be right raises InputError, or with `drop_invalid` is dropped and counted.
    """
    bands = Bands.regular(first_age, last_age, width)
    ledger = Ledger(drop_invalid)
    spells = make_spells(register, records, ledger, since=since, until=until, first_age=first_age)
    for source, fate, rows, first_rows in ledger.lines:
        if fate.startswith("dropped"):
            message = f"{source}: {rows:,} of its rows {fate} (first: row {first_rows})"
            warnings.warn(message, InputWarning, stacklevel=2)

    exposures = Exposure.by_sex(spells)
    by_age = np.array([exposure.person_years for exposure in exposures])
    years = np.array([bands.sums(one) for one in by_age])
    moves = np.array([bands.sums(exposure.moves()) for exposure in exposures])
    age_sums = np.array(
        [bands.sums(one.sum(axis=1) * (np.arange(AGE_LIMIT) + 0.5)) for one in by_age]
    )
    total = years.sum(axis=2)
    ages = np.where(total > 0, age_sums / np.where(total > 0, total, 1), _middles(bands))
    at_entry = by_age[:, first_age]
    sexes = tuple(exposure.sex for exposure in exposures)
    return Estimate(
        *_tables(sexes, bands, CERTIFIED_STATES, moves, years, ages, at_entry, smooth),
        frames.stacked(exposure.mean_ages() for exposure in exposures),
        frames.stacked(exposure.nelson_aalen() for exposure in exposures),
        frames.stacked(exposure.aalen_johansen() for exposure in exposures),
        ledger.frame(),
    )


def estimate_from_counts(
    counts: pd.DataFrame, person_years: pd.DataFrame, *, smooth: bool = True
) -> Estimate:
    """Estimate a care table from moves and person-years that are already counted.

    `counts` has `[sex,][age,]from` and a column for each destination, `dead` among them.
    `person_years` has `[sex,][age,]state,person_years`. Without ages, the band is 65 and over.
    """
    counts, names, cells = matrix_rows(counts, "counts")
    sexes, bands, places = arrange(counts, "from", names)
    exposed = frames.named(person_years, "person-years", ["state", "person_years"])
    exposed = with_keys(exposed, "state")
    frames.refuse(exposed, ~exposed["state"].isin(names), "state", "the counts have no state '{}'")
    own_sexes, own_bands, own_places = arrange(exposed, "state", names)
    if set(own_sexes) != set(sexes) or own_bands != bands:
        raise frames.fault(exposed, "its sexes and ages differ from the counts'; give the same")
    own_places = own_places[[own_sexes.index(sex) for sex in sexes]]
    years = frames.numbers(exposed, "person_years")[own_places]
    # Staying in a state is no move.
    moves = cells[places] * (1 - np.eye(len(names), len(names) + 1))
    impossible = own_places[(years == 0) & moves.any(axis=3)]
    frames.refuse(
        exposed,
        np.isin(np.arange(len(exposed)), impossible),
        "person_years",
        "it is 0 though people left the state; give the time that they spent in it",
    )
    ages = np.tile(_middles(bands), (len(sexes), 1))
    at_entry = years[:, 0] * (bands.edges[1] - bands.edges[0] <= _USUAL_WIDTH)
    return Estimate(*_tables(sexes, bands, names, moves, years, ages, at_entry, smooth))


def yearly_moves(intensities: Floats) -> Floats:
    """exp(Q) for intensities [..., from, to] whose last destination is death."""
    living = intensities.shape[-2]
    generator = np.zeros((*intensities.shape[:-2], living + 1, living + 1))
    generator[..., :living, :] = intensities
    generator -= np.eye(living + 1) * generator.sum(axis=-1, keepdims=True)
    moves: Floats = np.maximum(expm(generator)[..., :living, :], 0)
    moves /= moves.sum(axis=-1, keepdims=True)
    return moves


def _middles(bands: Bands) -> Floats:
    widths = np.diff(bands.edges).astype(float)
    if bands.open:
        widths[-1] = _USUAL_WIDTH
    return np.asarray(bands.starts + widths / 2, dtype=float)


def _tables(
    sexes: tuple[str, ...],
    bands: Bands,
    names: tuple[str, ...],
    moves: Floats,
    years: Floats,
    ages: Floats,
    at_entry: Floats,
    smooth: bool,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """From `moves` [sex, band, from, to], `years` [sex, band, state] and `ages` [sex, band]."""
    visited = np.asarray(years.sum(axis=(0, 1)) > 0)
    for state in np.flatnonzero(~visited & (moves.sum(axis=(0, 1, 2))[:-1] > 0)):
        raise InputError(f"people move to {names[state]} but spend no time there; add its years")
    if not visited.all():
        _warn(
            f"nobody was at {', '.join(np.array(names)[~visited])}, so the table has no such state"
        )
        names = tuple(np.array(names)[visited].tolist())
        moves = moves[:, :, visited][..., np.append(visited, True)]
        years, at_entry = years[..., visited], at_entry[:, visited]
    if not moves[..., -1].any():
        raise InputError("nobody dies in these data; give the deaths, or the dates of death")

    with np.errstate(divide="ignore", invalid="ignore"):
        observed = moves / years[..., None]
        # Jeffreys' interval holds the truth at the nominal rate even where moves are few.
        low, high = (gammaincinv(moves + 0.5, tail) / years[..., None] for tail in _TAILS)
    fitted, shapes = np.empty_like(moves), np.empty(moves.shape, dtype=object)
    for index, sex in enumerate(sexes):
        own_moves, own_years = moves[index].copy(), years[index].copy()
        if (unseen := ~own_years.any(axis=0)).any():
            _warn(f"no {sex} was at {', '.join(np.array(names)[unseen])}; the other sex stands in")
            own_moves[:, unseen] = moves.sum(axis=0)[:, unseen]
            own_years[:, unseen] = years.sum(axis=0)[:, unseen]
        empty = own_years == 0
        if smooth or empty.any():
            fitted[index], shapes[index] = smoothing.smooth(
                own_moves, own_years, ages[index], names
            )
        if not smooth:
            if empty.any():
                _warn(f"{sex}: {empty.sum()} rows have no person-years and take the smoothed rates")
            fitted[index][~empty] = own_moves[~empty] / own_years[~empty][:, None]
            shapes[index][~empty] = "observed"

    # With nobody seen at the first age, everyone starts in the first state.
    entry = np.where(at_entry.any(axis=1, keepdims=True), at_entry, np.eye(len(names))[0])
    entry = entry / entry.sum(axis=1, keepdims=True)
    table = CareTable(sexes, bands, names, yearly_moves(fitted), entry)
    keys = [list(sexes), bands.labels, list(names), [*names, DEAD]]
    columns = {
        "moves": moves.astype(int) if (moves % 1 == 0).all() else moves,
        "person_years": np.broadcast_to(years[..., None], moves.shape),
        "intensity": observed,
        "low": np.where(moves > 0, low, observed),
        "high": np.where(np.isfinite(high), high, np.nan),
        "fitted": fitted,
        "model": shapes,
    }
    rates = pd.DataFrame(
        {name: values.ravel() for name, values in columns.items()},
        index=pd.MultiIndex.from_product(keys, names=["sex", "age", "from", "to"]),
    ).reset_index()
    return table.frame(), rates[rates["from"] != rates["to"]].reset_index(drop=True)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=4)
