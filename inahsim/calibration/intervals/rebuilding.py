"""Estimates the shipped processes, and writes them."""

import tempfile
from collections.abc import Mapping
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


def rebuild(statistics: Path, out: Path) -> pd.DataFrame:
    """Returns how the back-tests score without the model's error, with it, and out of sample."""
    estimated = estimating.estimate(statistics)
    actual = scoring.observed(Known(statistics, scoring.CENSUSES[-1]))

    def errors(spreads: Mapping[str, float]) -> pd.DataFrame:
        with tempfile.TemporaryDirectory() as scratch:
            file = _write(estimated, spreads, Path(scratch) / "tried.toml")
            return scoring.errors(actual, _DRAWS, {PROCESSES: file})

    without = errors({})
    tried = [errors({part: spread}) for part, spread in model_error.TRIED.items()]
    scales = model_error.likeliest(without, tried)
    parts = zip(model_error.TRIED.items(), scales.tolist(), strict=True)
    _write(estimated, {part: spread * scale for (part, spread), scale in parts}, out)
    versions = {
        "without model error": without,
        "with it": model_error.scaled(without, tried, scales),
        "with it from the other origins": model_error.out_of_sample(without, tried),
    }
    scores = {name: scoring.of_draws(draws) for name, draws in versions.items()}
    return pd.DataFrame(
        {name: each[["held", "width", "score"]].mean() for name, each in scores.items()}
    )


def _write(estimated: Processes, spreads: Mapping[str, float], out: Path) -> Path:
    whole = estimated.model_copy(
        update={"process": (*estimated.process, *model_error.processes(spreads))}
    )
    content = {"format": whole.format} | whole.model_dump(exclude_defaults=True)
    write_all({out: (_HEAD + tomli_w.dumps(content)).encode()})
    return out
