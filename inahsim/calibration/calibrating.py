"""A calibration from start to finish."""

import dataclasses
import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from inahsim.calibration import documents
from inahsim.calibration.outcome import Calibration, parameter_table, target_table
from inahsim.calibration.parameters import Parameters
from inahsim.calibration.plan import Plan, find_plan, plan_of, read_fits, read_plan, shipped_plans
from inahsim.calibration.solving import Problem, judge, solve
from inahsim.calibration.spreads import spreads
from inahsim.calibration.stages import History, Projection
from inahsim.calibration.targets import Target, read_targets
from inahsim.calibration.trials import Trials
from inahsim.disk.atomic import write_bytes
from inahsim.errors import InputError, InputWarning
from inahsim.experiment.progress import Progress
from inahsim.rates.care_table import read_care_table
from inahsim.settings import Settings, load_run
from inahsim.settings.layers import flatten
from inahsim.settings.model import Overrides
from inahsim.settings.problems import Problems
from inahsim.settings.resolving import as_layer, read_calibrated
from inahsim.tables.asking import checked_extras
from inahsim.tables.catalogue import requested
from inahsim.version import __version__


def calibrate(
    run: str | Path,
    out: str | Path | None = None,
    *,
    plan: str | Path | None = None,
    targets: str | Path | None = None,
    fit: Sequence[str] = (),
    seeds: int | None = None,
    persons: int | None = None,
    set: Overrides | None = None,
    workers: int | None = None,
    overwrite: bool = False,
    progress: bool = True,
) -> Calibration:
    """Fit settings of a run's first case to targets; write the set and its report into `out`.

    `plan` is a shipped plan's name or a file, by default the one that made the run's own set.
    `targets` (a file) and `fit` (texts such as "leaving_home.factor@2020") replace those parts of
    it, and need no plan if both are given.
    """
    for name, number in (("seeds", seeds), ("workers", workers)):
        if number is not None and number < 1:
            raise InputError(f"--{name} must be 1 or more, not {number}")
    loaded = load_run(run, set or ())
    settings = next(iter(loaded.cases.values()))
    path = find_plan(plan) if plan else None if targets and fit else plan_of(settings)
    chosen = read_plan(path) if path else Plan()
    fits = read_fits([fit] if isinstance(fit, str) else fit) if fit else chosen.fit
    if targets is None and path and chosen.targets:
        targets = path.parent / chosen.targets
    if targets is None or not fits:
        raise InputError(
            f"{loaded.name} needs targets and settings to fit; "
            "give --targets FILE and --fit KEY, or a --plan that has them"
        )
    if path:
        settings = _for_the_fit(settings, "settings", chosen.settings, path)
    if persons is not None:
        settings = settings.changed({"persons": persons})
    stage = History(settings, chosen.history) if chosen.history else Projection(settings)
    if path:
        stage.settings = _for_the_fit(stage.settings, "given", chosen.given, path)
    parameters = Parameters(fits, stage.settings)
    states = read_care_table(stage.settings).states.names
    own = requested(checked_extras(stage.settings, states, {}), states)
    wanted = read_targets(Path(targets), stage.settings.base_year, stage.last_year, own)
    files = () if out is None else _claim(Path(out), loaded.name, overwrite)

    seeds = seeds or chosen.seeds
    found = _fit(
        stage, parameters, wanted, (seeds, chosen.slope_seeds), workers, Progress(progress)
    )
    lasting = {key: value for key, value in found.settings.items() if fits[key].written}
    found = dataclasses.replace(found, settings=lasting)
    if not files:
        return found
    record = {
        **({"plan": _from(files[0].parent, path)} if path and not fit else {}),
        "targets": Path(targets).name,
        "years": f"{stage.settings.base_year}-{max(target.year for target in wanted)}",
        "persons": settings.persons,
        "seeds": seeds,
        "version": __version__,
    }
    former = read_calibrated(settings.rates.households, Problems())
    stated = as_layer(stage.settings)
    former |= {key: stated[key] for key, _ in flatten(chosen.given.items())}
    kept = {key: value for key, value in former.items() if key not in found.settings}
    title = chosen.title or f"Calibration of {loaded.name}"
    texts = documents.rate_set(found, kept, title, record), documents.report(found, title, record)
    files[0].parent.mkdir(parents=True, exist_ok=True)
    for file, text in zip(files, texts, strict=True):
        write_bytes(file, text.encode())
    _warn_if_hidden(run, files[0], found.settings)
    return dataclasses.replace(found, files=files)


def _for_the_fit(settings: Settings, heading: str, values: Overrides, path: Path) -> Settings:
    try:
        return settings.changed(values, path.parent)
    except InputError as error:
        raise InputError(f"{path.name}, under [{heading}]: {error}") from None


def _claim(out: Path, name: str, overwrite: bool) -> tuple[Path, ...]:
    """The files to write, refused before the work if they would replace any."""
    files = (out / f"{name}.toml", out / f"{name}-report.md")
    for folder in (out, *out.parents):
        if folder.is_file():
            raise InputError(f"{folder} is a file, not a folder; choose another --out")
    for file in files:
        if file.exists() and not overwrite:
            raise InputError(f"{file} exists; choose another --out, or replace it with --overwrite")
    return files


def _fit(
    stage: Projection,
    parameters: Parameters,
    targets: Sequence[Target],
    seed_counts: tuple[int, int | None],
    workers: int | None,
    progress: Progress,
) -> Calibration:
    seeds, slope_seeds = seed_counts
    values, tolerances = np.array([(target.value, target.tolerance) for target in targets]).T
    with progress.counting(0):
        trials = Trials(stage, parameters, targets, workers, progress.say)
        problem = Problem(
            lambda vectors, chosen: (trials.figures(vectors, chosen) - values) / tolerances,
            *(parameters.prior(), parameters.spreads, parameters.low, parameters.high),
        )
        solution = solve(problem, range(1, seeds + 1), progress.say, slope_seeds)
        progress.say(f"Fitted in {trials.count} replicates; seeing what the targets pin down")
        judgement = judge(problem, solution.vector, (seeds + 1, seeds + 2))
    return Calibration(
        parameters.values(solution.vector),
        parameter_table(parameters, targets, solution, judgement),
        target_table(targets, solution, judgement),
        solution.settled,
        spreads=spreads(parameters, solution.vector, judgement.covariance),
    )


def _from(folder: Path, plan: Path) -> str:
    """How a set in `folder` names its plan."""
    if plan in shipped_plans().values():
        return plan.stem
    try:
        return Path(os.path.relpath(plan, folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return plan.as_posix()


def _warn_if_hidden(run: str | Path, file: Path, fitted: Mapping[str, Any]) -> None:
    """A set lies under the run file, so what the run file says itself would win."""
    in_use = as_layer(next(iter(load_run(run, {"rates.households": file}).cases.values())))
    if hidden := [key for key, value in fitted.items() if in_use[key] != value]:
        warnings.warn(
            f"the run file sets {', '.join(hidden)} itself; delete that there for the fitted "
            "values to count",
            InputWarning,
            stacklevel=3,
        )
