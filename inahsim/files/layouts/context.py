"""The year and sex that a table states outside its columns."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Final

from inahsim.files.columns import describe
from inahsim.files.dates import moment_named, period_named, year_named, years_in
from inahsim.files.numbers import find_unit
from inahsim.files.table import HEADING, Table, each
from inahsim.files.words import ALL, plain, sex_named

_SEX_IN_PROSE: Final = re.compile(
    r"\b(?:(?:fe)?males?|(?:wo)?men|both sexes)\b|男 ?女 ?計?|(?<![長次子])[男女](?![0-9])"
)
_DATE_OF_ISSUE: Final = re.compile(
    r"(?:last modified|updated|downloaded|published|accessed|exported|generated|created|printed"
    r"|copyright|©|population prospects|公開|更新|公表|作成|出力).*"
    r"|\([^()]*(?:\([0-9]{4}\))?[^()]*推計\)|.*(?:公開|更新|公表|作成|出力|推計\)?)$"
)
_DAY: Final = re.compile(r"年\)? ?([0-9]{1,2}月(?:[0-9]{1,2}日)?)")


def _sex_in(text: str) -> str:
    named = {sex_named(line) for line in text.split(" / ")} - {None}
    if len(named) == 1:
        return str(named.pop())
    found = _SEX_IN_PROSE.findall(find_unit(text)[1])
    sexes = {sex_named(word) for word in found if word.replace(" ", "") != "男女"}
    if not sexes and re.search(r"life tables? \(.*\), total", text.casefold()):
        return ALL
    return str(sexes.pop()) if len(sexes) == 1 else ""


def _year_in(text: str) -> str:
    """The one year that the text mentions, with its month and day if it has them."""
    lines = [_DATE_OF_ISSUE.sub("", line) for line in plain(text).casefold().split(" / ")]
    if period_named(lines[-1]):
        return lines[-1]
    years = set().union(*map(years_in, lines))
    if len(years) != 1 or any(re.search(r"[0-9]{4}年? ?[-~] ?[0-9]{2}", line) for line in lines):
        return ""
    days = {day for line in lines for day in _DAY.findall(line)}
    dated = f"{min(years)}年{days.pop()}" if len(days) == 1 else ""
    return dated if moment_named(dated) else str(years.pop())


FINDERS: Final[dict[str, Callable[[str], str]]] = {"year": _year_in, "sex": _sex_in}


def add_context(table: Table) -> None:
    """Take a year or sex that has no column from the headings, the sheet's name or the title."""
    for kind, find in FINDERS.items():
        wanted = table.lacking(kind)
        if wanted is None or wanted.name in table.options.columns:
            continue
        column = describe([wanted.name])
        headings = [t for c, t in zip(table.columns, table.texts, strict=True) if c.called(HEADING)]
        given = table.options.filters.get(wanted.name)
        if headings and (found := each(headings[0], find)).any():
            # Headings of something else leave the title in force.
            if set(found) == {"", stated := find(" / ".join(table.title))}:
                found[:] = stated
            table.add(replace(column, origin="the headings"), found)
        elif stated := find(table.grid.sheet):
            table.add(replace(column, origin="the sheet's name"), stated)
        elif stated := find(" / ".join(table.title)):
            table.remarks.append(f"the title gives the {kind} as {stated}")
            # A title can mention a year for other reasons, so the user's word counts for more.
            if given and kind == "year" and year_named(given) != year_named(stated):
                table.warnings.append(
                    f"{table.grid.source}: the title gives the year as {stated}, but the table is "
                    f"taken to be of {given}, as --where says"
                )
                table.add(replace(column, origin="the options"), given)
            else:
                table.add(replace(column, origin="the title"), stated)
        elif given:
            table.add(replace(column, origin="the options"), given)
