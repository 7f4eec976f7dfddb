"""Writes the shipped processes."""

from collections.abc import Sequence
from pathlib import Path

import tomli_w

from inahsim.calibration.intervals import estimating
from inahsim.disk.saving import write_all
from inahsim.uncertainty.processes import Process, Processes

_HEAD = """\
# Written by `python -m inahsim.calibration.intervals`; docs/concepts/uncertainty.md explains it.
# A forecast takes each process from the latest `year` that is not after its last observed year.

"""


def write_processes(statistics: Path, out: Path, model_error: Sequence[Process] = ()) -> None:
    yearly = (each for year in estimating.YEARS for each in estimating.processes(statistics, year))
    stored = Processes(
        title="How far Japan's rates stray from their assumptions",
        sources=estimating.SOURCES,
        process=(*sorted(yearly, key=lambda each: each.setting), estimating.CARE, *model_error),
        pace=tuple(estimating.pace(statistics, year) for year in estimating.YEARS),
    )
    content = {"format": stored.format} | stored.model_dump(exclude_defaults=True)
    write_all({out: (_HEAD + tomli_w.dumps(content)).encode()})
