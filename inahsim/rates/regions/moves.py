"""The moves between regions, from regions.moves and regions.flows."""

from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, SEXES
from inahsim.rates.regions.areas import BAND_STARTS, Moves
from inahsim.rates.regions.balancing import as_shares
from inahsim.rates.regions.by_age import BAND_OF_AGE, in_bands
from inahsim.rates.regions.destinations import check_size, destinations
from inahsim.rates.regions.flows import read_flows
from inahsim.rates.regions.margins import MEASURES, Margins, from_totals, read_margins
from inahsim.rates.regions.roster import Places, Roster, has_all, rows_of
from inahsim.rates.regions.rows import AGE, REGION, SEX, YEAR, error, of_one_year, optional, reading
from inahsim.rates.step import Floats
from inahsim.settings import Settings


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
    check_size(source, margins, places)
    shares = destinations(source, margins, flows, places, has_flows=given.flows is not None)
    return _merged(margins.leavers, shares, places)


def _margins(
    settings: Settings, roster: Roster, flows: Floats | None, joined: Places | None
) -> tuple[Margins, Places]:
    with reading(settings, "moves", REGION, YEAR, optional(SEX), optional(AGE), *MEASURES) as rows:
        rows = of_one_year(rows, settings.base_year, any_will_do=True)
        whole, kept = roster.whole, roster.kept
        everyone = whole.people.sum(axis=0)
        if not _mirrors(rows, roster, joined):
            rows, places = roster.match(rows)
            return read_margins(rows, places.people, everyone), places
        own = read_margins(rows_of(rows, kept), whole.people[:-1], everyone)
        among: Floats | float = 0.0
        if len(kept) > 1:
            if flows is None or joined is None:
                problem = "does not tell the moves among the regions of regions.only"
                raise error(rows, f"{problem} from the others; give them in regions.flows")
            among = _among(own, joined.signs @ flows @ joined.signs.T)
    leavers = np.concatenate([own.leavers, [(own.arrivals.sum(axis=0) - among).clip(0)]])
    arrivals = np.concatenate([own.arrivals, [(own.leavers.sum(axis=0) - among).clip(0)]])
    return Margins(leavers, arrivals, own.group), whole


def _mirrors(rows: pd.DataFrame, roster: Roster, joined: Places | None) -> bool:
    """Whether the moves of the rest of Japan are to be taken from those of the kept regions."""
    if not (roster.kept and has_all(rows, roster.kept)):
        return False
    if roster.parts.names != roster.names and has_all(rows, roster.parts.names):
        return len(roster.kept) == 1 or (joined is not None and joined.names == roster.names)
    return not has_all(rows, roster.names)


def _among(own: Margins, flows: Floats) -> Floats:
    """[sex, age]: the moves from one kept region to another, as seen from both ends."""
    going = as_shares(flows)[:-1, :-1].sum(axis=1)
    coming = as_shares(flows.T)[:-1, :-1].sum(axis=1)
    both = np.tensordot(going, own.leavers, 1) + np.tensordot(coming, own.arrivals, 1)
    return np.asarray(both / 2)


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
