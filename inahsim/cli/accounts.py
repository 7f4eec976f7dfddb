"""Every command tells which columns of a user's file it used, and which it ignored."""

import contextlib
import logging
import sys
from collections.abc import Iterator, Sequence


class _Printer(logging.Handler):
    """Prints each account once, though every case of a run may read the file."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()) not in self.said:
            self.said.add(text)
            print(text, file=sys.stderr)


@contextlib.contextmanager
def printing_accounts(arguments: Sequence[str]) -> Iterator[None]:
    """Print the reader's accounts to standard error, unless the command is to be quiet."""
    log, printer = logging.getLogger("inahsim.files"), _Printer()
    level = log.level
    if not {"--quiet", "-q"}.intersection(arguments):
        log.addHandler(printer)
        log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(printer)
        log.setLevel(level)


@contextlib.contextmanager
def accounts_on_success() -> Iterator[None]:
    """Hold the accounts back until the block has ended well, so that errors stand alone."""
    log = logging.getLogger("inahsim.files")
    held: list[logging.LogRecord] = []

    def hold(record: logging.LogRecord) -> bool:
        held.append(record)
        return False

    log.addFilter(hold)
    try:
        yield
    finally:
        log.removeFilter(hold)
    for record in held:
        log.handle(record)
