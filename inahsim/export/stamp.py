"""A checksum in each exported file tells an untouched export from a file that holds work."""

import hashlib
import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from inahsim.disk.saving import write_all
from inahsim.errors import InputError

_LAST_LINES = {".csv": "{}\r\n", ".tex": "% {}\n", ".md": "<!-- {} -->\n"}
_STAMP = re.compile(rb"(?:% |<!-- )?inahsim export ([0-9a-f]{8})(?: -->)?\s*\Z")
_LONGEST_STAMP = 64


def _checksum(body: bytes) -> str:
    # Git may change line ends, which is not an edit.
    return hashlib.sha256(body.replace(b"\r\n", b"\n")).hexdigest()[:8]


def stamped(content: str | bytes, suffix: str) -> bytes:
    """Text with the stamp as its last line, or an Office file with it as the archive's comment."""
    if isinstance(content, str):
        body = content.encode()
        return body + _LAST_LINES[suffix].format(f"inahsim export {_checksum(body)}").encode()

    def commented(checksum: str) -> bytes:
        file = io.BytesIO(content)
        with zipfile.ZipFile(file, "a") as archive:
            archive.comment = f"inahsim export {checksum}".encode()
        return file.getvalue()

    # The archive records the comment's length, so the checksum is taken with a blank in place.
    blank = "0" * 8
    return commented(_checksum(commented(blank).removesuffix(f"inahsim export {blank}".encode())))


def _is_untouched_export(path: Path) -> bool:
    content = path.read_bytes()
    stamp = _STAMP.search(content, max(len(content) - _LONGEST_STAMP, 0))
    return stamp is not None and stamp[1].decode() == _checksum(content[: stamp.start()])


def _check(path: Path, overwrite: bool) -> None:
    holds_something = path.is_file() and path.stat().st_size > 0
    if holds_something and not overwrite and not _is_untouched_export(path):
        raise InputError(
            f"{path} is not an earlier export, or has been edited since: "
            "choose another place, or replace it with --overwrite"
        )


def save(files: Mapping[Path, bytes], *, overwrite: bool = False) -> list[Path]:
    """Write each file whole. None is written if any would replace someone's work."""
    for path in files:
        _check(path, overwrite)
    return write_all(files)
