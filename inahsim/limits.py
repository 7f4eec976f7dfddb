"""The stated limits, and the refusal of work that would not fit in memory."""

from collections.abc import Iterator
from pathlib import Path
from typing import Final

import psutil

from inahsim.errors import InputError

MAX_FILE_BYTES: Final = 4_000_000_000
MAX_TOML_BYTES: Final = 10_000_000
MAX_ROWS: Final = 50_000_000
FIRST_YEAR: Final = 1800
LAST_YEAR: Final = 3000
MAX_YEARS: Final = 500
MAX_CASES: Final = 2_000
MAX_SEEDS: Final = 100_000
MIN_PERSONS: Final = 1_000
MAX_PERSONS: Final = 2_000_000_000
MAX_CARE_STATES: Final = 32

_CGROUP_ROOT = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
# For each version: the limit, the use, and the part of the use that is file cache to be had back.
_CGROUP_V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
_CGROUP_V2 = ("memory.max", "memory.current", "inactive_file")


def available_memory() -> int:
    """Bytes that new work can use: the least of the machine's and any container's or job's."""
    return min([psutil.virtual_memory().available, *_cgroup_headrooms()])


def require_memory(
    needed: int, what: str, *, count: int | None = None, unit: str = "people", remedy: str = ""
) -> None:
    """Refuse `what` if it needs more bytes than are available.

    Where the need is in proportion to `count` of `unit`, the message says how many would fit.
    """
    available = available_memory()
    if needed <= available:
        return
    message = (
        f"{what} needs about {format_bytes(needed)} of memory, "
        f"but {format_bytes(available)} is available"
    )
    if count is not None:
        message += f"; about {_round_down(count * available // needed):,} {unit} would fit"
    raise InputError(f"{message}; {remedy}" if remedy else message)


def format_bytes(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size:.0f} bytes"


def _round_down(count: int) -> int:
    """Keep two figures, since the estimate is no better."""
    scale: int = 10 ** max(len(str(count)) - 2, 0)
    return count // scale * scale


def _cgroup_headrooms() -> Iterator[int]:
    """A scheduler such as SLURM puts its limit on a group above the process's own."""
    try:
        lines = _OWN_CGROUPS.read_text(encoding="utf-8").splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        root = _CGROUP_ROOT / "memory" if controllers else _CGROUP_ROOT
        own = Path(group.lstrip("/"))
        for level in (own, *own.parents):
            headroom = _headroom(root / level, *(_CGROUP_V1 if controllers else _CGROUP_V2))
            if headroom is not None:
                yield headroom


def _headroom(folder: Path, limit_file: str, use_file: str, cache_item: str) -> int | None:
    try:
        limit = int((folder / limit_file).read_text(encoding="ascii"))
        used = int((folder / use_file).read_text(encoding="ascii"))
        words = (folder / "memory.stat").read_text(encoding="ascii").split()
    except (OSError, ValueError):  # no such group, or the limit is "max"
        return None
    cache = int(words[words.index(cache_item) + 1]) if cache_item in words else 0
    return max(limit - used + cache, 0)
