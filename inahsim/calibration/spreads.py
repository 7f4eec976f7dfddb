"""How uncertain the fitted parameters are, as a set stores it for forecasts to draw from."""

from typing import Any, Final

import numpy as np

from inahsim.calibration.parameters import Parameters, rounded
from inahsim.rates.step import Floats

_CORRELATION_DECIMALS: Final = 3


def spreads(
    parameters: Parameters, vector: Floats, covariance: Floats
) -> dict[str, dict[str, Any]]:
    """An entry for each written parameter, by name.

    `sd` is that of its log, `low` and `high` bound it as multiples of the fitted value, and
    `correlation` is with each entry before it.
    """
    fits = parameters.fits
    written = [i for i, each in enumerate(parameters.each) if fits[each.setting].written]
    sd = np.sqrt(np.diag(covariance))
    correlation = (covariance / np.outer(sd, sd)).round(_CORRELATION_DECIMALS) + 0.0
    entries = {}
    for place, i in enumerate(written):
        each = parameters.each[i]
        half_life = fits[each.setting].half_life
        entries[each.name] = {
            "sd": rounded(sd[i]),
            "low": rounded(np.exp(each.low - vector[i])),
            "high": rounded(np.exp(each.high - vector[i])),
            **({"half_life": half_life} if half_life else {}),
            "correlation": tuple(correlation[i, written[:place]].tolist()),
        }
    return entries
