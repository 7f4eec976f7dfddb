"""Learning what numba has compiled, and when it compiles because the cache cannot help."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Final, cast

from numba.core import event
from numba.extending import is_jitted

_MISSING: Final = "inahsim:missing"


def is_compiled(function: object) -> bool:
    return bool(is_jitted(function))


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, _: object) -> None:
        self._callback()

    def on_end(self, _: object) -> None:
        pass


def on_compiling(callback: Callable[[], None]) -> AbstractContextManager[None]:
    """Within the block, call `callback` before each function is compiled, in any thread."""
    return _listening("numba:compile", callback)


def on_missing(callback: Callable[[], None]) -> AbstractContextManager[None]:
    """Within the block, call `callback` when the cache lacks a kernel, and then look again."""
    return _listening(_MISSING, callback)


def announce_missing() -> None:
    event.start_event(_MISSING)


def _listening(kind: str, callback: Callable[[], None]) -> AbstractContextManager[None]:
    return cast(AbstractContextManager[None], event.install_listener(kind, _Listener(callback)))
