"""Rebuilds the recipes, plans, calibrated sets and run files of present-day Japan.

python -m inahsim.calibration.present ../shared [CENSUS_YEAR ...]
"""

import sys
from pathlib import Path

from inahsim.calibration.present.rebuilding import ORIGINS, rebuild

if __name__ == "__main__":
    for year in map(int, sys.argv[2:] or ORIGINS):
        rebuild(Path(sys.argv[1]), year)
