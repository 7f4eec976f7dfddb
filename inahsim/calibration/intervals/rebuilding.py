"""Estimates the shipped processes, and writes them."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Final

import pandas as pd
import tomli_w

from inahsim.calibration.intervals import estimating, model_error, scoring
from inahsim.calibration.present.known import Known
from inahsim.disk.saving import write_all
from inahsim.uncertainty.processes import PROCESSES, Processes

_DRAWS: Final = 50
_HEAD: Final = """\
# Written by `python -m inahsim.calibration.intervals`; docs/concepts/uncertainty.md explains it.
# A forecast takes each process from the latest `year` that is not after its last observed year.

"""


class Trials:
    """The back-tests without the model's error and with each part of it, for fitting it."""

    def __init__(self, statistics: Path) -> None:
        self.estimated = estimating.estimate(statistics)
        self.actual = scoring.observed(Known(statistics, scoring.CENSUSES[-1]))
        self._without = self.errors({}, _DRAWS)
        self._tried = [self.errors(dict([part]), _DRAWS) for part in model_error.TRIED.items()]

    def errors(
        self, spreads: Mapping[str, float], draws: int, origins: Sequence[int] = scoring.ORIGINS
    ) -> pd.DataFrame:
        with tempfile.TemporaryDirectory() as scratch:
            file = _write(self.estimated, spreads, Path(scratch) / "tried.toml")
            return scoring.errors(self.actual, draws, {PROCESSES: file}, origins)

    def spreads(self, leaving_out: Sequence[int] = ()) -> dict[str, float]:
        """Of each part of the model's error, fitted to all origins but these."""
        without, *tried = (each.drop(list(leaving_out)) for each in (self._without, *self._tried))
        parts = zip(model_error.TRIED.items(), model_error.likeliest(without, tried), strict=True)
        return {part: spread * float(scale) for (part, spread), scale in parts}


def rebuild(statistics: Path, out: Path) -> dict[str, float]:
    """Returns the spreads of the model's error."""
    trials = Trials(statistics)
    spreads = trials.spreads()
    _write(trials.estimated, spreads, out)
    return spreads


def _write(estimated: Processes, spreads: Mapping[str, float], out: Path) -> Path:
    whole = estimated.model_copy(
        update={"process": (*estimated.process, *model_error.processes(spreads))}
    )
    content = {"format": whole.format} | whole.model_dump(exclude_defaults=True)
    write_all({out: (_HEAD + tomli_w.dumps(content)).encode()})
    return out
