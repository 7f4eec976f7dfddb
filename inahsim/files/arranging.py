"""The steps from a grid of cells to a table with a column for each field."""

from collections.abc import Sequence

from inahsim.errors import InputError
from inahsim.files.body import read_bodies
from inahsim.files.fields import Field
from inahsim.files.grid import Grid
from inahsim.files.layouts.context import add_context
from inahsim.files.layouts.crossed import uncross
from inahsim.files.layouts.long import mark_dimensions, pivot
from inahsim.files.layouts.packed import unpack_labels
from inahsim.files.layouts.stubs import complete_stubs, name_stubs
from inahsim.files.layouts.wide import melt
from inahsim.files.leaving_out import keep_proper_rows, warn_of_losses
from inahsim.files.matching import match
from inahsim.files.options import Options
from inahsim.files.selection import NoRowsError, select
from inahsim.files.series import choose_wholes, settle_years
from inahsim.files.table import Table


def _reshape(table: Table) -> None:
    if table.options.one_series:
        uncross(table)
    mark_dimensions(table)
    name_stubs(table)
    complete_stubs(table)
    unpack_labels(table)
    # Rows are selected as soon as their column is there, so that fewer are reshaped.
    select(table, final=False)
    melt(table)
    add_context(table)
    select(table, final=False)
    if table.options.one_series:
        choose_wholes(table)
    pivot(table)
    keep_proper_rows(table)


def _arranged(table: Table) -> tuple[Table, dict[Field, int]]:
    headers = [column.header for column in table.columns if column.header]
    if len(table.rows):
        _reshape(table)
    places = match(table, headers)
    if not len(table.rows):
        raise InputError(f"{table.grid.source}: no rows of data under the header; add them")
    select(table, final=True)
    if table.options.one_series:
        settle_years(table, places)
    warn_of_losses(table)
    return table, places


def arrange(
    grid: Grid, fields: Sequence[Field], options: Options
) -> list[tuple[Table, dict[Field, int]]]:
    """The blocks of a grid that have rows to read, each with the place of every field."""
    found, failures = [], []
    for table in read_bodies(grid, fields, options):
        try:
            found.append(_arranged(table))
        except NoRowsError as error:
            failures.append(error)
    if not found:
        raise failures[0]
    return found
