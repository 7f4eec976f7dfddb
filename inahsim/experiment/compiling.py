"""Learning that numba compiles, which it does only when its cache cannot help."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from numba.core import event


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, _: object) -> None:
        self._callback()

    def on_end(self, _: object) -> None:
        pass


def on_compiling(callback: Callable[[], None]) -> AbstractContextManager[None]:
    """Within the block, call `callback` before each function is compiled, in any thread."""
    block: AbstractContextManager[None] = event.install_listener(
        "numba:compile", _Listener(callback)
    )
    return block
