"""Files that are compressed, or packed together in a zip."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Final

from inahsim.errors import InputError
from inahsim.files.text import read_blocks
from inahsim.files.words import listed

_COMPRESSIONS: Final[dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_PARTS_OF_WORKBOOKS: Final = frozenset({"[Content_Types].xml", "mimetype", "content.xml"})
_TABLE: Final = re.compile(r"|\.(?:csv|tsv|tab|txt|dat|prn|xls[xmb]?|ods|gz)", re.IGNORECASE)
_FAULTS: Final = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, ValueError, RuntimeError),
)
_NAME_IS_UTF8: Final = 0x800


def _damaged(name: str) -> InputError:
    return InputError(
        f"{name}: cannot be unpacked (it may be damaged, cut short or protected by a password); "
        "download it again, or unpack it first"
    )


def decompressed(data: bytes, name: str) -> bytes:
    """The contents of a gzip, bzip2 or xz file. Any other is returned as it is."""
    for start, open_file in _COMPRESSIONS.items():
        if re.match(start, data):
            try:
                return read_blocks(open_file(io.BytesIO(data)), name)
            except InputError:
                raise
            except _FAULTS as error:
                raise _damaged(name) from error
    return data


def _name(member: zipfile.ZipInfo) -> str:
    """Windows in Japan writes names in CP932, and macOS in UTF-8, without saying so."""
    for encoding in () if member.flag_bits & _NAME_IS_UTF8 else ("utf-8", "cp932"):
        try:
            return member.filename.encode("cp437").decode(encoding)
        except UnicodeError:
            continue
    return member.filename


def _may_be_table(name: str) -> bool:
    path = PurePosixPath(name)
    is_hidden = any(part.startswith((".", "__MACOSX", "~$")) for part in path.parts)
    return not (is_hidden or name.endswith("/")) and _TABLE.fullmatch(path.suffix) is not None


def members(data: bytes, name: str) -> dict[str, Callable[[], bytes]] | None:
    """What reads each file in a zip that may be a table. None if `data` is no zip of files."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _FAULTS:
        return None
    names = archive.namelist()
    if _PARTS_OF_WORKBOOKS.intersection(names) or any(n.startswith("xl/") for n in names):
        return None

    def reader(member: zipfile.ZipInfo) -> Callable[[], bytes]:
        def read() -> bytes:
            try:
                with archive.open(member) as file:
                    return decompressed(read_blocks(file, name), name)
            except InputError:
                raise
            except _FAULTS as error:
                raise _damaged(name) from error

        return read

    found = {_name(m): reader(m) for m in archive.infolist() if _may_be_table(_name(m))}
    if not found:
        held = listed([_name(member) for member in archive.infolist()]) or "nothing"
        raise InputError(f"{name}: the zip holds {held}; give a CSV, text file or workbook")
    return found
