"""A care table, changed to meet observed stocks (Tanaka and Hasegawa)."""

from inahsim.care.calibration.calibrating import Calibration, calibrate

__all__ = ["Calibration", "calibrate"]
