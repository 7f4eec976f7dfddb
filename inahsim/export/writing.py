"""Decide which files a set of sheets becomes, and write them."""

import re
from collections.abc import Sequence
from pathlib import Path

from inahsim.errors import InputError
from inahsim.export.formats import delimited, latex, markdown
from inahsim.export.labels import check_language
from inahsim.export.sheet import Sheet
from inahsim.export.stamp import save, stamped

SUFFIXES = {"csv": ".csv", "xlsx": ".xlsx", "latex": ".tex", "docx": ".docx", "markdown": ".md"}
_ALL_TABLES = "tables"
_OTHER_FILES = (".xls", ".doc", ".pdf", ".txt", ".html", ".tsv", ".ods", ".odt")


def choose_format(format: str | None, out: Path) -> str:
    """The format asked for, or else the one that the name of `out` implies."""
    suffix = "" if out.is_dir() else out.suffix.lower()
    implied = next((name for name, ending in SUFFIXES.items() if ending == suffix), None)
    format = format or implied
    if format not in SUFFIXES:
        problem = f"{format!r} is not a format" if format else f"{out} does not imply a format"
        raise InputError(f"{problem}: give --format as one of {', '.join(SUFFIXES)}")
    if implied not in (None, format) or suffix in _OTHER_FILES:
        raise InputError(f"{out} is no name for {format}: end it in {SUFFIXES[format]}")
    return format


def _document(sheets: Sequence[Sheet], format: str, lang: str) -> str | bytes:
    if format == "xlsx":
        from inahsim.export.formats import excel

        return excel.render(sheets, lang)
    if format == "docx":
        from inahsim.export.formats import word

        return word.render(sheets, lang)
    if format == "csv":
        return delimited.render(sheets[0], lang)
    return latex.render(sheets, lang) if format == "latex" else markdown.render(sheets, lang)


def _file_stems(sheets: Sequence[Sheet]) -> list[str]:
    """A name for each sheet that is safe and distinct on any file system."""
    stems, taken = [], {_ALL_TABLES}
    for sheet in sheets:
        stem = base = re.sub(r"[^\w-]+", "_", sheet.name)[:60] or "table"
        count = 1
        while stem.lower() in taken:
            count += 1
            stem = f"{base}_{count}"
        taken.add(stem.lower())
        stems.append(stem)
    return stems


def write_sheets(
    sheets: Sequence[Sheet],
    format: str | None,
    out: str | Path,
    lang: str = "en",
    *,
    overwrite: bool = False,
) -> list[Path]:
    """Write sheets as csv, xlsx, latex, docx or markdown, and return the files written.

    `out` is one file if it has the format's suffix, and otherwise a folder. Only an untouched
    earlier export is replaced, unless `overwrite` is set.
    """
    check_language(lang)
    out = Path(out)
    format = choose_format(format, out)
    suffix = SUFFIXES[format]
    if not sheets:
        raise InputError("there is no table to write: choose at least one")
    contents: dict[Path, str | bytes] = {}
    if out.suffix.lower() == suffix and not out.is_dir():
        if format == "csv" and len(sheets) > 1:
            raise InputError(
                f"{out} can hold one table, not {len(sheets)}: name a folder, or choose one table"
            )
        contents[out] = _document(sheets, format, lang)
    else:
        if format != "csv":
            contents[out / f"{_ALL_TABLES}{suffix}"] = _document(sheets, format, lang)
        if format in ("csv", "latex"):
            single = delimited.render if format == "csv" else latex.fragment
            for stem, sheet in zip(_file_stems(sheets), sheets, strict=True):
                contents[out / f"{stem}{suffix}"] = single(sheet, lang)
    files = {path: stamped(content, suffix) for path, content in contents.items()}
    return save(files, overwrite=overwrite)
