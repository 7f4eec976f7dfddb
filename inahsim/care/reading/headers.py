"""What a file's headers say beyond their names: which of two columns to use, and their years."""

import re
from collections.abc import Mapping
from typing import Final

import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.states import IN_CARE
from inahsim.files.dates import period_named
from inahsim.files.words import plain

_COUNTS: Final = ("population", "surveyed", "in_care", *IN_CARE)
_MEAN: Final = re.compile(r"平均|当たり|あたり|mean|average|annual|per year")
# 令和3年 is a year, and 3年間 a span.
_SPAN: Final = re.compile(
    r"(?<![\d和成.])(\d\d?)\s*(?:[かカヵヶケ箇]年|年\s*(?:間|分|計|合計|累計|\))"
    r"|[-_ ]?(?:years?|yrs?))"
)
_BRACKETED: Final = re.compile(r"[(\[]([^)\]]*?)(?:の?合?計| total)?[)\]]")


def settle(kind: str, frame: pd.DataFrame, chosen: Mapping[str, str]) -> list[str]:
    """Put the frame in the form that its method takes, and return the columns that are unused."""
    if kind == "register":
        return _words_or_codes(frame, "exit_reason")
    if kind == "records":
        unused = _words_or_codes(frame, "level")
        if "level" not in frame:
            raise frames.fault(frame, "no column level; name it with --column level=HEADER")
        return unused
    if kind in ("sullivan", "nation", "deaths", "recipients"):
        _per_year(frame, with_deaths=kind == "recipients")
    if kind != "sullivan" or not all(grade in frame for grade in IN_CARE):
        return []
    # 要介護者数 and 要介護割合 may count other grades, so the grades themselves come first.
    given = [name for name in ("in_care", "prevalence") if name in frame]
    if any(name in chosen or frame.attrs["headers"][name] == name for name in given):
        return list(IN_CARE) if chosen.keys() & given else []
    return given


def _words_or_codes(frame: pd.DataFrame, name: str) -> list[str]:
    """A city's codes may be its own, so a column of words comes first."""
    codes = f"{name}_code"
    if codes not in frame:
        return []
    if name in frame:
        return [codes]
    frame.columns = frame.columns.map(lambda column: name if column == codes else column)
    for told in (frame.attrs["used"], frame.attrs["headers"]):
        told[name] = told.pop(codes)
    return []


def _per_year(frame: pd.DataFrame, *, with_deaths: bool) -> None:
    """Average the counts that are summed over years. Deaths otherwise keep their number."""
    for name in (*_COUNTS, "deaths"):
        if name in frame and (years := years_summed(frame.attrs["headers"][name])):
            if name == "deaths" and not with_deaths:
                frame.attrs["death_years"] = years
            elif name == "deaths" or ("deaths" in frame and _is_sum(frame, name)):
                frame[name] /= years
            else:
                continue
            frame.attrs["remarks"].append(
                f"{name} is a sum over {years} year(s), as its header says"
            )


def _is_sum(frame: pd.DataFrame, name: str) -> bool:
    """A population beside a mere period, as 人口(2019-2021), is as likely to be its mean."""
    return _SPAN.search(plain(frame.attrs["headers"][name]).casefold()) is not None


def years_summed(header: str) -> int | None:
    """3 for 死亡数（3年間） or deaths (2019-2021); None for a yearly mean, or no word of years."""
    text = plain(header).casefold()
    if _MEAN.search(text):
        return None
    if found := _SPAN.search(text):
        return int(found[1]) or None
    for inside in _BRACKETED.findall(text):
        if period := period_named(inside):
            return period[1] - period[0] + 1
    return None
