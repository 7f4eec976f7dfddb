"""GitHub-flavoured Markdown."""

import re
from collections.abc import Iterable, Sequence

from inahsim.export.sheet import Column, Sheet, one_line

# An underscore inside a word is not emphasis, and reads better left alone.
_SPECIAL = re.compile(r"[\\`*\[\]<>|~$#]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")


def escape(text: object) -> str:
    return _SPECIAL.sub(r"\\\g<0>", one_line(text))


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _cell(column: Column, row: int) -> str:
    figure = escape(column.text(row)) + "†" * (row in column.marked)
    return f"{figure} {column.interval_text(row)}".strip()


def table(sheet: Sheet, lang: str) -> str:
    """The rows alone, without title or note."""
    rules = ["---"] * len(sheet.stub_headers)
    rules += ["---" if column.is_text else "---:" for column in sheet.columns]
    lines = [_row(map(escape, sheet.flat_headers(lang))), _row(rules)]
    for row, keys in enumerate(sheet.printed_stub()):
        lines.append(_row([*map(escape, keys), *(_cell(column, row) for column in sheet.columns)]))
    return "\n".join(lines)


def render(sheets: Sequence[Sheet], lang: str) -> str:
    blocks = []
    for sheet in sheets:
        blocks += [f"## {escape(sheet.title)}", table(sheet, lang), escape(sheet.note)]
    return "".join(f"{block}\n\n" for block in blocks if block)
