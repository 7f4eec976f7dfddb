"""The reader advises `--where` and `--column`. A run has settings in their place."""

import contextlib
import re
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Final

from inahsim import shell
from inahsim.errors import InputError

# An option, with the opening quote of its NAME=VALUE, or with one of the reader's reserved names.
_OPTION: Final = re.compile(
    r"""--(where|column)\b(?:( )(?=(?:sheet|header|unit|bands|decimal|dates|delimiter)\b)"""
    r"""| (['"])| ()(?=[^\s=]+=))?"""
)
_table: ContextVar[str] = ContextVar("table", default="")
_with_options: ContextVar[str] = ContextVar("with_options", default="")


def option(flag: str, name: str, value: str) -> str:
    """`--where NAME=VALUE` or `--column NAME=VALUE`, ready to be pasted into the user's shell."""
    return f"--{flag} {shell.quote(f'{name}={value}')}"


def reworded(message: str) -> str:
    """The message for the table that is being read."""
    table = _table.get()

    def setting(found: re.Match[str]) -> str:
        name = f"{'where' if found[1] == 'where' else 'columns'}.{table}"
        return name if found.lastindex == 1 else f"{found[3] or ''}{name}."

    return _OPTION.sub(setting, message) if table and table != _with_options.get() else message


@contextlib.contextmanager
def advising_settings(table: str) -> Iterator[None]:
    """Within this, errors and warnings advise `where.TABLE` and `columns.TABLE`."""
    token = _table.set(table)
    try:
        yield
    except InputError as error:
        error.args = (reworded(str(error)),)
        raise
    finally:
        _table.reset(token)


@contextlib.contextmanager
def advising_options(table: str) -> Iterator[None]:
    """For a command that does have `--where` and `--column`, for this one table."""
    token = _with_options.set(table)
    try:
        yield
    finally:
        _with_options.reset(token)
