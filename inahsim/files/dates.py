"""Years and dates, by the Western calendar or by era."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Final

from inahsim.files.numbers import whole_digits
from inahsim.files.words import LABELS_KEPT, CellError, plain

FIRST_YEAR: Final = 1600
LAST_YEAR: Final = 2600
ORDERS: Final = ("dmy", "mdy")

_ERAS: Final = (
    ("明治 明 m meiji", 1868),
    ("大正 大 t taisho", 1912),
    ("昭和 昭 s showa", 1926),
    ("平成 平 h heisei", 1989),
    ("令和 令 r reiwa", 2019),
)
_ERA_STARTS: Final = {name: start for names, start in _ERAS for name in names.split()}
_ERA_YEAR: Final = re.compile(
    rf"(?<![a-z])({'|'.join(sorted(_ERA_STARTS, key=len, reverse=True))})\.? ?([0-9]{{1,2}}|元)"
    r"(?![0-9])"
)
_MONTHS: Final = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_FOOTNOTE_MARK: Final = re.compile(r"^\([0-9]{1,2}\) ?|(?: [0-9]\)| ?[*※]+[0-9]?)$")
_YEAR: Final = re.compile(
    r"(?:fy|cy|year|西暦)? ?([0-9])[,. ']?([0-9]{3})(?:\.0+|[01]00000|\+)? ?(?:年[度次]?)?"
    r"(?:(?: | ?\( ?)(?:([0-9]{4})|'[0-9]{2}) ?年?度?\)? ?(?:年[度次]?)?)?"
    r"(?: ?([0-9]{1,2})月(?:([0-9]{1,2})日|末日?)?(?:現在)?)?"
)
_MONTH: Final = re.compile(r"([0-9]{4})[-/](0?[1-9]|1[0-2])")
_PERIOD: Final = re.compile(r"([0-9]{4})年?度? ?(?:[-~]|to) ?([0-9]{4}|[0-9]{2}(?![0-9]))年?度?")
_PERIOD_OF_ERA: Final = re.compile(r"(\D+)([0-9]{1,2}|元)年?度? ?[-~] ?([0-9]{1,2})年?度?")
_LONGEST_PERIOD: Final = 10
_COUNT_OF_ERA: Final = re.compile(r"(?:[0-9]{1,2}|元)(?![0-9])")
_NO_DATE: Final = re.compile(r"0+|9{7,8}|(?:9999|0000)[-/.][0-9]{2}[-/.][0-9]{2}(?: .*)?|99991231")
_TIME: Final = re.compile(
    r"(?:[ t][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[ap]m)?(?:z|[-+][0-9:]{2,5})?"
    r"|現在| ?\([月火水木金土日]\))$"
)
_YEAR_FIRST: Final = re.compile(r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2}) ?日?")
_PACKED: Final = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?:\.0)?")
# Municipal systems write the era as one digit or letter: 3200401 or S200401 is 昭和20年4月1日.
_PACKED_ERA: Final = re.compile(r"([1-5mtshr])([0-9]{2})([0-9]{2})([0-9]{2})")
_YEAR_LAST: Final = re.compile(r"([0-9]{1,2})[-/. ] ?([0-9]{1,2})[-/. ] ?([0-9]{4})")
_SERIAL: Final = re.compile(r"([0-9]{5})(?:\.0)?")
_EARLY_SERIAL: Final = re.compile(r"([1-9][0-9]{2,3})(?:\.0)?")
_SERIAL_ZERO: Final = date(1899, 12, 30)


def _western(text: str) -> str:
    """`text` in lower case, with each year of an era replaced by its Western year."""

    def replace(found: re.Match[str]) -> str:
        count = 1 if found[2] == "元" else int(found[2])
        # Projections count on past the end of an era, so only zero is wrong.
        return str(_ERA_STARTS[found[1]] + count - 1) if count else found[0]

    return _ERA_YEAR.sub(replace, plain(text).casefold())


@lru_cache(maxsize=LABELS_KEPT)
def moment_named(text: str) -> tuple[int, ...] | None:
    """The year, and then the month and the day as far as they are given."""
    text = _FOOTNOTE_MARK.sub("", whole_digits(_western(text)))
    if found := _YEAR.fullmatch(text):
        parts = [found[1] + found[2], found[4], found[5]]
        if found[3] and found[3] != parts[0]:
            return None
    elif found := _YEAR_FIRST.fullmatch(_TIME.sub("", text)) or _MONTH.fullmatch(text):
        # 2017年 5-9 is a year and an age band.
        if "年" in text and "月" not in text:
            return None
        parts = list(found.groups())
    elif found := _YEAR_LAST.fullmatch(text):
        parts = [found[3], found[1], found[2]]
    else:
        return None
    moment = tuple(int(part) for part in parts if part)
    return moment if FIRST_YEAR <= moment[0] <= LAST_YEAR else None


def year_named(text: str) -> int | None:
    moment = moment_named(text)
    return moment[0] if moment else None


def period_named(text: str) -> tuple[int, int] | None:
    """The first and last year of `2010-2015`, `2010-15` or `平成22～27年`."""
    if found := _PERIOD_OF_ERA.fullmatch(plain(text)):
        text = f"{found[1]}{found[2]}-{found[1]}{found[3]}"
    found = _PERIOD.fullmatch(_western(text))
    if found is None or moment_named(text):
        return None
    first, last = int(found[1]), int(found[2])
    last = last if last >= FIRST_YEAR else first + (last - first) % 100
    return (first, last) if FIRST_YEAR <= first < last <= first + _LONGEST_PERIOD else None


def middle_year(period: tuple[int, int]) -> int:
    """2013 for 2010-2015, as the United Nations have it, and 2012 for 2010-2014."""
    return (sum(period) + 1) // 2


def with_eras(texts: list[str]) -> list[str]:
    """A run of years such as 平成29年, 30, 令和元年, 2, each with its era."""
    whole, era, before = list(texts), "", 0
    for place, text in enumerate(texts):
        if text.isascii() and not (era or text[:1].isalpha()):
            continue
        named = _ERA_YEAR.search(plain(text).casefold())
        if named and (year := year_named(text)):
            era, before = named[1], year
        elif era and _COUNT_OF_ERA.match(plain(text)):
            # After a leap, the era may have changed unsaid.
            year = year_named(era + text)
            if year and abs(year - before) <= _LONGEST_PERIOD:
                whole[place], before = era + text, year
    return whole


def is_era(text: str) -> bool:
    return plain(text).casefold().replace(" ", "") in _ERA_STARTS


def years_in(title: str) -> set[int]:
    """The years that a line of prose mentions."""
    found = re.findall(r"(?<![0-9.,/-])((?:1[89]|2[01])[0-9]{2})(?![0-9])", _western(title))
    return {int(year) for year in found}


def parse_year(text: str) -> int:
    year = year_named(text)
    if year is None:
        raise CellError("is not a single year; write it like 2010 or 平成22年")
    return year


def is_serial(text: str) -> bool:
    return _SERIAL.fullmatch(text) is not None


def means_no_date(text: str) -> bool:
    """Whether it is one of the marks, such as 99999999, that registers have for no date."""
    return text[:1] in "09" and _NO_DATE.fullmatch(text) is not None


def parse_day_number(text: str, order: str = "dmy") -> date:
    """As `parse_date`, among Excel's day numbers. Those before May 1927 have under five digits."""
    if found := _EARLY_SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=int(found[1]))
    return parse_date(text, order)


def orders_that_fit(text: str) -> tuple[str, ...]:
    """For a date with its year last, the orders that could be meant; none if it does not matter."""
    if text[:3].isdigit():
        return ()
    found = _YEAR_LAST.fullmatch(_TIME.sub("", plain(text).casefold()))
    if found is None or int(found[1]) == int(found[2]):
        return ()
    months = (int(found[2]), int(found[1]))
    return tuple(order for order, month in zip(ORDERS, months, strict=True) if month <= 12)


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    words = re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=[0-9])(?:st|nd|rd|th)\b", "", text))
    months = [
        number
        for word in words
        for number, month in enumerate(_MONTHS, 1)
        if len(word) >= 3 and month.startswith(word)
    ]
    digits = sorted((word for word in words if word.isdigit()), key=len)
    if len(months) == 1 and len(digits) == 2 and len(digits[0]) <= 2 and len(digits[1]) == 4:
        return int(digits[1]), months[0], int(digits[0])
    return None


def _parts(text: str, order: str) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    text = _TIME.sub("", _western(text))
    if found := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    if found := _YEAR_LAST.fullmatch(text):
        day, month = (found[1], found[2]) if order == "dmy" else (found[2], found[1])
        return int(found[3]), int(month), int(day)
    if (found := _PACKED_ERA.fullmatch(text)) and int(found[2]):
        start = _ERAS[int(found[1]) - 1][1] if found[1].isdigit() else _ERA_STARTS[found[1]]
        return start + int(found[2]) - 1, int(found[3]), int(found[4])
    return _with_month_name(text)


def parse_date(text: str, order: str = "dmy") -> date:
    if found := _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=int(found[1]))
    parts = _parts(text, order)
    if parts is None:
        raise CellError("is not a date with a day and a full year; write it like 2010-10-01")
    try:
        day = date(*parts)
    except ValueError:
        raise CellError("is not a day of the calendar; correct it") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise CellError(
            f"is not between {FIRST_YEAR} and {LAST_YEAR}; correct it or leave it empty"
        )
    return day
