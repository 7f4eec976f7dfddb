"""What a run says on standard error while it works."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any, Final

from tqdm import tqdm

from inahsim.compiled.watching import on_missing

_BAR: Final = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} to go"
_SECONDS_BETWEEN_DRAWS: Final = 0.1
_SECONDS_BETWEEN_DRAWS_IN_A_LOG: Final = 30.0


class Progress:
    """Messages and one bar. Any thread may call it."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._lock = threading.Lock()
        self._bar: tqdm[Any] | None = None
        self._total = self._finished = 0
        self._compiling = False

    def say(self, message: str) -> None:
        if self._shown:
            tqdm.write(message, file=sys.stderr)

    @contextlib.contextmanager
    def counting(self, total: int) -> Iterator[None]:
        """Show the bar from the first advance on, so that building does not spoil its estimate."""
        self._total = total
        try:
            with on_missing(self._say_compiling):
                yield
        finally:
            if self._bar is not None:
                self._bar.close()

    def advance(self, fraction: float, *, finished: bool = False) -> None:
        if not self._shown:
            return
        with self._lock:
            self._finished += finished
            text = f"{self._finished}/{self._total} replicates"
            if self._bar is None:
                watched = sys.stderr.isatty() or "ipykernel" in sys.modules
                pause = _SECONDS_BETWEEN_DRAWS if watched else _SECONDS_BETWEEN_DRAWS_IN_A_LOG
                self._bar = tqdm(
                    desc=text,
                    total=self._total,
                    bar_format=_BAR,
                    mininterval=pause,
                    maxinterval=2 * _SECONDS_BETWEEN_DRAWS_IN_A_LOG,
                    miniters=0,
                    smoothing=0.05,
                    dynamic_ncols=True,
                    file=sys.stderr,
                )
            self._bar.set_description_str(text, refresh=False)
            # Fractions add up with rounding, and tqdm complains of going past the end.
            rest = self._total - self._bar.n
            self._bar.update(rest if self._finished == self._total else min(fraction, rest))

    def _say_compiling(self) -> None:
        if not self._compiling:
            self._compiling = True
            self.say("Compiling, which takes half a minute or so on first use")
