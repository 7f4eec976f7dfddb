"""Draws from the distributions that users give their settings."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from inahsim.errors import InputError
from inahsim.rates.step import Floats
from inahsim.settings.distributions import Distribution, applied, gives_value, reach
from inahsim.settings.uncertainty import PREFIX, impossible
from inahsim.uncertainty.centre import Centre, Values, kind
from inahsim.uncertainty.luck import Luck, stationary


def quantiles(given: Distribution, shares: Floats) -> Floats:
    """The numbers below which these shares of the distribution lie."""
    family, (low, high) = given["distribution"], reach(given)
    if family == "choice":
        values = np.array(given["values"])
        order = np.argsort(values, kind="stable")
        below = np.cumsum(np.array(given.get("weights", [1] * len(values)))[order])
        return np.asarray(values[order][np.searchsorted(below, shares * below[-1])])
    if given.get("sd") == 0 or low == high:
        return np.full(len(shares), given.get("mean", given.get("median", low)))
    if family == "normal":
        drawn = _cut_normal(shares, given["mean"], given["sd"], low, high)
    elif family == "lognormal":
        logs = (math.log(each) for each in (low, high))
        drawn = np.exp(_cut_normal(shares, math.log(given["median"]), given["sd"], *logs))
    else:
        drawn = low + (high - low) * _within_bounds(given, shares, low, high - low)
    return np.clip(drawn, low, high)


def _cut_normal(shares: Floats, mean: float, sd: float, low: float, high: float) -> Floats:
    first, last = ndtr((np.array([low, high]) - mean) / sd)
    return np.asarray(mean + sd * ndtri(first + shares * (last - first)))


def _within_bounds(given: Distribution, shares: Floats, low: float, width: float) -> Floats:
    """Quantiles as parts of the way from the lower bound to the upper."""
    if given["distribution"] == "triangular":
        mode = (given["mode"] - low) / width
        falling = 1 - np.sqrt((1 - shares) * (1 - mode))
        return np.asarray(np.where(shares < mode, np.sqrt(shares * mode), falling))
    if given["distribution"] == "beta":
        mean = (given["mean"] - low) / width
        size = mean * (1 - mean) / (given["sd"] / width) ** 2 - 1
        return np.asarray(betaincinv(mean * size, (1 - mean) * size, shares))
    return shares


@dataclass(frozen=True)
class Own:
    key: str
    given: Distribution
    weights: Floats  # how far the draw has taken over in each year; one entry if not by year

    @property
    def source(self) -> str:
        return str(self.given.get("group", self.key))

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.key,)

    def apply(self, values: Values, luck: Luck, people: float) -> None:
        correlation = self.given.get("correlation", 0 if "group" in self.given else 1)
        normals = luck.correlated("", self.key, correlation, len(self.weights))
        self.take(values, ndtr(stationary(normals, self.given.get("persistence", 1))))

    def take(self, values: Values, shares: Floats) -> None:
        """Put the distribution's quantiles in place."""
        centre = values[self.key]
        drawn = applied(self.given, centre, quantiles(self.given, shares))
        between = centre + self.weights * (drawn - centre)
        values[self.key] = np.where(self.weights == 1, drawn, between)


def own(key: str, given: Distribution, centre: Centre) -> Own:
    value, years = centre.value(key), centre.years
    faults = list(impossible(key, given, kind(key), value))
    is_off = value is None or value == {}
    if is_off and (not gives_value(given) or given.keys() & {"from", "by"}):
        faults.append(f"changes {key}, which is not set; set it, or draw it as a value")
    if faults:
        raise InputError(f"{PREFIX}{key} {faults[0]}")
    if is_off or not kind(key).by_year:
        return Own(key, given, np.ones(len(years) if kind(key).by_year else 1))
    before = max(given["from"] - 1, years[0]) if "from" in given else centre.last_known(key)
    span = max(given.get("by", 0) - before, 1)
    return Own(key, given, np.clip((years - before) / span, 0, 1))
