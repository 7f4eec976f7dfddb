"""Run files, their cases, and the settings of each case."""

from inahsim.settings.model import Settings

__all__ = ["Settings"]
