"""Gives each party a region.

Parties are placed kin by kin. Each draws a region by its marks and by where its kin are already,
and the regions' pull on each mark is adjusted until the draws meet the census on average. What
chance then leaves over is mended by moving the parties whom that takes least from their kin.
"""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.builder.regions.marks import Marks
from inahsim.builder.regions.parties import Ints, Lists, Parties
from inahsim.builder.regions.passes import Placing, kin_by_kin, mend, place
from inahsim.population.draws import draw_all, make_salt
from inahsim.rates.regions.areas import BAND_STARTS, Regions
from inahsim.rates.regions.yearly import usual_moves
from inahsim.rates.step import Floats

# Each round goes so far toward what its draws ask for. The later ones average out their chance.
_STEPS: Final = (0.6,) * 8 + (0.4,) * 4 + (0.25,) * 4
_LONGEST_STEP: Final = 0.7
_RIDGE: Final = 0.02
_MENDING_ROUNDS: Final = 4


def placings(
    parties: Parties, marks: Marks, regions: Regions, years_apart: float, count: int, seed: str
) -> list[NDArray[np.uint8]]:
    """So many placings, each of the records from `first_living` on."""
    pop, first = parties.pop, np.unique(parties.of_people, return_index=True)[1]
    keys, near = pop.key[parties.people[first]], nearness(regions, years_apart)
    firmness = 10 * marks.weights[:, None] / (marks.wanted + 5)

    def drawn(pull: Floats, *name: int | str) -> tuple[Placing, Ints]:
        chances = draw_all(keys, make_salt(seed, *name))
        order = np.argsort(draw_all(keys, make_salt(seed, "order", *name)))
        placing = Placing(
            np.full(len(keys), -1), np.zeros(marks.wanted.shape), marks.of_parties, parties.kin
        )
        place(placing, kin_by_kin(parties.kin, order), chances, np.exp(pull), near, marks.wanted[0])
        return placing, order

    pull, response = np.zeros(marks.wanted.shape), _response(marks.of_parties, len(marks.wanted))
    shares = marks.wanted[0] / marks.wanted[0].sum()
    for turn, step in enumerate(_STEPS):
        lacking = (marks.wanted - drawn(pull, "round", turn)[0].counts) / shares
        pull += np.clip(step * np.linalg.solve(response, lacking), -_LONGEST_STEP, _LONGEST_STEP)

    found = []
    for number in range(count):
        placing, order = drawn(pull, "placing", number)
        for _ in range(_MENDING_ROUNDS):
            mend(placing, order, marks.wanted, firmness, np.log(near))
        of_records = np.zeros(pop.n_people, np.uint8)
        of_records[parties.people] = placing.regions[parties.of_people]
        found.append(of_records[pop.first_living :])
    return found


def nearness(regions: Regions, years: float) -> Floats:
    """[region, region]: how much more often than by chance two kin live in this pair.

    They began in one region, and one of them has since moved for so many years at today's rates.
    """
    from scipy.linalg import expm  # slow to import

    census, moves = regions.census.people, usual_moves(regions)
    rates = np.add.reduceat(moves.leaving[..., : BAND_STARTS[-1] + 5], BAND_STARTS, axis=-1) / 5
    flows = np.einsum("osb,sbod->od", census * rates, moves.destinations) / census.sum()
    shares = census.sum(axis=(1, 2)) / census.sum()
    flows = (flows + flows.T) / 2
    yearly = (flows - np.diag(flows.sum(axis=1))) / shares[:, None]
    return np.asarray(np.maximum(expm(years * yearly) / shares, 1e-4))


def _response(marks: Lists, count: int) -> Floats:
    """[mark, mark]: how many more of one a region draws as its pull on the other grows."""
    from scipy.sparse import csr_array

    held = csr_array(
        (np.ones(len(marks.entries)), marks.entries, marks.starts),
        shape=(len(marks.starts) - 1, count),
    )
    together = (held.T @ held).toarray()
    return np.asarray(together + _RIDGE * np.diag(np.diag(together)))
