"""Run files, their cases, and the settings of each case."""

from inahsim.settings.resolving import Settings
from inahsim.settings.run import Run, load_run
from inahsim.settings.toml import read_toml

__all__ = ["Run", "Settings", "load_run", "read_toml"]
