"""One replicate: every block through every year."""

import contextlib
import dataclasses
import functools
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from inahsim.counting.children import Children
from inahsim.counting.recorder import NOTE_PREFIX, Counts, Observer, Recorder
from inahsim.engine import custom
from inahsim.engine.checkpoint import Checkpoint
from inahsim.engine.custom import Event
from inahsim.engine.lottery import Lottery
from inahsim.engine.start import Start
from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.events.step import event_shapes
from inahsim.population.arrays import Population
from inahsim.population.compaction import compact, compact_if_due
from inahsim.population.snapshot_file import is_sound_block, write_block, write_snapshot
from inahsim.rates.schedule import Schedule
from inahsim.rates.step import StepRates

# Given the population before a step and that step's rates, returns the rates to use.
Steer = Callable[[Population, StepRates], StepRates]

# Makes the observers of a block, given its number. Its `repr` tells what they count.
Observers = Callable[[int, Children], Sequence[Observer]]


def simulate(
    start: Start,
    schedule: Schedule,
    seed: int,
    *,
    table_years: Sequence[int],
    events: Sequence[Event] = (),
    threads: int = 1,
    progress: Callable[[float], None] | None = None,
    checkpoints: Path | None = None,
    checkpoint_seconds: float = 60,
    snapshots: Mapping[int, Path] | None = None,
    steer: Steer | None = None,
    observers: Observers | None = None,
) -> Counts:
    """The counts of one seed, which do not depend on `threads` or on having resumed.

    `progress` is told each fraction of the work as it is done, and may raise to stop it.
    `checkpoints` is a folder of this replicate's own, which the caller deletes afterwards.
    """
    if start.regions != schedule.regions:
        raise ValueError("the starting population and the rates have different regions")
    snapshots = snapshots or {}
    with contextlib.ExitStack() as stack:
        scratch = checkpoints
        if scratch is None and snapshots:
            beside = next(iter(snapshots.values())).parent
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=beside)))
        replicate = _Replicate(
            *(start, schedule, seed, tuple(table_years), tuple(events), tuple(sorted(snapshots))),
            *(progress or (lambda _: None), scratch, checkpoint_seconds, checkpoints is not None),
            steer=steer,
            observers=observers,
        )
        counts = replicate.run(threads)
        for year, path in snapshots.items():
            description = dataclasses.replace(
                start.describe(schedule.care_states),
                year=year,
                attributes=start.attributes | custom.categories(events),
            )
            parts = (replicate.part(year, block) for block in range(start.blocks))
            write_snapshot(path, description, parts)
    return counts


class _Stopped(Exception):
    """Another block has failed."""


@dataclasses.dataclass
class _Replicate:
    start: Start
    schedule: Schedule
    seed: int
    table_years: tuple[int, ...]
    events: tuple[Event, ...]
    snapshot_years: tuple[int, ...]
    progress: Callable[[float], None]
    scratch: Path | None
    checkpoint_seconds: float
    resumable: bool
    steer: Steer | None = None
    observers: Observers | None = None
    stop: threading.Event = dataclasses.field(default_factory=threading.Event)

    def run(self, threads: int) -> Counts:
        checkpoint = self._checkpoint("finished")
        total, finished, _ = checkpoint.load() or ({}, [], None)
        if not all(self._has_parts(block, self.snapshot_years) for block in finished):
            total, finished = {}, []
        waiting = sorted(set(range(self.start.blocks)) - set(finished))
        if finished:
            self.progress(len(finished) / self.start.blocks)
        lock = threading.Lock()

        def work(block: int) -> None:
            try:
                counts = self._run_block(block)
                with lock:
                    for name, own in counts.items():
                        total[name] = np.add(own, total.get(name, 0), out=own)
                    finished.append(block)
                    if len(finished) < self.start.blocks:
                        checkpoint.save_if_due(total, finished)
            except _Stopped:
                pass
            except BaseException:
                self.stop.set()
                raise

        if min(threads, len(waiting)) <= 1:
            for block in waiting:
                work(block)
            return total
        with ThreadPoolExecutor(threads) as pool:
            try:
                list(pool.map(work, waiting))
            finally:
                self.stop.set()
        return total

    def part(self, year: int, block: int) -> Path:
        assert self.scratch is not None
        return self.scratch / f"snapshot-{year}-{block}.h5"

    def _has_parts(self, block: int, years: Sequence[int]) -> bool:
        """A checkpoint is of no use without the snapshots of the years that it has passed."""
        return all(is_sound_block(self.part(year, block)) for year in years)

    def _checkpoint(self, name: str) -> Checkpoint:
        path = self.scratch / f"{name}.h5" if self.scratch and self.resumable else None
        purpose = repr((self.seed, self.start.blocks, self.table_years, self.snapshot_years))
        return Checkpoint(path, f"{purpose} {self.observers!r}", self.checkpoint_seconds)

    @functools.cached_property
    def _step(self) -> Callable[..., Step]:
        # Each block takes an equal share of the migrants.
        records_per_person = 1 / (self.start.people_per_record * self.start.blocks)
        return functools.partial(
            Step,
            care_states=self.schedule.care_states,
            seed=self.seed,
            regions=self.start.regions,
            records_per_person=records_per_person,
        )

    def _run_block(self, block: int) -> Counts:
        if self.stop.is_set():
            raise _Stopped
        base, steps = self.schedule.base, self.schedule.steps
        shapes = event_shapes(base)
        recorder = Recorder(
            range(base.year, base.year + len(steps) + 1),
            self.table_years,
            self.schedule.care_states.levels,
            shapes,
            {name: len(each) for name, each in custom.categories(self.events).items()},
            len(self.start.regions),
        )
        share = 1 / (self.start.blocks * max(len(steps), 1))
        checkpoint = self._checkpoint(f"block-{block}")
        counts, _, pop = checkpoint.load() or (recorder.counts, [], None)
        passed = [year for year in self.snapshot_years if pop is not None and year <= pop.year]
        if not self._has_parts(block, passed):
            counts, pop = recorder.counts, None
        recorder.counts = counts
        observers = self.observers(block, recorder.children) if self.observers else ()
        if pop is None:
            pop = self.start.block(block)
            custom.add_attributes(pop, self._step(base), self.events, self.start.attributes)
            recorder.count_stocks(pop)
            for observer in observers:
                observer.start(pop, counts)
            self._snapshot_if_asked(pop, block)
        else:
            self.progress(share * (pop.year - base.year))

        actions = custom.with_events(self.events)
        step = functools.partial(self._step, lottery=Lottery())
        for rates in steps[pop.year - base.year :]:
            if self.stop.is_set():
                raise _Stopped
            compact_if_due(pop, steps[-1].year - pop.year)
            recorder.before_step(pop)
            rates = self.steer(pop, rates) if self.steer else rates
            for observer in observers:
                observer.before_step(pop)
            advance(pop, step(rates, log=recorder.year(rates.year, shapes)), actions)
            recorder.after_step(pop)
            for observer in observers:
                observer.after_step(pop, counts)
            self._snapshot_if_asked(pop, block)
            checkpoint.save_if_due(counts, [], pop)
            self.progress(share)
        return counts

    def _snapshot_if_asked(self, pop: Population, block: int) -> None:
        if pop.year in self.snapshot_years:
            compact(pop)
            path = self.part(pop.year, block)
            path.parent.mkdir(parents=True, exist_ok=True)
            notes = {n: pop.attributes.pop(n) for n in [*pop.attributes] if n[0] == NOTE_PREFIX}
            write_block(path, pop)
            pop.attributes |= notes
