"""`write_bytes` for calibration, which imports it from here."""

from inahsim.disk.atomic import write_bytes

__all__ = ["write_bytes"]
