"""What a run says on standard error while it works."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any, Final

from numba.core import event
from tqdm import tqdm

_BAR: Final = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} to go"
_SECONDS_BETWEEN_DRAWS: Final = 0.1
_SECONDS_BETWEEN_DRAWS_IN_A_LOG: Final = 30.0


class Progress:
    """Messages and one bar. Any thread may call it."""

    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._lock = threading.Lock()
        self._bar: tqdm[Any] | None = None
        self._finished = 0

    def say(self, message: str) -> None:
        if self._shown:
            tqdm.write(message, file=sys.stderr)

    @contextlib.contextmanager
    def counting(self, total: int) -> Iterator[None]:
        """Show the bar from the first advance on, so that building does not spoil its estimate."""
        self._total = total
        try:
            with event.install_listener("numba:compile", _CompileNotice(self)):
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
            self._bar.update(min(fraction, self._total - self._bar.n))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """numba reports compiling only when its cache cannot help."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._said = False

    def on_start(self, _: object) -> None:
        if not self._said:
            self._said = True
            self._progress.say("Compiling, which takes up to a minute or two on first use")

    def on_end(self, _: object) -> None:
        pass
