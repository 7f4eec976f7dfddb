"""The compiled passes over the parties, for `placing`."""

from typing import Final, NamedTuple

import numpy as np

from inahsim.builder.regions.parties import Ints, Lists
from inahsim.compiled.kernels import kernel
from inahsim.compiled.structs import column
from inahsim.rates.step import Floats

# Kin gather by chance. So every so many parties, regions that are ahead are held back this firmly.
_PARTIES_BETWEEN_LOOKS: Final = 256
_HOLDING_BACK: Final = 15.0
# A party with more marks than this is a very large household, whose odds might overflow.
_MARKS_AT_A_TIME: Final = 32


class Placing(NamedTuple):
    regions: Ints  # [party]; -1 until it is placed
    counts: Floats  # [mark, region]
    marks: Lists
    kin: Lists


@kernel
def kin_by_kin(kin: Lists, order: Ints) -> Ints:
    """The parties in the given order, but with each followed by its kin, and then by theirs."""
    queue, listed, end = np.empty(len(order), np.int64), np.zeros(len(order), np.bool_), 0
    for first in order:
        if listed[first]:
            continue
        queue[end], listed[first], done = first, True, end
        end += 1
        while done < end:
            for at in range(kin.starts[queue[done]], kin.starts[queue[done] + 1]):
                if not listed[kin.entries[at]]:
                    queue[end], listed[kin.entries[at]] = kin.entries[at], True
                    end += 1
            done += 1
    return queue


@kernel
def place(
    placing: Placing, order: Ints, chances: Floats, pull: Floats, near: Floats, people: Floats
) -> None:
    """`pull` is by [mark, region], and `people` are those wanted in each region."""
    marks, kin, regions = placing.marks, placing.kin, len(people)
    odds, usual = column(np.empty(regions)), column(np.empty(regions))
    for turn, party in enumerate(order):
        if turn % _PARTIES_BETWEEN_LOOKS == 0:
            done = placing.counts[0].sum() / people.sum()
            for region in range(regions):
                ahead = placing.counts[0, region] / people[region] - done
                usual[region] = people[region] * np.exp(-_HOLDING_BACK * min(ahead, 1.0))
        for region in range(regions):
            odds[region] = usual[region]
        for at in range(marks.starts[party], marks.starts[party + 1]):
            _multiply(odds, pull, marks.entries[at])
            if (at + 1 - marks.starts[party]) % _MARKS_AT_A_TIME == 0:
                odds /= odds.max()
        for at in range(kin.starts[party], kin.starts[party + 1]):
            if placing.regions[kin.entries[at]] >= 0:
                _multiply(odds, near, placing.regions[kin.entries[at]])
        left, chosen = chances[party] * odds.sum(), 0
        while chosen < regions - 1 and left >= odds[chosen]:
            left -= odds[chosen]
            chosen += 1
        _put(placing, party, chosen, 1)


@kernel
def _multiply(odds: Floats, factors: Floats, row: int) -> None:
    for region in range(len(odds)):
        odds[region] *= column(factors)[row, region]


@kernel
def _put(placing: Placing, party: int, region: int, change: int) -> None:
    placing.regions[party] = region
    for at in range(placing.marks.starts[party], placing.marks.starts[party + 1]):
        placing.counts[placing.marks.entries[at], region] += change


@kernel
def mend(placing: Placing, order: Ints, wanted: Floats, firmness: Floats, near: Floats) -> None:
    """Move each party that lowers the weighted squares of the misses by more than it loses in
    `near`, the logarithm of nearness to its kin. Coming nearer is no reason to move."""
    marks, kin, regions = placing.marks, placing.kin, wanted.shape[1]
    cost, nearness = column(np.empty(regions)), column(np.empty(regions))
    counts, wanted, firmness, near = (
        column(placing.counts),
        column(wanted),
        column(firmness),
        column(near),
    )
    for party in order:
        here = placing.regions[party]
        _put(placing, party, here, -1)
        for region in range(regions):
            cost[region] = nearness[region] = 0
        times = 0
        for at in range(marks.starts[party], marks.starts[party + 1]):
            mark = marks.entries[at]
            times = times + 1 if at > marks.starts[party] and marks.entries[at - 1] == mark else 0
            for region in range(regions):
                over = counts[mark, region] + times - wanted[mark, region]
                cost[region] += firmness[mark, region] * (2 * over + 1)
        for at in range(kin.starts[party], kin.starts[party + 1]):
            theirs = placing.regions[kin.entries[at]]
            for region in range(regions):
                nearness[region] += near[theirs, region]
        best, lowest = here, cost[here] - 0.1
        for region in range(regions):
            own = cost[region] + max(nearness[here] - nearness[region], 0.0)
            if own < lowest:
                best, lowest = region, own
        _put(placing, party, best, 1)
