"""Replicates that failed."""

import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from inahsim.limits import ulimit_in_force
from inahsim.results.opening import Results

_SHOWN: Final = 5


@dataclass(frozen=True)
class Failure:
    case: str
    seed: int
    cause: str  # one line
    details: str  # the traceback


def failure_of(case: str, seed: int, error: BaseException) -> Failure:
    cause = " ".join(f"{type(error).__name__}: {error}".removesuffix(": ").split())
    if isinstance(error, MemoryError) and (limit := ulimit_in_force()):
        cause += f" ({limit}; raise that, or lower --persons)"
    return Failure(case, seed, cause, "".join(traceback.format_exception(error)))


class ReplicateError(RuntimeError):
    """Some replicates failed. `results` holds the others, or is None if there are none."""

    def __init__(
        self, message: str, failures: Sequence[Failure] = (), results: Results | None = None
    ) -> None:
        super().__init__(message)
        self.failures = list(failures)
        self.results = results


def report_failures(
    failures: Sequence[Failure], total: int, log: Path, results: Results | None
) -> ReplicateError:
    """Write the tracebacks to `log`, and make the error that names the replicates."""
    failures = sorted(failures, key=lambda failure: (failure.case, failure.seed))
    entries = (f"case {each.case!r}, seed {each.seed}\n{each.details}\n" for each in failures)
    log.write_text("".join(entries), encoding="utf-8", errors="backslashreplace")
    lines = [f"  case {each.case!r}, seed {each.seed}: {each.cause}" for each in failures[:_SHOWN]]
    if len(failures) > _SHOWN:
        lines.append(f"  and {len(failures) - _SHOWN} more")
    kept = "The others are stored and in the tables. " if results else ""
    message = "\n".join(
        [
            f"{len(failures)} of {total} replicates failed:",
            *lines,
            f"{kept}The same command tries the failed ones again. Details are in {log}",
        ]
    )
    return ReplicateError(message, failures, results)
