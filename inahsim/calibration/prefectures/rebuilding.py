"""Writes the shipped regional files of one census year."""

import tempfile
from pathlib import Path
from typing import Final

from inahsim.calibration.prefectures import movers, sheets
from inahsim.calibration.prefectures.households import fit_households
from inahsim.calibration.prefectures.population import Origin
from inahsim.calibration.present.known import Known
from inahsim.calibration.present.rebuilding import LAST_REGISTERED
from inahsim.folders import shipped

# Each run's census, and the last year whose statistics it sees.
ORIGINS: Final = {2010: 2010, 2020: LAST_REGISTERED}


def origin_of(statistics: Path, year: int) -> Origin:
    schedule = movers.schedule(Known(statistics, movers.YEAR))
    return Origin(Known(statistics, ORIGINS.get(year, year)), year, schedule)


def rebuild(statistics: Path, year: int) -> None:
    origin, folder = origin_of(statistics, year), shipped("rates") / "regions"
    write(folder, {"movers": sheets.schedule(origin.schedule)})
    with tempfile.TemporaryDirectory() as scratch:
        simulated = fit_households(origin, Path(scratch))
    write(folder / f"prefectures-{year}", sheets.of_origin(origin, simulated))


def write(folder: Path, texts: dict[str, str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8", newline="\n")
