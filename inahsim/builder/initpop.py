"""Builds a starting population and stores it."""

import sys
import warnings
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from inahsim import limits
from inahsim.builder.from_recipe import RecipePlan
from inahsim.builder.plan import Say, StartPlan
from inahsim.builder.regions.plan import RegionalPlan
from inahsim.builder.start import Start, plan_start
from inahsim.builder.survey.plan import RecordsPlan
from inahsim.errors import InputError, InputWarning
from inahsim.files.advice import advising_options
from inahsim.population.snapshot_file import check_target, write_snapshot
from inahsim.rates.care_table import read_care_table
from inahsim.settings import Settings, load_run
from inahsim.settings.model import Overrides


def build_population(
    run: str | Path,
    out: str | Path,
    *,
    persons: int | None = None,
    records: str | Path | None = None,
    case: str | None = None,
    set: Overrides | None = None,
    where: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    overwrite: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Store a run's starting population in the snapshot `out`.

    `records` is a file of persons to take in place of building, read with `where` and `columns`.
    Returns each target and the result after each step, in percent. Its `attrs["changes"]` counts
    the corrections made, or for records the links and values that were imputed.
    """
    out = Path(out)
    say = _to_stderr if progress else lambda _: None
    given = {
        "persons": persons,
        "initpop.records": None if records is None else str(records),
        "where.records": dict(where) if where else None,
        "columns.records": dict(columns) if columns else None,
    }
    settings = _settings(run, case, set or (), given)
    own = settings.initpop
    inputs = [Path(each) for each in (run, own.records, own.snapshot, own.ages) if each]
    with advising_options("records"):
        plan = plan_start(settings)
    limits.require_memory(plan.bytes_needed(1), "the starting population")
    check_target(out, overwrite=overwrite, inputs=inputs)

    nation = plan.nation if isinstance(plan, RegionalPlan) else plan
    is_sized = isinstance(nation, RecipePlan) or (
        isinstance(nation, RecordsPlan) and nation.is_weighted
    )
    if persons is not None and not is_sized:
        message = "--persons has no effect: records of equal weight are each used once"
        warnings.warn(message, InputWarning, stacklevel=2)

    start, changes = _build(nation, say)
    if isinstance(plan, RegionalPlan):
        start = plan.placed(start, say)
    description = start.describe(read_care_table(settings).states)
    write_snapshot(out, description, map(start.block, range(start.blocks)))
    say(f"Stored {round(start.people / start.people_per_record):,} people in {out}")
    report = start.report.copy()
    report.attrs["changes"] = changes
    return report


def _to_stderr(line: str) -> None:
    print(line, file=sys.stderr)


def _settings(
    run: str | Path, case: str | None, overrides: Overrides, given: Mapping[str, object]
) -> Settings:
    settings, *others = load_run(run, overrides).select(case).values()
    if others:
        raise InputError("a file holds one population; name one case with --case")
    given = {key: value for key, value in given.items() if value is not None}
    has_records = settings.initpop.records or "initpop.records" in given
    if not has_records and given.keys() & {"where.records", "columns.records"}:
        raise InputError("--where and --column are for a file of persons; give it with --from")
    return settings.changed(given)


def _build(plan: StartPlan, say: Say) -> tuple[Start, dict[str, int]]:
    if isinstance(plan, RecordsPlan):
        return plan.build_with_changes(say)
    if not isinstance(plan, RecipePlan):
        return plan.build(say), {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # `build` gives them again
        corrections = plan.built(say).corrections
    say("Corrections in step 3:")
    for name, count in corrections.items():
        say(f"{count:>10,}  {name}")
    return plan.build(say), corrections
