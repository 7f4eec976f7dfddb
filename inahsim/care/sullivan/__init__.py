"""Years of independent life by Sullivan's method (Hashimoto et al.)."""

from inahsim.care.sullivan.expectancy import sullivan_expectancy, sullivan_precision

__all__ = ["sullivan_expectancy", "sullivan_precision"]
