"""The reports in an output folder, which must not outlast the results that they show."""

from pathlib import Path
from typing import Final

from inahsim.store import paths

_SIGNATURE: Final = b'<meta name="generator" content="inahsim">'
_HEAD_BYTES: Final = 1000


def is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _SIGNATURE in file.read(_HEAD_BYTES)


def languages(folder: Path) -> list[str]:
    """English, whose file is always the run's own, and those in which a report was asked for."""
    return [
        lang for lang, name in paths.REPORTS.items() if lang == "en" or is_report(folder / name)
    ]


def remove(folder: Path) -> None:
    for lang in languages(folder):
        (folder / paths.REPORTS[lang]).unlink(missing_ok=True)
    for path in filter(is_report, (folder / paths.REGION_REPORTS).glob("*.html")):
        path.unlink()
