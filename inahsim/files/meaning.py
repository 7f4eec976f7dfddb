"""What a table's own words say that its numbers are."""

import re
from typing import Final

from inahsim.files.numbers import find_unit
from inahsim.files.words import plain

PROBABILITIES: Final = "probabilities of dying"
_MEASURES: Final = {
    "a population": r"人口(?!動態|移動|問題|統計|性比|密度|増|減|の?割合|構成比)|住民数|被保険者数"
    r"|population(?! (?:division|prospects|density|growth|change|share))|exposure|residents",
    "numbers of deaths": r"死亡者?数|\bdeaths\b",
    "death rates": r"死亡率|death rates?|mortality(?! database)|\bn?mx\b",
    PROBABILITIES: r"死亡確率|probabilit(?:y|ies) of d|death probabilit|\bn?qx\b",
    "survivors": r"生存数|survivors",
    "life expectancies": r"平均余命|平均寿命|life expectanc|expectation of life",
    "survival ratios": r"生残率|生存率|survival ratio|probabilit(?:y|ies) of surviv",
    "numbers of births": r"出生児?数|\bbirths\b",
    "birth rates": r"(?<!特殊)(?<!合計)出生率|fertility(?! database)"
    r"|birth rates?|\basfr|births per",
    "total fertility rates": r"合計(?:特殊)?出生率|fertility(?! database)|\btfr|children per woman",
    "marriages": r"婚姻|初婚|再婚|marriage",
    "divorces": r"離婚|divorce",
    "migrants": r"転入|入国|純移動|社会増減|(?<!\be)(?<!out.)migra|arrivals",
    "departures": r"転出|出国|emigra|out.migra|departures",
    "households": r"世帯数|\bhouseholds\b",
    "shares": r"割合|構成比|百分率|percentage|distribution \(%|\bshares?\b",
    "sex ratios": r"性比|sex ratio",
}
# What the values of each field may be said to be.
_MEANT: Final = {
    "population": {"a population"},
    "deaths": {"numbers of deaths"},
    "mortality": {"death rates", PROBABILITIES, "survivors"},
    "qx": {"death rates", PROBABILITIES},
    "mx": {"death rates"},
    "lx": {"survivors"},
    "births_per_woman": {"birth rates"},
    "tfr": {"total fertility rates"},
    "first_marriage": {"marriages"},
    "remarriage": {"marriages"},
    "rate": {"divorces"},
    "arrivals": {"migrants"},
    "departures": {"departures"},
    "net": {"migrants"},
}
# A projection names its assumptions, which are not what its table holds.
_ASSUMPTION: Final = re.compile(
    r"(?:zero|no|low|medium|high|constant)[- ](?:fertility|mortality|migration)"
    r"|[^/,;:]*\b(?:variant|scenario)\b[^/,;]*"
)
_PER_HEAD: Final = re.compile(
    r"人口 ?(?:千|1,?000|10万|十万|100,?000|1?万)人?(?:対|[当あ]たり)"
    r"|per (?:1[, ]?000|100[, ]?000|thousand|head of) (?:total |mid-?year )?"
    r"(?:population|pop\b|inhabitants|residents|people|persons|person-years|(?:wo)?men)"
    r"|\bcrude\b|per capita"
)
_BY_STATUS: Final = re.compile(
    r"配偶|未婚|死別|離別|married|marital|single(?!.(?:age|year))|widowed|divorced"
)
_PER_WOMAN: Final = re.compile(r"per woman|\basfr\b")
_OF_WIVES: Final = re.compile(r"有配偶|嫡出|\bmarried|\bmarital")
_OF_COHORTS: Final = re.compile(
    r"\(cohort|^cohort|コー?ホート(?:合計|累積|生命|出生率)|累積|cumulat"
)
_YEARS_COUNTED: Final = re.compile(
    r"(?<![-~0-9])(?<!under )(?<!to )([2-9]|10) ?"
    r"(?:年間|年分|[かヶカ]年|年計|-?years?\b(?! (?:age|old)))"
)
_YEARS_SPANNED: Final = re.compile(r"([0-9]{4})年?度? ?[-~] ?([0-9]{4})")
_YEARLY: Final = re.compile(r"平均|average|mean|annual|per year")


def _words(text: str) -> str:
    return plain(text).casefold().replace("_", " ")


def measures_in(text: str) -> list[str]:
    """The measures that a header or title names. A denominator is none of them."""
    lines = [_ASSUMPTION.sub("", _words(line)) for line in text.split(" / ")]
    rest = " / ".join(find_unit(line)[1] if "births per" not in line else line for line in lines)
    rest = re.sub(r"(?<=[^\x00-\x7f]) (?=[^\x00-\x7f])", "", rest)
    return [name for name, pattern in _MEASURES.items() if re.search(pattern, rest)]


def other_thing(name: str, text: str) -> str | None:
    """What `text` says that the values are, if that is not what the field `name` takes."""
    named = measures_in(text) if name in _MEANT else []
    return named[0] if named and not _MEANT[name].intersection(named) else None


def is_meant(name: str, text: str) -> bool:
    """Whether `text` names what the field `name` takes."""
    return bool(_MEANT.get(name, set()).intersection(measures_in(text)))


def is_per_head(text: str) -> bool:
    """Whether a rate is said to be per head of population, whatever their marital status."""
    return bool(_PER_HEAD.search(_words(text))) and not _BY_STATUS.search(_words(text))


def states_denominator(text: str) -> bool:
    return any(words.search(_words(text)) for words in (_BY_STATUS, _PER_HEAD, _PER_WOMAN))


def is_of_wives(text: str) -> bool:
    return _OF_WIVES.search(_words(text)) is not None


def is_of_cohorts(text: str) -> bool:
    """Whether rates are said to follow a birth cohort, or to be cumulated over its ages."""
    return any(_OF_COHORTS.search(line) for line in _words(text).split(" / "))


def years_counted(text: str) -> int:
    """Over how many years the events are said to be added up."""
    text = _words(text)
    if _YEARLY.search(text):
        return 1
    if found := _YEARS_SPANNED.search(text):
        return max(1, int(found[2]) - int(found[1]) + 1)
    found = _YEARS_COUNTED.search(text)
    return int(found[1]) if found else 1
