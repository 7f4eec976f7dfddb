"""Years of independent life by Sullivan's method (Hashimoto et al.)."""

from inahsim.care.sullivan.expectancy import sullivan_expectancy, sullivan_scenarios
from inahsim.care.sullivan.precision import sullivan_precision

__all__ = ["sullivan_expectancy", "sullivan_precision", "sullivan_scenarios"]
