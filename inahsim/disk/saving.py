"""Saving what the user asked for, without replacing anyone's work."""

from collections.abc import Mapping
from pathlib import Path

from inahsim.disk.atomic import write_bytes
from inahsim.errors import InputError


def check_place(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder: choose another name for the file")
    for folder in path.parents:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file, not a folder: choose another place to write")


def write_all(files: Mapping[Path, bytes]) -> list[Path]:
    """Write each file whole, with its folders. None is written if any has no room."""
    for path in files:
        check_place(path)
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, content, durable=False)
    return list(files)


def save_new(files: Mapping[Path, bytes], *, overwrite: bool) -> list[Path]:
    """Write files, replacing none that holds something else unless told to."""
    for path, content in files.items():
        if path.is_file() and not overwrite and not _is_empty_or(content, path.read_bytes()):
            raise InputError(
                f"{path} exists and differs; choose another place, or replace it with --overwrite"
            )
    return write_all(files)


def _is_empty_or(content: bytes, held: bytes) -> bool:
    # Git may change line ends, which is not an edit.
    return not held or held.replace(b"\r\n", b"\n") == content.replace(b"\r\n", b"\n")
