"""The stated limits, and the refusal of work that would not fit in memory."""

import bisect
import math
from collections.abc import Callable, Iterator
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
MAX_REGIONS: Final = 255
MAX_TABLE_ROWS: Final = 1_000_000
MAX_HISTORIES: Final = 100_000

_CGROUP_ROOT = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
# For each version: the limit, the use, and the part of the use that is file cache to be had back.
_CGROUP_V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
_CGROUP_V2 = ("memory.max", "memory.current", "inactive_file")
# A shell's limits on one process: the command, psutil's name for it, and what it counts.
_ULIMITS = (("ulimit -v", "RLIMIT_AS", "vms"), ("ulimit -d", "RLIMIT_DATA", "data"))
# These count the libraries, thread stacks and compiler that a run has yet to load.
_YET_TO_MAP: Final = 300_000_000
# They also count the room that arrays have to grow in, which costs no memory until it is used.
_MAPPED_PER_BYTE: Final = 1.5
# Arrow's allocator, which pandas may load, takes this much more as soon as a limit leaves it room.
_RESERVED_WHERE_ALLOWED: Final = 1_100_000_000


def available_memory() -> int:
    """Bytes that new work can use: the least of the machine's, a container's, job's or shell's."""
    headrooms = (max(headroom, 0) for _, _, headroom in _ulimits())
    return min([psutil.virtual_memory().available, *_cgroup_headrooms(), *headrooms])


def ulimit_in_force() -> str:
    """Words for the tightest of the shell's limits on memory; empty if there is none."""
    tightest = min(_ulimits(), key=lambda each: each[2], default=None)
    return f"`{tightest[0]}` limits this process to {format_bytes(tightest[1])}" if tightest else ""


def require_memory(
    needed: int,
    what: str,
    *,
    count: int | None = None,
    unit: str = "people",
    needs: Callable[[int], int] | None = None,
    remedy: str = "",
) -> None:
    """Refuse `what` if it needs more bytes than are available.

    Where the work is on `count` of `unit`, the message says how many would fit. `needs` gives the
    bytes for fewer, if they are not in proportion.
    """
    available = available_memory()
    if needed <= available:
        return
    message = (
        f"{what} needs about {format_bytes(needed)} of memory, "
        f"but {format_bytes(available)} is available"
    )
    for command, limit, headroom in _ulimits():
        if headroom < needed:
            more = (needed - headroom) * _MAPPED_PER_BYTE + _RESERVED_WHERE_ALLOWED
            enough = math.ceil((limit + more) / 1e8) * 100_000  # in kilobytes
            message += f" under `{command}`, beside the libraries (`{command} {enough}` would do)"
            break
    if count and (fitting := _most(count, needs or (lambda n: n * needed // count), available)):
        message += f"; about {fitting:,} {unit} would fit"
    raise InputError(f"{message}; {remedy}" if remedy else message)


def format_bytes(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size:.0f} bytes"


def _most(count: int, needs: Callable[[int], int], available: int) -> int:
    """The most that fit, to two figures, since the estimate is no better; or 0."""
    rounded = {n * 10**power for n in range(100) for power in range(len(str(count)))}
    fewer: list[int] = sorted(n for n in rounded if n < count)
    return fewer[bisect.bisect_right(fewer, available, lo=1, key=needs) - 1]


def _ulimits() -> Iterator[tuple[str, int, int]]:
    """Each one's command, limit and headroom. Windows has none, and macOS enforces none."""
    for command, name, counted in _ULIMITS:
        if hasattr(psutil, name):
            process = psutil.Process()
            limit, _ = process.rlimit(getattr(psutil, name))
            if limit != psutil.RLIM_INFINITY:
                used = getattr(process.memory_info(), counted)
                yield command, limit, int((limit - used - _YET_TO_MAP) / _MAPPED_PER_BYTE)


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
