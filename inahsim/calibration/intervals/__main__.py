"""Rebuilds the shipped processes of forecasts.

python -m inahsim.calibration.intervals ../shared
"""

import sys
from pathlib import Path

from inahsim.calibration.intervals.rebuilding import write_processes
from inahsim.folders import shipped

if __name__ == "__main__":
    write_processes(Path(sys.argv[1]), shipped("rates") / "uncertainty/japan.toml")
