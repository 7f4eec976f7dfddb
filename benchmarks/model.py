"""The full model with its standard tables, ready to be timed."""

import resource
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

from inahsim.builder.start import plan_start
from inahsim.engine.replicate import simulate
from inahsim.errors import InputWarning
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run
from inahsim.tables import make_layout, tabulate


class Model:
    """The first case of a shipped run, with its starting population built."""

    def __init__(
        self, overrides: dict[str, object] | None = None, run: str = "fukawa-2012"
    ) -> None:
        self.settings = next(iter(load_run(run, overrides or {}).cases.values()))
        self.schedule = make_schedule(self.settings)
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            self.start = plan_start(self.settings).build(lambda _: None)
        self._layout = make_layout(
            self.settings, self.schedule, self.start.people, self.start.households
        )

    def run(self, threads: int = 1, progress: Callable[[float], None] | None = None) -> int:
        """One replicate and its tables. Returns the person-years, counted at each step's start."""
        years = self.settings.years_of_tables()
        self.counts = simulate(
            self.start, self.schedule, 1, table_years=years, threads=threads, progress=progress
        )
        tabulate(self.counts, self._layout)
        return int(self.counts["people"][:-1].sum())


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "linux":
        # There `getrusage` starts from the peak of the parent process.
        status = Path("/proc/self/status").read_text(encoding="ascii").split()
        return int(status[status.index("VmHWM:") + 1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
