"""Where things lie in an output folder."""

from pathlib import Path
from typing import Final

TABLES: Final = "tables"
SNAPSHOTS: Final = "snapshots"
HISTORIES: Final = "histories"
REPORT: Final = "report.html"
REPORTS: Final = {"en": REPORT, "ja": "report-ja.html"}
REGION_REPORTS: Final = "regions"
# Holds the lock and all unfinished work, and marks the folder as the product's.
WORK: Final = ".inahsim"


def case_work(folder: Path, key: str = "") -> Path:
    return folder / WORK / "cases" / key


def replicate(folder: Path, key: str, seed: int) -> Path:
    return case_work(folder, key) / f"seed-{seed}.zip"


def replicates(folder: Path, key: str) -> dict[int, Path]:
    """The finished replicates of a case that wait to be gathered into `results.h5`."""
    files = case_work(folder, key).glob("seed-*.zip")
    found = {path.stem.removeprefix("seed-"): path for path in files}
    return {int(seed): path for seed, path in found.items() if seed.isdecimal()}


def count_waiting(folder: Path) -> int:
    return sum(len(replicates(folder, work.name)) for work in case_work(folder).glob("*"))


def checkpoints(folder: Path, key: str, seed: int) -> Path:
    return case_work(folder, key) / f"checkpoints-{seed}"


def histories(folder: Path, key: str, seed: int) -> Path:
    return folder / HISTORIES / key / f"seed-{seed}.h5"


def snapshot(folder: Path, key: str, seed: int, year: int) -> Path:
    return folder / SNAPSHOTS / key / f"{year}-seed-{seed}.h5"
