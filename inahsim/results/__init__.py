"""Opening and comparing a finished run."""

from inahsim.results.comparison import compare
from inahsim.results.opening import Results, open_results

__all__ = ["Results", "compare", "open_results"]
