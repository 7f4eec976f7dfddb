"""What the rates of the last 120 years lead one to expect of the people alive now."""

from dataclasses import dataclass
from typing import Final

import numpy as np
from scipy.special import pdtrc
from scipy.stats import binom

from inahsim import codes
from inahsim.builder.survey.people import HUSBANDS_LEAD, Floats
from inahsim.codes import AGE_LIMIT, FEMALE, MALE, NEVER_MARRIED, OLD_AGE
from inahsim.rates.schedule import Schedule, make_schedule
from inahsim.rates.step import BirthRates, StepRates
from inahsim.settings import Settings

# Cohorts go by the age that they have, or would have, now; those of dead mothers lie beyond 120.
COHORTS: Final = AGE_LIMIT + 60
MOST_CHILDREN: Final = 12
# Assumed: the share of marriages that stay childless.
_CHILDLESS: Final = 0.07
_FAMILY_COMPLETE: Final = 45
_TILTS: Final = np.linspace(-1, 1, 201)


@dataclass(frozen=True)
class Past:
    survival: Floats  # [sex, cohort, years]: the chance of having lived through the last years
    births: Floats  # [mother's cohort, child's age]: births per woman, if she was alive then
    orphaned: Floats  # [age]: the share with neither parent alive
    children: Floats  # [mother's cohort, n]: the chance of n children in all who survive to now
    marital: Floats  # [sex, age, status]
    care: Floats  # [sex, age, state]


def past_schedule(settings: Settings) -> Schedule:
    """The rate set's own history. What a case assumes of the future has no part in it."""
    plain = Settings()
    rates = plain.rates.model_copy(update={"set": settings.rates.set})
    history = plain.model_copy(update={"until": settings.base_year, "rates": rates})
    return make_schedule(history, settings.base_year - AGE_LIMIT)


def expect(schedule: Schedule, care_moves: Floats, care_entry: Floats) -> Past:
    steps = schedule.steps[::-1]  # by years ago
    years = np.arange(AGE_LIMIT)
    age_then = np.arange(COHORTS)[:, None] - years
    slot, born = age_then.clip(0, AGE_LIMIT), age_then >= 0
    dying = np.stack([step.death.probability for step in steps], axis=1)[:, years, slot] * born
    survival = np.concatenate([np.ones((2, COHORTS, 1)), (1 - dying).cumprod(axis=2)], axis=2)
    births = np.array([step.birth.per_woman for step in steps])[years, slot] * born

    fathers = np.minimum(np.arange(COHORTS) + HUSBANDS_LEAD, COHORTS - 1)
    both_dead = (1 - survival[FEMALE, :, :-1]) * (1 - survival[MALE, fathers, :-1])
    orphaned = (births * both_dead).sum(axis=0) / births.sum(axis=0)
    alive = survival[:, years, years + 1].mean(axis=0)
    marital = _marital(schedule.steps)
    at_least = np.array([_at_least(step.birth) for step in steps])
    children = _children(births, alive, at_least, 1 - marital[FEMALE, :, NEVER_MARRIED])
    care = _care(care_moves, care_entry)
    return Past(survival, births, orphaned, children, marital, care)


def _at_least(rates: BirthRates) -> Floats:
    """The shares of mothers with at least 1, 2, ... children, at one year's rates."""
    shares = rates.order_shares
    if not shares.any():
        at_least = pdtrc(np.arange(MOST_CHILDREN), rates.per_woman.sum())
    else:
        # The last share is of all higher orders, each a fixed fraction of the one before.
        fraction = shares[-1] / max(shares[-2:].sum(), 1e-9)
        higher = shares[-2] * fraction ** np.arange(1, MOST_CHILDREN - len(shares) + 2)
        at_least = np.concatenate([shares[:-1], higher])
    return np.asarray(np.minimum.accumulate(at_least / at_least[0]))


def _children(births: Floats, alive: Floats, at_least: Floats, ever_married: Floats) -> Floats:
    # A cohort that has borne nobody yet goes by this year's rates.
    weights = births + 1e-9 * (np.arange(AGE_LIMIT) == 0)
    weights /= weights.sum(axis=1, keepdims=True)
    mothers = -np.diff(weights @ at_least, axis=1, append=0)
    # While fertility falls, a year's high orders are born to older cohorts than its low ones. So
    # the years give only the shape, and a cohort's own births give its mean.
    done = slice(_FAMILY_COMPLETE, AGE_LIMIT)
    with_children = np.maximum(ever_married[done] * (1 - _CHILDLESS), 1e-9)
    mothers[done] = _with_mean(mothers[done], births[done].sum(axis=1) / with_children)
    born = np.column_stack([np.full(COHORTS, _CHILDLESS), (1 - _CHILDLESS) * mothers])
    n = np.arange(MOST_CHILDREN + 1)
    surviving = binom.pmf(n, n[:, None], (weights @ alive).clip(0, 1)[:, None, None])
    return np.asarray(np.einsum("cb,cbn->cn", born, surviving))


def _with_mean(shares: Floats, means: Floats) -> Floats:
    """Each row of shares of 1, 2, ... children, tilted exponentially to the nearest such mean."""
    n = np.arange(1, MOST_CHILDREN + 1)
    tilted = shares[:, None, :] * np.exp(_TILTS[:, None] * n)
    tilted /= tilted.sum(axis=2, keepdims=True)
    return np.asarray(tilted[np.arange(len(means)), np.abs(tilted @ n - means[:, None]).argmin(1)])


def _marital(steps: tuple[StepRates, ...]) -> Floats:
    never, married, widowed, divorced = shares = np.zeros((4, 2, AGE_LIMIT))
    ages = np.arange(AGE_LIMIT)
    wives = (ages - HUSBANDS_LEAD).clip(min=0)
    for step in steps:
        shares[..., 1:] = shares[..., :-1].copy()
        shares[..., 0], never[:, 0] = 0, 1
        dying, parting = step.death.probability, step.divorce.probability
        bereaved = married * np.array([dying[FEMALE, wives], dying[MALE, ages + HUSBANDS_LEAD]])
        parted = (married - bereaved) * np.array([parting[wives], parting[ages]])
        first, again = never * step.marriage.first[:, ages], step.marriage.again[:, ages]
        married += first + (widowed + divorced) * again - bereaved - parted
        never -= first
        widowed += bereaved - widowed * again
        divorced += parted - divorced * again
    return shares.transpose(1, 2, 0)


def _care(moves: Floats, entry: Floats) -> Floats:
    """The survivors of a cohort that passes through the care table."""
    shares = np.zeros((len(codes.SEXES), AGE_LIMIT, entry.shape[1]))
    shares[:, :OLD_AGE, 0], shares[:, OLD_AGE] = 1, entry
    for age in range(OLD_AGE + 1, AGE_LIMIT):
        after = np.einsum("sf,sft->st", shares[:, age - 1], moves[:, age, :, :-1])
        total = after.sum(axis=1, keepdims=True)
        shares[:, age] = np.divide(after, total, out=shares[:, age - 1].copy(), where=total > 0)
    return shares
