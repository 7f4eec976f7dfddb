"""`forecast` and `sensitivity`: runs in which every replicate has inputs of its own."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Final, cast

from inahsim.errors import InputError, InputWarning
from inahsim.experiment import options
from inahsim.experiment.runner import launch
from inahsim.limits import MAX_SEEDS
from inahsim.results import Forecast, Sensitivity
from inahsim.store import kinds

if TYPE_CHECKING:
    from inahsim.engine.custom import Event

_FEW_DRAWS: Final = 50
_SOBOL_DRAWS: Final = tuple(2**power for power in range(3, 14))


def forecast(
    run: str | Path,
    out: str | Path | None = None,
    *,
    draws: int = 200,
    cases: str | Sequence[str] | None = None,
    persons: int | None = None,
    until: int | None = None,
    workers: int | None = None,
    threads: int | None = None,
    set: Mapping[str, object] | Sequence[str] | None = None,
    snapshots: Iterable[int] = (),
    scheduler: str | None = None,
    events: Sequence[Event] = (),
    report: bool = True,
    progress: bool = True,
    tables: Mapping[str, Mapping[str, object] | None] | None = None,
    life_course: bool | None = None,
    histories: int | None = None,
) -> Forecast:
    """Simulate a run's cases for draws 1 to `draws`, each with its own rates and parameters.

    Cases share their draws. The other arguments, and the errors, are those of `run`.
    """
    found = launch(
        kinds.FORECAST,
        run,
        out,
        options.overrides(
            set, tables, persons=persons, until=until, life_course=life_course, histories=histories
        ),
        options.whole("--draws", draws, MAX_SEEDS),
        cases=cases,
        workers=workers,
        threads=threads,
        snapshots=snapshots,
        scheduler=scheduler,
        events=events,
        report=report,
        progress=progress,
    )
    if (fewest := min(map(len, found.seeds.values()))) < _FEW_DRAWS:
        warnings.warn(
            f"with {fewest} draw{'s' * (fewest > 1)} an 80% interval holds only about "
            f"{0.8 * (fewest - 1) / (fewest + 1):.0%} of outcomes; use 200 or more",
            InputWarning,
            stacklevel=2,
        )
    return cast(Forecast, found)


def sensitivity(
    run: str | Path,
    out: str | Path | None = None,
    *,
    draws: int = 64,
    cases: str | Sequence[str] | None = None,
    persons: int | None = None,
    until: int | None = None,
    workers: int | None = None,
    threads: int | None = None,
    set: Mapping[str, object] | Sequence[str] | None = None,
    snapshots: Iterable[int] = (),
    scheduler: str | None = None,
    events: Sequence[Event] = (),
    report: bool = True,
    progress: bool = True,
    tables: Mapping[str, Mapping[str, object] | None] | None = None,
    life_course: bool | None = None,
    histories: int | None = None,
) -> Sensitivity:
    """Sobol indices for each source of a forecast's uncertainty, the simulation's noise among them.

    `draws` is a power of two, and each takes two replicates more than there are sources. The other
    arguments, and the errors, are those of `run`.
    """
    if isinstance(draws, bool) or draws not in _SOBOL_DRAWS:
        raise InputError(
            f"--draws must be a power of two from {_SOBOL_DRAWS[0]} to {_SOBOL_DRAWS[-1]:,}, "
            f"such as 64 or 128, not {draws!r}"
        )
    found = launch(
        kinds.SENSITIVITY,
        run,
        out,
        options.overrides(
            set, tables, persons=persons, until=until, life_course=life_course, histories=histories
        ),
        int(draws),
        cases=cases,
        workers=workers,
        threads=threads,
        snapshots=snapshots,
        scheduler=scheduler,
        events=events,
        report=report,
        progress=progress,
    )
    return cast(Sensitivity, found)
