"""One replicate, as any worker runs it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from inahsim.builder.start import Start, StartPlan, plan_start
from inahsim.engine.custom import Event
from inahsim.engine.replicate import simulate
from inahsim.experiment.cases import Case
from inahsim.experiment.drawing import drawn
from inahsim.experiment.resuming import Missing
from inahsim.observers.choosing import Observers
from inahsim.rates.schedule import Schedule
from inahsim.results.moments import joined
from inahsim.store import paths
from inahsim.store.folder import Folder
from inahsim.store.metadata import CaseRecord
from inahsim.store.replicate import pack
from inahsim.tables import Layout, tabulate

if TYPE_CHECKING:
    from inahsim.uncertainty.draws import Draws


@dataclass(frozen=True)
class Model:
    """What the replicates of a case share, apart from their starting population."""

    schedule: Schedule
    layout: Layout
    events: tuple[Event, ...]
    draws: "Draws | None" = None  # with these, each replicate has a schedule of its own
    histories: int = 0  # the size of their sample


@dataclass(frozen=True)
class Job:
    case: str
    seed: int
    model: Model
    start: Start | StartPlan  # a plan where each seed has a population of its own
    snapshots: dict[int, Path]
    checkpoints: Path


def make_jobs(
    folder: Folder, missing: Sequence[Missing], say: Callable[[str], None]
) -> Iterator[Job]:
    """Jobs grouped by starting population, so that each is built once and then let go."""
    groups: dict[str, list[Missing]] = {}
    for each in missing:
        groups.setdefault(each.case.plan.digest, []).append(each)
    for group in groups.values():
        start = group[0].case.plan.build(say)
        models: dict[str, tuple[str, Model]] = {}
        for each in group:
            case, seed = each.case, each.seed
            if case.name not in models:
                record = _stored_record(folder, case, start)
                layout = Layout.from_json(record.layout)
                model = Model(
                    case.schedule, layout, case.events, case.draws, case.settings.histories
                )
                models[case.name] = record.key, model
            key, model = models[case.name]
            own = case.settings.initpop.per_seed
            yield Job(
                case=case.name,
                seed=seed,
                model=model,
                start=plan_start(case.settings, case.seed(seed)) if own else start,
                snapshots={
                    year: paths.snapshot(folder.path, key, seed, year) for year in each.snapshots
                },
                checkpoints=paths.checkpoints(folder.path, key, seed),
            )


def _stored_record(folder: Folder, case: Case, start: Start) -> CaseRecord:
    record = folder.record(case.name)
    if record is None:
        record = case.record(folder.new_key(case.name), start)
        folder.add_case(record, case.schedule.arrays())
    return record


def run_replicate(
    model: Model,
    start: Start | StartPlan,
    seed: int,
    *,
    threads: int,
    snapshots: Mapping[int, Path],
    checkpoints: Path | None = None,
    progress: Callable[[float], None] | None = None,
) -> bytes:
    """Simulate, write the snapshots, and return the replicate packed for the store."""
    built = start.build(lambda _: None) if isinstance(start, StartPlan) else start
    for path in snapshots.values():
        path.parent.mkdir(parents=True, exist_ok=True)
    draw = drawn(model.draws, model.layout, seed) if model.draws else None
    counts = simulate(
        built,
        draw.schedule if draw else model.schedule,
        draw.seed if draw else seed,
        table_years=model.layout.table_years,
        events=model.events,
        threads=threads,
        progress=progress,
        checkpoints=checkpoints,
        snapshots=snapshots,
        observers=Observers(
            model.layout, model.histories, round(built.people / built.people_per_record)
        ),
    )
    return draw.packed(counts) if draw else pack(counts, joined(tabulate(counts, model.layout)))
