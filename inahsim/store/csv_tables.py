"""Tidy tables as CSV that pandas, R and Excel all read correctly."""

from pathlib import Path
from typing import Final

import pandas as pd

from inahsim.disk.atomic import write_bytes

# A spreadsheet takes text that starts with one of these for a formula. The apostrophe is among
# them so that dropping one leading apostrophe always gives back the text.
_GUARDED_STARTS: Final = ("=", "+", "-", "@", "\t", "\r", "'")


def to_csv(frame: pd.DataFrame) -> str:
    guarded = {}
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        risky = [text for text in frame[column].unique() if str(text).startswith(_GUARDED_STARTS)]
        if risky:
            guarded[str(column)] = frame[column].replace({text: f"'{text}" for text in risky})
    return frame.assign(**guarded).to_csv(index=False, lineterminator="\n")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    text = to_csv(frame)
    # Excel takes a file without a byte-order mark for the system's encoding, such as CP932. Plain
    # ASCII reads the same either way, and is spared a mark that some programs stumble over.
    content = text.encode("ascii" if text.isascii() else "utf-8-sig")
    # A file that is already right is left alone: it may be open in Excel, or a make target.
    if not path.is_file() or path.read_bytes() != content:
        write_bytes(path, content, durable=False)
