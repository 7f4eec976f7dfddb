"""Rebuilds the files under rates/regions.

python -m inahsim.calibration.prefectures ../shared [CENSUS_YEAR ...]
"""

import sys
from pathlib import Path

from inahsim.calibration.prefectures.rebuilding import ORIGINS, rebuild

if __name__ == "__main__":
    for year in map(int, sys.argv[2:] or ORIGINS):
        rebuild(Path(sys.argv[1]), year)
