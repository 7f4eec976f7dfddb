"""A file's bytes, and their text."""

import codecs
import re
import warnings
from io import BufferedIOBase
from pathlib import Path
from typing import IO, Final

from inahsim import limits
from inahsim.errors import InputError, InputWarning
from inahsim.files.words import quoted

_BYTE_ORDER_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS: Final = (
    (b"%PDF", "a PDF"),
    (b"\x1f\x8b", "compressed"),
    (b"PK\x03\x04", "a zip archive or a workbook"),
    (b"\xd0\xcf\x11\xe0", "an Office document"),
    (b"\x89HDF", "an HDF5 file"),
    (b"{\\rtf", "rich text"),
)
_BLOCK_BYTES: Final = 1 << 22
# Each cell becomes a Python string.
_MEMORY_PER_BYTE: Final = 16
_SAMPLE_BYTES: Final = 65_536
_HALF_WIDTH_KANA: Final = re.compile("[\uff61-\uff9f]")
# CP932 as Python has it accepts these, which no Japanese text holds.
_NOT_JAPANESE: Final = "\x80\uf8f0\uf8f1\uf8f2\uf8f3"


def read_blocks(file: IO[bytes] | BufferedIOBase, name: str) -> bytes:
    """All of a file. A pipe or an archive has no size to trust, so what is read is checked."""
    blocks: list[bytes] = []
    while block := file.read(_BLOCK_BYTES):
        check_bytes(name, len(blocks) * _BLOCK_BYTES + len(block))
        blocks.append(block)
    return b"".join(blocks)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            check_bytes(path.name, path.stat().st_size)
            return read_blocks(file, path.name)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the path") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: the file cannot be opened ({reason})") from None


def check_bytes(name: str, size: int, memory_per_byte: int = _MEMORY_PER_BYTE) -> None:
    remedy = "keep only the rows and columns that are needed"
    if size > limits.MAX_FILE_BYTES:
        raise InputError(
            f"{name}: the contents exceed the limit of {limits.MAX_FILE_BYTES:,} bytes; {remedy}"
        )
    if size > _BLOCK_BYTES:
        limits.require_memory(size * memory_per_byte, f"{name}: reading it", remedy=remedy)


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "iso2022_jp" if b"\x1b$B" in sample else None


def _unmarked_text(data: bytes, name: str) -> str | None:
    if (text := _attempt(data, "utf-8")) is not None:
        return text
    windows = _attempt(data, "cp932")
    if windows is not None and any(sign in windows for sign in _NOT_JAPANESE):
        windows = None
    # EUC-JP often passes for CP932 too, as a run of half-width kana.
    if (unix := _attempt(data, "euc_jp")) and (windows is None or _HALF_WIDTH_KANA.search(windows)):
        return unix
    if windows is not None:
        return windows
    if not re.search(rb"[\x80-\xff]{3}", data) and (western := _attempt(data, "cp1252")):
        warnings.warn(
            f"{name}: neither UTF-8 nor CP932, so read as Western (Windows-1252); "
            "if that is wrong, save it as UTF-8",
            InputWarning,
            stacklevel=2,
        )
        return western
    return None


def to_text(data: bytes, name: str, encoding: str | None = None) -> str:
    for start, what in _OTHER_FORMATS:
        if data.startswith(start):
            raise InputError(f"{name}: this is {what}, not text; unpack it or save it as text")
    encoding = encoding or _marked_encoding(data)
    try:
        text = _attempt(data, encoding) if encoding else _unmarked_text(data, name)
    except (LookupError, ValueError):
        raise InputError(
            f"{name}: {quoted(str(encoding))} is not an encoding; try utf-8, cp932 or cp1252"
        ) from None
    if text is None or "\0" in text.rstrip("\0"):
        raise InputError(
            f"{name}: this is not text in {encoding or 'UTF-8, UTF-16 or CP932'}; save it as "
            "UTF-8, or for a table name its encoding with --where encoding=NAME"
        )
    # Joined files have a byte-order mark at each joint; old programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\0\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def decode(path: str | Path, *, encoding: str | None = None) -> str:
    """The text of a file in UTF-8, UTF-16, CP932 or EUC-JP, with `\\n` at the ends of lines."""
    path = Path(path)
    return to_text(read_bytes(path), path.name, encoding)
