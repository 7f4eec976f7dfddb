"""The `inahsim` command. Command modules import their work only when it is called for."""

import atexit
import errno
import gc
import importlib
import sys
import warnings
from typing import Annotated

import typer

from inahsim import shell
from inahsim.cli import streams
from inahsim.cli.accounts import printing_accounts
from inahsim.errors import InputError, InputWarning
from inahsim.version import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
# Each module adds its commands with `register(app)`.
_COMMAND_MODULES = (
    "run",
    "forecast",
    "initpop",
    "compare",
    "validate",
    "export",
    "figures",
    "histories",
    "project",
    "importing",
    "calibrate",
    "fit_rates",
    "care",
    "expectancy",
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"inahsim {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Project people, kin and households, a year at a time."""


def make_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for name in _COMMAND_MODULES:
        importlib.import_module(f"inahsim.cli.{name}").register(app)
    return app


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _collect_seldom() -> None:
    """The libraries make a million objects as they load, and Python would search them for
    garbage again and again, and once more on leaving."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _refusal(error: Exception) -> str:
    """What the system refused. A library that finds no room to load does not say so itself."""
    if isinstance(error, OSError) and error.errno not in (None, errno.ENOMEM):
        return str(error)
    from inahsim.limits import ulimit_in_force

    cause = "out of memory" if isinstance(error, MemoryError) else str(error)
    if limit := ulimit_in_force():
        return f"{cause}\n{limit}, which may be too little; allow 2 GB or more"
    if isinstance(error, ImportError):
        raise error
    return cause


def main(arguments: list[str] | None = None) -> None:
    """Run one command. Exits 2 for a user's mistake and 1 when the system refuses something."""
    if arguments is None:  # the command has the process to itself
        _collect_seldom()
    given = sys.argv[1:] if arguments is None else arguments
    if (meant := [shell.as_meant(word) for word in given]) != given:
        arguments = meant
    with warnings.catch_warnings(), printing_accounts(given):
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _print_warning
        try:
            with streams.fitted():
                make_app()(arguments, prog_name="inahsim")
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
        except (OSError, MemoryError, ImportError) as error:
            print(f"error: {_refusal(error)}", file=sys.stderr)
            sys.exit(1)
