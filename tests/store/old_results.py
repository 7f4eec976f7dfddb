"""Makes the stored `results.h5` that later releases must still open, with its expected figures.

Run `python -m tests.store.old_results` once for each new format. Keep the files of older formats.
"""

import shutil
from pathlib import Path

from inahsim.disk.hdf import FORMATS
from inahsim.experiment import forecast, run

FIXTURES = Path(__file__).parent / "formats"


def main() -> None:
    results = run("fukawa-2012", cases="standard,independent", seeds=2, persons=2000, until=2011)
    target = FIXTURES / f"format-{FORMATS['results']}"
    target.mkdir(parents=True, exist_ok=True)
    for name in ("results.h5", "tables/summary.csv", "tables/differences.csv"):
        shutil.copy(results.folder / name, target)


def keep_forecast() -> None:
    """A sensitivity analysis is laid out alike."""
    results = forecast("fukawa-2012", draws=3, persons=2000, until=2011)
    target = FIXTURES / f"forecast-{FORMATS['forecast']}"
    target.mkdir(parents=True, exist_ok=True)
    for name in ("results.h5", "forecast/households.csv"):
        shutil.copy(results.folder / name, target)


if __name__ == "__main__":
    main()
    keep_forecast()
