"""A run's figures beside published ones."""

from inahsim.validation.comparison import validate
from inahsim.validation.summary import verdict

__all__ = ["validate", "verdict"]
