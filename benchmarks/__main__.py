"""Runs the benchmarks that are named; by default speed, scale, threads and workers."""

import argparse
import os
import platform
import subprocess
import sys

DEFAULT = ("speed", "scale", "threads", "workers")
OTHERS = (
    "japan",
    "backtests",
    "causes",
    "present_day",
    "gaps",
    "histories",
    "kin",
    "reader",
    "records",
    "recovery",
    "report",
)
OTHERS += ("draws", "intervals")
OTHERS += ("lives", "tables", "regions")
OTHERS += ("prefectures",)
OTHERS += ("care_calibration", "care_intervals")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(DEFAULT + OTHERS))
    names = parser.parse_args().names or DEFAULT
    if unknown := set(names) - {*DEFAULT, *OTHERS}:
        parser.error(f"there is no benchmark {min(unknown)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        # A process each, so that no benchmark's memory counts toward another's.
        code = f"from benchmarks.{name} import main; main()"
        subprocess.run([sys.executable, "-c", code], check=True)


if __name__ == "__main__":
    main()
