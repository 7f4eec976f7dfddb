"""Running cases over many seeds. The names for reading their results can be imported here too."""

from inahsim.experiment.failures import ReplicateError
from inahsim.experiment.forecasting import forecast, sensitivity
from inahsim.experiment.runner import run
from inahsim.results import Results, compare, open_results

__all__ = ["ReplicateError", "Results", "compare", "forecast", "open_results", "run", "sensitivity"]
