"""A multiregional cohort-component projection: what the engine gives on average, without kin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inahsim.calibration.prefectures.censuses import BAND_OF_AGE, by_band
from inahsim.codes import FEMALE
from inahsim.rates.regions.yearly import by_size
from inahsim.rates.step import Floats, StepRates


@dataclass(frozen=True)
class Rates:
    """How the regions differ. Only the ratios between regions count, except in `moves`."""

    fertility: Floats  # [region]
    mortality: Floats  # [region, sex, age]
    immigrants: Floats  # [region]: shares
    moves: Floats  # [sex, band, origin, destination]: a year, for each resident of the origin
    within_band: Floats  # [sex, age]: the rate of moving over that of the band
    people: Floats  # [region]: the sizes at which `moves` hold

    def moves_at(self, people: Floats) -> Floats:
        """For people by [region, sex, age]: a destination draws as it has grown."""
        return by_size(self.moves, people.sum(axis=(1, 2)), self.people)


@dataclass(frozen=True)
class Projected:
    people: Floats  # [region, sex, age] at the end
    deaths: Floats  # [region, sex, age at the end]: of each cohort, in all the steps
    net: Floats  # [step, region]: moves in less moves out


def by_age(people: Floats, nation: Floats) -> Floats:
    """People by band, split into single ages as the nation's [sex, age] are."""
    return np.asarray(people[..., BAND_OF_AGE] * nation / by_band(nation)[..., BAND_OF_AGE])


def arrivals(people: Floats, moves: Floats) -> Floats:
    """[region, sex, band], of people by band."""
    return np.asarray((people.transpose(1, 2, 0)[..., None, :] @ moves)[:, :, 0].transpose(2, 0, 1))


def departures(people: Floats, moves: Floats) -> Floats:
    return np.asarray(people * moves.sum(axis=3).transpose(2, 0, 1))


def _shared_out(total: Floats | float, weights: Floats) -> Floats:
    return np.asarray(total * weights / weights.sum(axis=0).clip(1e-300))


def _older(by_age: Floats) -> Floats:
    return np.concatenate([np.zeros_like(by_age[..., :1]), by_age[..., :-1]], axis=-1)


def project(people: Floats, rates: Rates, steps: Sequence[StepRates]) -> Projected:
    """From people by [region, sex, age]. National births, deaths and migrants are the steps'."""
    deaths, net = np.zeros_like(people), []
    for step in steps:
        people = _older(people)
        expected = people[:, FEMALE] @ step.birth.per_woman
        births = _shared_out(expected.sum(), expected * rates.fertility)
        people[..., 0] = np.outer(births, [step.birth.boys, 1 - step.birth.boys])

        q = step.death.probability
        weights = people * rates.mortality / (1 + q * (rates.mortality - 1))
        dying = _shared_out(people.sum(axis=0) * q, weights)
        people, deaths = people - dying, _older(deaths) + dying

        mobile, moves = people * rates.within_band, rates.moves_at(people)[:, BAND_OF_AGE]
        gain = arrivals(mobile, moves) - departures(mobile, moves)
        net.append(gain.sum(axis=(1, 2)))
        people = people + gain
        if step.migration is not None:
            abroad = step.migration.arrivals - step.migration.departures
            people = people + rates.immigrants[:, None, None] * abroad
    return Projected(people, deaths, np.array(net))
