"""The sheets of xls, xlsx and ods files."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from datetime import date, datetime
from typing import Final

from inahsim.errors import InputError
from inahsim.files.grid import Grid, check_size, make_grid
from inahsim.files.text import check_bytes
from inahsim.files.words import key, listed, quoted

# XML takes far more bytes for a cell than CSV does.
_MEMORY_PER_BYTE: Final = 5
_FAULTS_OF_DAMAGE: Final = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    OverflowError,
)
_ZIP: Final = b"PK\x03\x04"
_OLD_OFFICE: Final = b"\xd0\xcf\x11\xe0"
_EXTENT: Final = re.compile(rb'<dimension ref="(?:[A-Z]+[0-9]+:)?([A-Z]{1,3})([0-9]{1,9})"')
_FILLED_CELL: Final = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*>')
_DOUBTFUL: Final = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def _check_extent(name: str, corners: list[tuple[bytes, bytes]]) -> None:
    columns = 0
    for letter in max((c for c, _ in corners), key=lambda c: (len(c), c), default=b""):
        columns = columns * 26 + letter - ord("A") + 1
    check_size(name, max((int(row) for _, row in corners), default=0), columns)


def _check_archive(data: bytes, name: str) -> None:
    """Refuse a small file that would fill the memory once unpacked."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(name, sum(member.file_size for member in archive.infolist()), _MEMORY_PER_BYTE)
        for member in archive.namelist():
            if member.startswith("xl/worksheets/") and member.endswith(".xml"):
                with archive.open(member) as sheet:
                    start = sheet.read(4096)
                    try:
                        _check_extent(name, _EXTENT.findall(start))
                    except InputError:
                        # The stated extent counts cells that are formatted but empty.
                        _check_extent(name, _FILLED_CELL.findall(start + sheet.read()))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # Spreadsheets keep 15 digits; more would show the noise of their formulas.
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _chosen(names: list[str], source: str, sheet: str) -> list[str]:
    found = [name for name in names if name == sheet]
    found = found or [name for name in names if key(name) == key(sheet)][:1]
    found = found or [name for number, name in enumerate(names, 1) if str(number) == sheet]
    if not found and "," in sheet:
        return [name for part in sheet.split(",") for name in _chosen(names, source, part)]
    if not found:
        raise InputError(
            f"{source}: no sheet is named {quoted(sheet)}; choose from {listed(names)}"
        )
    return found


def read_sheets(data: bytes, source: str, sheet: str | None) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    damaged = InputError(
        f"{source}: not a workbook that can be opened (it may be damaged or protected by a "
        "password); save the table again as xlsx or CSV"
    )
    try:
        if data.startswith(_ZIP):
            _check_archive(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else _chosen(book.sheet_names, source, sheet)
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except InputError:
        raise
    except (CalamineError, *_FAULTS_OF_DAMAGE) as error:
        raise damaged from error
    except BaseException as error:
        # A panic in the Rust library has no class that can be imported.
        if type(error).__name__ == "PanicException":
            raise damaged from error
        raise
    if not sheets:
        raise damaged
    grids = []
    for name, rows in sheets.items():
        place = f"{source}, sheet {quoted(name)}" if len(book.sheet_names) > 1 else source
        grid = make_grid(place, ([_text(cell) for cell in row] for row in rows))
        typed = not any(isinstance(c, str) and _DOUBTFUL.fullmatch(c) for r in rows for c in r)
        grids.append(replace(grid, sheet=name, typed=typed))
    return grids
