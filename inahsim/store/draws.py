"""A draw as it is stored: the values of its tables, where a run's replicate has its counts.

The values are a third of the size, and can be read without the draw's own rates.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Final

import h5py
import numpy as np
from numpy.typing import NDArray

from inahsim.store.counts import Counts, decompress
from inahsim.store.replicate import Replicate, pack
from inahsim.store.summaries import Floats
from inahsim.tables import Cube
from inahsim.tables.extras import HISTORY

# The table of the settings that vary.
DRAWN: Final = "drawn_settings"
# Among a case's stored settings: its sources of uncertainty, in the order of the design.
SOURCES: Final = "uncertainty.sources"

_AXES: Final = "axes"
_TABLES: Final = "tables/"


def pack_draw(counts: Counts, tables: Mapping[str, Cube], requested: Iterable[str]) -> bytes:
    axes = json.dumps({name: cube.axes for name, cube in tables.items()}, separators=(",", ":"))
    arrays: dict[str, NDArray[Any]] = {
        "people": counts["people"][:1],  # tells the size of the start
        **{name: counts[name] for name in counts if name.startswith(HISTORY)},
        # By these names the folder knows which tables on request a replicate has.
        **{name: np.zeros(1, np.int64) for name in requested},
        _AXES: np.frombuffer(axes.encode(), np.uint8),
        **{_TABLES + name: cube.values for name, cube in tables.items()},
    }
    return pack(arrays, np.empty(0))


def tables_of(draw: Replicate) -> dict[str, Cube]:
    stored = json.loads(decompress(draw.chunks[_AXES]).astype(np.uint8).tobytes())
    return {
        name: Cube(
            {axis: tuple(labels) for axis, labels in axes.items()},
            decompress(draw.chunks[_TABLES + name]),
        )
        for name, axes in stored.items()
    }


def read_table(name: str, stacks: Mapping[str, h5py.Dataset], row: int) -> Floats:
    return np.asarray(stacks[_TABLES + name][row])
