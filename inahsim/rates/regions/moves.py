"""The moves between regions, from regions.moves and regions.flows."""

from collections.abc import Callable
from pathlib import Path
from typing import Final

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, SEXES
from inahsim.errors import InputError
from inahsim.files.words import quoted
from inahsim.rates.own_tables import warn
from inahsim.rates.regions.areas import BAND_STARTS, Moves
from inahsim.rates.regions.balancing import as_shares, balance
from inahsim.rates.regions.by_age import BAND_OF_AGE, in_bands
from inahsim.rates.regions.flows import read_flows
from inahsim.rates.regions.margins import MEASURES, Margins, from_totals, read_margins
from inahsim.rates.regions.roster import Places, Roster, has_all, rows_of
from inahsim.rates.regions.rows import AGE, REGION, SEX, YEAR, error, of_one_year, optional, reading
from inahsim.rates.step import Floats
from inahsim.settings import Settings

# The shares of the moves that may fail to fit: without a warning, and at all.
_UNEQUAL: Final = (0.03, 0.2)
_UNMET: Final = (0.02, 0.1)
# Assumed: the plausible moves out of a region in a year, for each of its people.
_LEAVING: Final = (0.0002, 0.5)
_UNITS: Final = "see that the moves are of one year, in people, or per 1,000 if they are rates"


def read_moves(settings: Settings, roster: Roster) -> Moves:
    given = settings.regions
    count = len(roster.names)
    if given.moves is None and given.flows is None:
        nowhere = np.zeros((len(SEXES), len(BAND_STARTS), count, count))
        return Moves(np.zeros((count, len(SEXES), AGE_SLOTS)), as_shares(nowhere))
    source = Path(given.moves or given.flows or "").name
    flows, joined = read_flows(settings, roster) if given.flows else (None, None)
    if given.moves is None:
        assert flows is not None and joined is not None
        margins, places = from_totals(flows.sum(axis=1), flows.sum(axis=0), joined.people), joined
    else:
        margins, places = _margins(settings, roster, flows, joined)
    if flows is None or joined is None:
        flows = np.ones((len(places.names),) * 2)
    elif joined.names != places.names:
        flows = joined.signs @ flows @ joined.signs.T
    _check_size(source, margins, places)
    shares = _destinations(source, margins, flows, places, has_flows=given.flows is not None)
    return _merged(margins.leavers, shares, places)


def _margins(
    settings: Settings, roster: Roster, flows: Floats | None, joined: Places | None
) -> tuple[Margins, Places]:
    with reading(settings, "moves", REGION, YEAR, optional(SEX), optional(AGE), *MEASURES) as rows:
        rows = of_one_year(rows, settings.base_year, any_will_do=True)
        whole, kept = roster.whole, roster.kept
        is_detailed = joined is None or joined.names == roster.parts.names
        if (
            not kept
            or not has_all(rows, kept)
            or has_all(rows, whole.names)
            or (len(kept) > 1 and is_detailed and has_all(rows, roster.parts.names))
        ):
            rows, places = roster.match(rows)
            return read_margins(rows, places.people), places
        # The rest of Japan's moves are the mirror of those of the kept regions.
        own = read_margins(rows_of(rows, kept), whole.people[:-1])
        among: Floats | float = 0.0
        if len(kept) > 1:
            if flows is None or joined is None:
                problem = "does not tell the moves among the regions of regions.only"
                raise error(rows, f"{problem} from the others; give them in regions.flows")
            among = _among(own, joined.signs @ flows @ joined.signs.T)
    leavers = np.concatenate([own.leavers, [(own.arrivals.sum(axis=0) - among).clip(0)]])
    arrivals = np.concatenate([own.arrivals, [(own.leavers.sum(axis=0) - among).clip(0)]])
    return Margins(leavers, arrivals, own.group), whole


def _among(own: Margins, flows: Floats) -> Floats:
    """[sex, age]: the moves from one kept region to another, as seen from both ends."""
    going = as_shares(flows)[:-1, :-1].sum(axis=1)
    coming = as_shares(flows.T)[:-1, :-1].sum(axis=1)
    both = np.tensordot(going, own.leavers, 1) + np.tensordot(coming, own.arrivals, 1)
    return np.asarray(both / 2)


def _check_size(source: str, margins: Margins, places: Places) -> None:
    people = places.people.sum(axis=(1, 2))
    leavers = margins.leavers.sum(axis=(1, 2))
    most = int((leavers / people).argmax())
    told = f"{leavers[most]:,.0f} of the {people[most]:,.0f} people of {quoted(places.names[most])}"
    if leavers[most] > _LEAVING[1] * people[most]:
        remedy = f"{_UNITS}, and that regions.people is not in thousands"
        raise InputError(f"{source}: {told} would leave it each year; {remedy}")
    if 0 < leavers[most] < _LEAVING[0] * people[most]:
        warn(f"{source}: only {told} leave it each year, and no larger share elsewhere; {_UNITS}")


def _judge(
    share: float, limits: tuple[float, float], message: Callable[[], str], then: str
) -> None:
    if share > limits[1]:
        raise InputError(message())
    if share > limits[0]:
        warn(f"{message()}. For now, {then}")


def _destinations(
    source: str, margins: Margins, flows: Floats, places: Places, *, has_flows: bool
) -> Floats:
    """[sex, band, origin, destination]."""
    count, group = len(places.names), margins.group.ravel()
    members = (np.arange(group.max() + 1)[:, None] == group).astype(np.float64)
    leavers = in_bands(margins.leavers).reshape(count, -1).T
    arrivals = members @ in_bands(margins.arrivals).reshape(count, -1).T
    going, coming = members @ leavers.sum(axis=1), arrivals.sum(axis=1)
    gap = np.abs(going - coming).sum() / max(going.sum(), coming.sum(), 1e-300)
    _judge(
        gap,
        _UNEQUAL,
        lambda: (
            f"{source}: {going.sum():,.0f} people leave the regions and {coming.sum():,.0f} reach "
            f"them, which by sex and age differ by {gap:.0%}; give only the moves between these "
            "regions, without those to and from abroad"
        ),
        "the arrivals are scaled to those who leave",
    )
    # Where nobody is said to arrive, those who leave go as the other movers do.
    arrivals = np.where(coming[:, None] > 0, arrivals, arrivals.sum(axis=0) + 1e-9)
    arrivals *= (going / arrivals.sum(axis=1))[:, None]
    flows = flows * (1 - np.eye(count))
    for totals, moving, way in ((flows.sum(1), leavers, "from"), (flows.sum(0), arrivals, "to")):
        for place in np.flatnonzero((totals == 0) & (moving.sum(axis=0) > 0.5))[:1]:
            name = quoted(places.names[place])
            raise InputError(
                f"{source}: has moves {way} {name}, but regions.flows has none; add them"
            )
    shares = balance(as_shares(flows), leavers, arrivals, group)
    reached = members @ np.einsum("co,cod->cd", leavers, shares)
    unmet = np.abs(reached - arrivals).sum(axis=0) / np.maximum(arrivals.sum(axis=0), 1)
    worst = int(unmet.argmax())
    _judge(
        unmet[worst],
        _UNMET,
        lambda: (
            f"{source}: the moves cannot balance: those who leave the other regions miss the "
            f"{arrivals[:, worst].sum():,.0f} arrivals of {quoted(places.names[worst])} by "
            f"{unmet[worst]:.0%}; leave out moves within a region"
            + ", and see that regions.flows has every pair"
            * has_flows
        ),
        "the moves out are met, and the moves in as far as they can be",
    )
    return shares.reshape(len(SEXES), len(BAND_STARTS), count, count)


def _merged(leavers: Floats, shares: Floats, places: Places) -> Moves:
    """The moves of the run's regions: those between the parts of one are none."""
    count = len(places.signs)
    reaching = shares @ places.signs.T * (1 - places.signs.T)  # [sex, band, place, region]
    crossing = reaching.sum(axis=-1).transpose(2, 0, 1)[..., BAND_OF_AGE]
    people = places.sums(places.people)
    leaving = np.zeros((count, len(SEXES), AGE_SLOTS))
    np.divide(
        places.sums(leavers * crossing), people, out=leaving[..., :AGE_LIMIT], where=people > 0
    )
    weights = in_bands(leavers).transpose(1, 2, 0)[..., None]
    return Moves(leaving.clip(0, 1), as_shares(places.signs @ (weights * reaching)))
