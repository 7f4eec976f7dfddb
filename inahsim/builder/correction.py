"""Step 3: solve for the corrections that bring the population to its targets.

The loss is a weighted sum of squares of the gaps. Moves are proposed at random, and one is kept if
it lowers the loss by more than its cost times a bar. The bar falls from round to round, so that
the moves that do most for several targets at once are made first, and few are needed.
"""

from typing import Final

import numpy as np

from inahsim.builder.moves import MOVES, WITH_REMOVALS, WITHOUT_REMOVALS, attempt
from inahsim.builder.target_counts import UNCOUNTED, Cells, Floats, Ints, cell_of
from inahsim.builder.trial import Trial, keep, reclassify, take_back
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import Array, Counter, Struct
from inahsim.population.arrays import NOWHERE, Population
from inahsim.population.compaction import compact, order_households, renumber
from inahsim.population.draws import make_salt, mix
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import is_alive
from inahsim.population.verbs import new_household

# In tolerances: a move of cost 1 is kept if it closes a gap of this size by one person.
_BARS: Final = (4.0, 2.0, 1.0, 0.5, 0.25, 0.12, 0.06, 0.03, 0.015)
_PROPOSALS_PER_PERSON: Final = 0.5
# Without removals, a status is corrected by two or three moves in turn, which takes more tries.
_MORE_WITHOUT_REMOVALS: Final = 3
_FEWEST_PROPOSALS: Final = 50_000
# Neighbouring records are tried together, since they lie in the same memory.
_RUN: Final = 32
# Of the number of people or households, in percent.
_TOTAL_TOLERANCE: Final = 0.25
# Age groups are held closer than their tolerance. No move can undo a removal, so they resist being
# taken below their targets more strongly still.
_AGE_TIGHTENING: Final = 0.1
_SHORTFALL_WEIGHT: Final = 50.0


class _Loss(Struct):
    gap = Array(np.float64)  # of each target, in people or households
    weight = Array(np.float64)
    shortfall_weight = Array(np.float64)  # for a gap below 0
    # What one more in a cell adds to the gaps: entries `first[cell]` up to `first[cell + 1]`.
    first = Array(np.int64)
    target = Array(np.int64)
    effect = Array(np.float64)
    # The change that the move on trial makes to the gaps, and the targets that it touches.
    change = Array(np.float64)
    touched = Array(np.int64)
    n_touched = Counter()


def correct(
    pop: Population,
    cells: Cells,
    persons: int,
    households: float | None,
    seed: str,
    *,
    removals: bool,
) -> dict[str, int]:
    """Make the corrections, and return how many of each kind were made."""
    compact(pop)
    _order_by_household(pop)
    loss = _make_loss(pop, cells, persons, households)
    trial = Trial(cells, pop.living)
    trial.moves = np.array(WITH_REMOVALS if removals else WITHOUT_REMOVALS)
    trial.spares_the_frail = not removals
    proposals = max(int(_PROPOSALS_PER_PERSON * pop.living), _FEWEST_PROPOSALS)
    proposals *= 1 if removals else _MORE_WITHOUT_REMOVALS
    costs, made = np.array([cost for _, cost in MOVES]), np.zeros(len(MOVES), np.int64)
    pop.reserve(households=1)
    trial.spare_household = new_household(pop)
    for bar in _BARS if pop.living else ():
        pop.reserve(couples=0 if removals else proposals, households=proposals)
        _search(
            pop, trial, loss, bar * costs, proposals, make_salt(seed, "correct", str(bar)), made
        )
    compact(pop)
    return {MOVES[move][0]: int(made[move]) for move in trial.moves}


def _order_by_household(pop: Population) -> None:
    """Put each household's members side by side. The search goes by position, so keys decide it."""
    living = in_key_order(pop, np.arange(pop.first_living, pop.n_people, dtype=np.uint32))
    households = order_households(pop, living)
    places = np.zeros(pop.n_households, np.uint32)
    places[households] = np.arange(len(households))
    living = living[np.argsort(places[pop.household[living]], kind="stable")]
    people = np.concatenate([np.arange(pop.first_living, dtype=np.uint32), living])
    renumber(pop, people, np.arange(pop.n_couples, dtype=np.uint32), households)


def _make_loss(pop: Population, cells: Cells, persons: int, households: float | None) -> _Loss:
    counts = cells.count(pop)
    shares = np.array([target.percent / 100 for target in cells.targets])
    tolerances = [target.tolerance for target in cells.targets]
    # Age groups are held to numbers and not to shares, which fixes the size of the population.
    by_number = np.array([target.group == "age" for target in cells.targets])
    tolerances = list(np.where(by_number, _AGE_TIGHTENING, 1) * tolerances)
    effects = cells.parts - (shares * ~by_number)[:, None] * cells.wholes
    wanted = list(shares * by_number * persons)
    bases = list((cells.wholes * counts).sum(axis=1))
    is_household = np.arange(len(counts)) < UNCOUNTED
    for total, counted in (
        (persons, np.arange(len(counts)) > UNCOUNTED),
        (households, is_household),
    ):
        if total is not None:
            effects = np.vstack([effects, counted])
            wanted.append(total)
            bases.append(total)
            tolerances.append(_TOTAL_TOLERANCE)

    loss = _Loss()
    loss.gap = (effects * counts).sum(axis=1) - wanted
    # So that one person closer gains as much for any two targets that are as many tolerances off.
    loss.weight = 100 / (2 * np.maximum(bases, 1) * np.array(tolerances))
    loss.shortfall_weight = loss.weight.copy()
    loss.shortfall_weight[np.flatnonzero(by_number)] *= _SHORTFALL_WEIGHT
    cell, loss.target = np.nonzero(effects.T)
    loss.effect = effects[loss.target, cell]
    loss.first = np.searchsorted(cell, np.arange(len(counts) + 1))
    loss.change, loss.touched = np.zeros(len(wanted)), np.zeros(len(wanted) + 1)
    return loss


@kernel
def _search(
    pop: Population, trial: Trial, loss: _Loss, bars: Floats, proposals: int, salt: int, made: Ints
) -> None:
    people = pop.n_people - pop.first_living
    for proposal in range(proposals):
        start = wide(mix(np.uint64(proposal // _RUN), ~salt) >> np.uint64(8))
        person = pop.first_living + (start + proposal % _RUN) % people
        pick = wide(mix(np.uint64(proposal), salt) >> np.uint64(8))
        move, pick = trial.moves[pick % len(trial.moves)], pick // len(trial.moves)
        if not is_alive(pop, person) or not attempt(pop, trial, move, person, pick):
            continue
        if reclassify(pop, trial) and _gain(pop, trial, loss) > bars[move]:
            keep(pop, trial)
            for target in loss.touched[: loss.n_touched]:
                loss.gap[target] += loss.change[target]
            made[move] += 1
            if pop.size[trial.spare_household] > 0:
                trial.spare_household = new_household(pop)
        else:
            take_back(pop, trial)


@kernel
def _gain(pop: Population, trial: Trial, loss: _Loss) -> float:
    """By how much the move on trial lowers the loss."""
    for i in range(loss.n_touched):
        loss.change[loss.touched[i]] = 0
    loss.n_touched = 0
    _shift(loss, trial.origin_kind, pop.kind[trial.origin])
    _shift(loss, trial.destination_kind, pop.kind[trial.destination])
    for i in range(trial.n):
        person, cell = trial.person[i], UNCOUNTED
        if pop.household[person] != NOWHERE:
            cell = cell_of(pop, person, trial.bands, trial.levels)
        _shift(loss, trial.cell[i], cell)
    gain = 0.0
    for i in range(loss.n_touched):
        target = loss.touched[i]
        gap = loss.gap[target]
        gain += _term(loss, target, gap) - _term(loss, target, gap + loss.change[target])
    return gain


@kernel
def _term(loss: _Loss, target: int, gap: float) -> float:
    return float((loss.shortfall_weight[target] if gap < 0 else loss.weight[target]) * gap * gap)


@kernel
def _shift(loss: _Loss, before: int, after: int) -> None:
    if before == after:
        return
    change, touched, n = loss.change, loss.touched, loss.n_touched
    for cell, sign in ((before, -1.0), (after, 1.0)):
        for entry in range(loss.first[cell], loss.first[cell + 1]):
            target = loss.target[entry]
            touched[n] = target
            n += change[target] == 0
            # A trace keeps a change that cancels out from being listed twice.
            change[target] = change[target] + sign * loss.effect[entry] + 1e-300
    loss.n_touched = n
