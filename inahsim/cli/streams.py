"""Standard output and error that are right in any encoding, and with any system's line ends.

On Japanese Windows a pipe or a redirected stream is in CP932. That is what Excel and the next
program expect, so the encoding is kept, and the text is made to fit it.
"""

import codecs
import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Final, TextIO

from inahsim import shell

# Signs that lose no meaning when they are written more plainly.
_PLAINER: Final = {
    "\ufeff": "",  # a byte-order mark is for Unicode alone
    **dict.fromkeys("‐‑‒–—−", "-"),
    **dict.fromkeys("\u00a0\u2009\u202f", " "),
    **{"…": "...", "×": "x", "±": "+/-", "≥": ">=", "≤": "<=", "²": "^2", "†": "+", "→": "->"},
}
_FIT: Final = "inahsim.fit"
_MOST_NAMED: Final = 3
_escaped: dict[str, None] = {}


class ReaderGone(BaseException):
    """The program that reads the output, such as `head` or `more`, has what it wanted."""


def _fit(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    if sign not in _PLAINER:
        _escaped[sign] = None
    return _PLAINER.get(sign, ascii(sign)[1:-1]), error.start + 1


@contextlib.contextmanager
def _noticing_closure() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Windows calls a write to a closed pipe an invalid argument.
        if error.errno == errno.EPIPE or (error.errno == errno.EINVAL and shell.on_windows()):
            raise ReaderGone from None
        raise


class _Output(io.TextIOWrapper):
    def write(self, text: str) -> int:
        with _noticing_closure():
            return super().write(text)

    def flush(self) -> None:
        with _noticing_closure():
            super().flush()

    def close(self) -> None:
        """The buffer is the real standard output's."""


def _errors(stream: TextIO) -> str | None:
    return stream.errors if codecs.lookup(stream.encoding).name.startswith("utf") else _FIT


@contextlib.contextmanager
def fitted() -> Iterator[None]:
    """Within this, no text fails to print, and line ends on standard output are not translated."""
    real, errors = sys.stdout, sys.stderr
    codecs.register_error(_FIT, _fit)
    _escaped.clear()
    if isinstance(errors, io.TextIOWrapper):
        errors.reconfigure(errors=_errors(errors))
    if not isinstance(real, io.TextIOWrapper):  # as in a notebook
        yield
        return
    real.flush()
    output = _Output(
        real.buffer,
        real.encoding,
        _errors(real),
        newline="\n",
        line_buffering=real.line_buffering,
        write_through=True,
    )
    try:
        with contextlib.redirect_stdout(output):
            try:
                yield
            finally:
                output.flush()
    except ReaderGone:
        _discard_rest(real)
    except OSError:
        _discard_rest(real)
        raise
    finally:
        if _escaped:
            print(f"warning: {_escapes(real.encoding)}", file=errors)


def _discard_rest(stream: TextIO) -> None:
    """Python would try what could not be written once more on leaving, and complain."""
    try:
        stream.flush()
    except OSError:
        with contextlib.suppress(io.UnsupportedOperation), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _escapes(encoding: str) -> str:
    codes = ", ".join(ascii(sign)[1:-1] for sign in list(_escaped)[:_MOST_NAMED])
    remedy = "set" if shell.on_windows() else "export"
    return (
        f"{len(_escaped):,} character(s) that {encoding} lacks were printed as codes ({codes}); "
        f"to print UTF-8, first give the command: {remedy} PYTHONIOENCODING=utf-8"
    )
