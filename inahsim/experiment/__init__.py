"""Running cases over many seeds. The names for reading their results can be imported here too."""

import sys

from inahsim.experiment.failures import ReplicateError
from inahsim.experiment.forecasting import forecast, sensitivity
from inahsim.experiment.runner import run
from inahsim.results import Results, compare, open_results, opening
from inahsim.store import metadata

__all__ = ["ReplicateError", "Results", "compare", "forecast", "open_results", "run", "sensitivity"]

# A `Results` that was pickled under 0.2.0 names its classes by these modules.
sys.modules[f"{__name__}.results"] = opening
sys.modules["inahsim.store.records"] = metadata
