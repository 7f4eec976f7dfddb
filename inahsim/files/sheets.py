"""A file's grids of cells: its text, the sheets of a workbook, or the files in a zip."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from inahsim.errors import InputError
from inahsim.files.archives import decompressed, members
from inahsim.files.delimited import split_text
from inahsim.files.fields import Field
from inahsim.files.grid import Grid
from inahsim.files.header import fitness
from inahsim.files.options import Options
from inahsim.files.text import read_bytes, to_text
from inahsim.files.words import listed, quoted
from inahsim.files.workbooks import is_workbook, read_sheets


def _grids(data: bytes, name: str, fields: Sequence[Field], options: Options) -> list[Grid]:
    if is_workbook(data):
        return read_sheets(data, name, options.sheet)
    if options.sheet is not None:
        raise InputError(f"{name}: a text file has no sheets; leave out --where sheet")
    text = to_text(data, name, options.encoding)
    del data
    return [split_text(text, name, options.delimiter, lambda grid: fitness(grid, fields, options))]


def _chosen(names: list[str], source: str, given: str | None) -> dict[str, str | None]:
    """The files of a zip to read, each with its sheet. `given` is FILE, FILE/SHEET or SHEET."""
    if given is None:
        return dict.fromkeys(names)
    for name in names:
        if given in (name, PurePosixPath(name).name):
            return {name: None}
        if given.startswith(f"{name}/"):
            return {name: given.removeprefix(f"{name}/")}
    if len(names) > 1 and "," in given:
        parts = [_chosen(names, source, part) for part in given.split(",")]
        return {name: sheet for part in parts for name, sheet in part.items()}
    if len(names) > 1:
        raise InputError(f"{source}: holds no file {quoted(given)}; choose from {listed(names)}")
    return {names[0]: given}


def read_grids(path: Path, fields: Sequence[Field], options: Options) -> list[Grid]:
    # The list lets go of the bytes, which need not stay in memory beside their cells.
    contents = [decompressed(read_bytes(path), path.name)]
    files = members(contents[0], path.name)
    if files is None:
        return _grids(contents.pop(), path.name, fields, options)
    grids: list[Grid] = []
    for name, sheet in _chosen(list(files), path.name, options.sheet).items():
        source = f"{path.name}, file {quoted(name)}"
        try:
            found = _grids(files[name](), source, fields, replace(options, sheet=sheet))
        except InputError as error:
            if len(files) == 1 or options.sheet is not None:
                raise
            raise InputError(f"{error}; or choose another file with --where sheet=NAME") from None
        grids += [replace(grid, member=name) for grid in found]
    return grids
