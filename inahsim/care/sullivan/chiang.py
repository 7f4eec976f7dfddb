"""Chiang's abridged life table with Sullivan's weighting, on arrays whose last axis is the band."""

from dataclasses import dataclass
from typing import Final

import numpy as np

from inahsim.care.common.frames import Floats

# The normal quantile of a 95% interval.
Z: Final = 1.96


@dataclass(frozen=True)
class Years:
    """Expected years from the start of each band, and their variance by source."""

    mean: Floats
    variance_prevalence: Floats
    variance_mortality: Floats

    @property
    def margin(self) -> Floats:
        return Z * np.sqrt(self.variance_prevalence + self.variance_mortality)


@dataclass(frozen=True)
class Abridged:
    widths: Floats  # of the closed bands
    fractions: Floats  # of each closed band, lived by those who die in it
    rates: Floats  # deaths per person-year; above 0 in the open band
    deaths: Floats  # how many the rates rest on; above 0 in the open band

    @property
    def dying(self) -> Floats:
        """The probability of dying in each closed band."""
        exposed = self.widths * self.rates[..., :-1]
        return np.minimum(exposed / (1 + (1 - self.fractions) * exposed), 1)

    def years(self, share: Floats, share_variance: Floats) -> Years:
        """Years lived in a condition that holds for `share` of each band.

        The published sums are worked backwards from the open band, so that nothing is divided
        by the survivors, who may be none.
        """
        dying = self.dying
        deaths = self.deaths[..., :-1]
        dying_variance = dying**2 * (1 - dying) / np.where(deaths > 0, deaths, 1)
        lived = self.widths * (1 - dying + self.fractions * dying)
        mean, prevalence, mortality = (np.empty_like(self.rates) for _ in range(3))

        rate = self.rates[..., -1]
        mean[..., -1] = share[..., -1] / rate
        prevalence[..., -1] = share_variance[..., -1] / rate**2
        mortality[..., -1] = mean[..., -1] ** 2 * np.maximum(1 - rate, 0) / self.deaths[..., -1]
        for band in reversed(range(len(self.widths))):
            here, later = (..., band), (..., band + 1)
            surviving = 1 - dying[here]
            lost_by_dying = (1 - self.fractions[band]) * self.widths[band] * share[here] + mean[
                later
            ]
            mean[here] = lived[here] * share[here] + surviving * mean[later]
            prevalence[here] = (
                lived[here] ** 2 * share_variance[here] + surviving**2 * prevalence[later]
            )
            mortality[here] = (
                lost_by_dying**2 * dying_variance[here] + surviving**2 * mortality[later]
            )
        return Years(mean, prevalence, mortality)
