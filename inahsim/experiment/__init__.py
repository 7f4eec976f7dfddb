"""Running cases over many seeds, and reading and comparing their results."""

from inahsim.experiment.comparison import compare
from inahsim.experiment.failures import ReplicateError
from inahsim.experiment.results import Results, open_results
from inahsim.experiment.runner import run

__all__ = ["ReplicateError", "Results", "compare", "open_results", "run"]
