"""Opening and comparing a finished run, forecast or sensitivity analysis."""

from inahsim.results.comparison import compare
from inahsim.results.finding import open_results
from inahsim.results.forecast import Forecast
from inahsim.results.opening import Results
from inahsim.results.sensitivity import Sensitivity

__all__ = ["Forecast", "Results", "Sensitivity", "compare", "open_results"]
