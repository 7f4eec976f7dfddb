"""Fits the settings that statistics do not give to a series of observed figures."""

from inahsim.calibration.calibrating import calibrate
from inahsim.calibration.outcome import Calibration

__all__ = ["Calibration", "calibrate"]
