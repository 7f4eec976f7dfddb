"""Where movers go, and whether the moves that the files give can be true together."""

from typing import Final

import numpy as np

from inahsim.codes import SEXES
from inahsim.errors import InputError
from inahsim.files.words import quoted
from inahsim.rates.own_tables import warn
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.regions.balancing import as_shares, balance
from inahsim.rates.regions.by_age import in_bands
from inahsim.rates.regions.margins import Margins
from inahsim.rates.regions.roster import Places
from inahsim.rates.step import Floats

# The shares of the moves that may fail to fit: without a warning, and at all.
_UNEQUAL: Final = (0.03, 0.2)
_UNMET: Final = (0.02, 0.1)
# Assumed: the plausible range of the largest share of a region's people who leave it in a year.
_LEAVING: Final = (0.004, 0.5)
_UNITS: Final = "see that the moves are of one year, in people, or per 1,000 if they are rates"


def check_size(source: str, margins: Margins, places: Places) -> None:
    """Moves in another unit than the people show in the share who leave."""
    people = places.people.sum(axis=(1, 2))
    leavers = margins.leavers.sum(axis=(1, 2))
    most = int((leavers / people).argmax())
    told = f"{leavers[most]:,.0f} of the {people[most]:,.0f} people of {quoted(places.names[most])}"
    if leavers[most] > _LEAVING[1] * people[most]:
        remedy = f"{_UNITS}, and that regions.people is not in thousands"
        raise InputError(f"{source}: {told} would leave it each year; {remedy}")
    if 0 < leavers[most] < _LEAVING[0] * people[most]:
        warn(f"{source}: only {told} leave it each year, and no larger share elsewhere; {_UNITS}")
    # Nobody moves twice in a step.
    lost = (margins.leavers - places.people).clip(0).sum(axis=(1, 2)) / np.maximum(leavers, 1)
    if lost.max() > _UNMET[0]:
        warn(
            f"{source}: at some ages more would leave {quoted(places.names[int(lost.argmax())])} "
            f"than live there, so {lost.max():.0%} of its moves out are not made; give them by age"
        )


def _judge(share: float, limits: tuple[float, float], message: str, then: str) -> None:
    if share > limits[1]:
        raise InputError(message)
    if share > limits[0]:
        warn(f"{message}. For now, {then}")


def destinations(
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
        (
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
        (
            f"{source}: the moves cannot balance: those who leave the other regions miss the "
            f"{arrivals[:, worst].sum():,.0f} arrivals of {quoted(places.names[worst])} by "
            f"{unmet[worst]:.0%}; leave out moves within a region"
            + ", and see that regions.flows has every pair"
            * has_flows
        ),
        "the moves out are met, and the moves in as far as they can be",
    )
    return shares.reshape(len(SEXES), len(BAND_STARTS), count, count)
