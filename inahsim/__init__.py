"""Dynamic microsimulation of Japan's people, kin and households.

The names here are imported when first used, so that the command starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from inahsim.errors import InputError, InputWarning
from inahsim.version import __version__

if TYPE_CHECKING:
    from inahsim.builder.initpop import build_population
    from inahsim.engine.custom import Attribute, Event, People
    from inahsim.experiment import ReplicateError, forecast, run, sensitivity
    from inahsim.population.snapshot import Snapshot, load_population
    from inahsim.results import Forecast, Results, Sensitivity, compare, open_results

_HOMES = {
    "builder.initpop": ("build_population",),
    "engine.custom": ("Attribute", "Event", "People"),
    "experiment": ("ReplicateError", "forecast", "run", "sensitivity"),
    "population.snapshot": ("Snapshot", "load_population"),
    "results": ("Forecast", "Results", "Sensitivity", "compare", "open_results"),
}

__all__ = [
    "Attribute",
    "Event",
    "Forecast",
    "InputError",
    "InputWarning",
    "People",
    "ReplicateError",
    "Results",
    "Sensitivity",
    "Snapshot",
    "__version__",
    "build_population",
    "compare",
    "forecast",
    "load_population",
    "open_results",
    "run",
    "sensitivity",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"inahsim.{module}"), name)
    raise AttributeError(f"module 'inahsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
