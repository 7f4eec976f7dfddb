"""Rebuilds the shipped processes of forecasts. Run it after the back-tests have changed.

python -m inahsim.calibration.intervals ../shared
"""

import sys
from pathlib import Path

from inahsim.calibration.intervals.rebuilding import rebuild
from inahsim.folders import shipped

if __name__ == "__main__":
    print(rebuild(Path(sys.argv[1]), shipped("rates") / "uncertainty/japan.toml"))
