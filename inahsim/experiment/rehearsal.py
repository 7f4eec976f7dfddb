"""Fills an empty cache of kernels on several cores, by rehearsing the run in other processes.

One process goes through a tiny run from its beginning. The others take the events from the last
to the first, so that each kernel is compiled by whoever reaches it first. The compiler's memory
goes with them. Whatever they miss, or fail at, the run itself compiles when it gets there.
"""

import contextlib
import functools
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Final

from inahsim import limits
from inahsim.builder.build import build
from inahsim.builder.history import history_schedule
from inahsim.builder.recipe import load_recipe
from inahsim.compiled import fingerprints
from inahsim.compiled.kernels import SHELF
from inahsim.compiled.watching import on_missing
from inahsim.engine.start import Start
from inahsim.engine.step import Step
from inahsim.events.order import EVENTS, Action
from inahsim.experiment.jobs import Model, run_replicate
from inahsim.experiment.processes import BYTES_PER_PROCESS, child_command
from inahsim.population.arrays import Population
from inahsim.rates.schedule import Schedule, make_schedule
from inahsim.settings import Settings
from inahsim.settings.regions import Regions, Tie
from inahsim.tables import make_layout
from inahsim.version import __version__

# Each compiles the helpers of its kernels for itself, so more would gain little.
_MOST_PROCESSES: Final = 4
_PERSONS: Final = 2000
# For the scale of migration.
_REAL_PEOPLE: Final = 100_000_000


def rehearsing(settings: Settings, cores: int) -> AbstractContextManager[None]:
    """Within the block, the first kernel that the cache lacks sets off the rehearsal."""
    return on_missing(functools.cache(lambda: _rehearse(settings, cores)))


def _rehearse(settings: Settings, cores: int) -> None:
    count = min(cores, _MOST_PROCESSES, limits.available_memory() // BYTES_PER_PROCESS)
    note = f"rehearsal-{__version__}-{fingerprints.of_tools()}"
    # A few missing kernels do not repay it, and nor does a cache that keeps nothing.
    if not (count and sys.executable) or _says(note, b"done"):
        return
    if not (SHELF.save(note, lambda file: file.write(b"begun")) and _says(note, b"begun")):
        return
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        children = []
        for _ in range(count):
            child = subprocess.Popen(
                child_command(perform),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"INAHSIM_CACHE": str(SHELF.folder.parent)},
            )
            children.append(stack.enter_context(child))
            stack.callback(child.kill)
        for number, child in enumerate(children):
            assert child.stdin is not None
            with child.stdin:
                child.stdin.write(pickle.dumps(sys.path) + pickle.dumps((settings, number, count)))
        for child in children:
            while child.poll() is None:
                # The timeout lets Ctrl-C through on Windows.
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(1)
        if not any(child.returncode for child in children):
            SHELF.save(note, lambda file: file.write(b"done"))


def _says(note: str, word: bytes) -> bool:
    return SHELF.load(note, lambda file: file.read()) == word


def perform() -> None:
    """The child's side."""
    gc.freeze()  # so that collections pass over all that has been imported
    for act in acts(*pickle.load(sys.stdin.buffer)):
        with contextlib.suppress(Exception):
            act()
    os._exit(0)  # taking the compiler's objects apart would take a second


def acts(settings: Settings, number: int, count: int) -> list[Callable[[], object]]:
    """The part of one process among `count`."""
    # An empty population has no regions, and the kernels of the other events are the same.
    schedule = make_schedule(settings.model_copy(update={"regions": Regions(), "tie": Tie()}))
    is_built = number == 0 and not (settings.initpop.snapshot or settings.initpop.records)
    events = EVENTS[::-1][number - 1 :: count - 1] if number else ()
    return [
        *(functools.partial(_happen, event, schedule) for event in events),
        lambda: _replicate(settings, schedule, _built(settings) if is_built else _nobody(schedule)),
    ]


def _happen(event: Action, schedule: Schedule) -> None:
    event(_nobody(schedule), Step(schedule.steps[0], schedule.care_states, 1))


def _replicate(settings: Settings, schedule: Schedule, pop: Population) -> None:
    start = Start((pop,), people=_REAL_PEOPLE, households=None)
    model = Model(schedule, make_layout(settings, schedule, start.people, None), ())
    run_replicate(model, start, 1, threads=1, snapshots={})


def _built(settings: Settings) -> Population:
    recipe = load_recipe(settings)
    return build(recipe, history_schedule(recipe), _PERSONS, "rehearsal").population


def _nobody(schedule: Schedule) -> Population:
    return Population(schedule.base.year, len(schedule.care_states.names))
