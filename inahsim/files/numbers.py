"""Numbers, their decimal marks and their units."""

import re
from dataclasses import dataclass
from typing import Final

from inahsim.errors import InputError
from inahsim.files.words import CellError, plain, quoted

POINT: Final = "."
COMMA: Final = ","


def _digits(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{groups}][0-9]{{3}})+)"
    return re.compile(rf"(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?")


_DIGITS: Final = {POINT: _digits(POINT, ", '"), COMMA: _digits(COMMA, ". '")}
# Japanese tables mark a negative number with a triangle.
_NUMBER: Final = re.compile(
    r"'?(?P<sign>[-+△▲]?) ?(?P<digits>[0-9.,][0-9.,' ]*?(?:[eE][-+]?[0-9]{1,3})?) ?"
    r"(?P<suffix>[%‰]|[千万]?人|歳|件|組|世帯|円)?"
)
_FORMATTED_WHOLE: Final = re.compile(r"[0-9]{1,4}[.,]0{1,2}|[0-9](?:[.,][0-9]+)?[eE]\+?0?[0-3]")
_LARGEST: Final = 1e30
_SUFFIXES: Final = {"%": -2, "‰": -3, "千人": 3, "万人": 4}


@dataclass(frozen=True)
class Unit:
    """Values are to be multiplied by ten to this power."""

    power: int


_UNITS: Final = tuple(
    (re.compile(pattern), Unit(power))
    for pattern, power in (
        (r"per ?100[, ]?000|per ?100k|(?:人口)?(?:10|十)万人?(?:対|[当あ]たり)", -5),
        (r"per ?10[, ]?000|(?:人口)?1?万人?(?:対|[当あ]たり)", -4),
        (
            r"per ?(?:1[, ]?000|thousand|mille?)(?!\d)|‰"
            r"|(?:(?:[有無]配偶|未婚)?(?:[男女][性子])?人口)?(?:千|1,?000)人?(?:対|[当あ]たり)",
            -3,
        ),
        (r"%|\bper ?cent(?:age)?\b|\bpct\b|per ?100(?![\d,])|パーセント|百分率|(?:人口)?百対", -2),
        (r"(?:\bin )?\bmillions?\b|(?:百|100)万人", 6),
        (r"万人", 4),
        (r"(?:\bin )?(?:\bthousands?\b|\b1,?000s\b|'000s?|\b000s\b)|千人|1,?000人|千件|千組", 3),
        (r"(?<=[(\[])(?:x ?)?1,?000(?=[)\]])", 3),
        (r"(?<=[(\[【:])(?:人|件|組|persons|people)(?=[)\]】]|$)", 0),
    )
)


def split_unit(text: str) -> tuple[Unit | None, str, str]:
    """The unit that a header or title states, its words, and the text without them."""
    text = plain(text).casefold().replace("_", " ")
    for pattern, unit in _UNITS:
        if found := pattern.search(text):
            # What follows "per 1000" names the denominator: "per 1000 married women".
            rest = text[found.end() :]
            if found.group().startswith("per") and unit.power < -2:
                rest = re.sub(r"^[a-z ]*", "", rest)
            words = text[found.start() : len(text) - len(rest)]
            return unit, words, f"{text[: found.start()]} {rest}"
    return None, "", text


def find_unit(text: str) -> tuple[Unit | None, str]:
    """The unit that a header or title states, and the text without it."""
    unit, _, rest = split_unit(text)
    return unit, rest


def marks_that_fit(text: str) -> tuple[str, ...]:
    """The decimal marks with which `text` is a number."""
    found = _NUMBER.fullmatch(plain(text))
    if found is None:
        return ()
    return tuple(mark for mark, digits in _DIGITS.items() if digits.fullmatch(found["digits"]))


def is_number(text: str) -> bool:
    return (text.isascii() and text.isdigit()) or bool(marks_that_fit(text))


def whole_digits(text: str) -> str:
    """`65` for a year or age that a spreadsheet formatted as `65.00` or `6.5E+01`."""
    if _FORMATTED_WHOLE.fullmatch(text) and (value := float(text.replace(COMMA, POINT))) % 1 == 0:
        return str(int(value))
    return text


def is_ambiguous(text: str) -> bool:
    """Whether the value depends on the decimal mark, as that of 1,234 does."""
    text = plain(text)
    return (POINT in text or COMMA in text) and len(marks_that_fit(text)) == 2


def to_number(text: str, mark: str = POINT, power: int = 0, base: int = 0) -> float:
    """The value of a cell times ten to the `power`.

    A cell with a unit of its own is instead converted to the unit with the power `base`.
    """
    found = _NUMBER.fullmatch(plain(text))
    if found is None or not _DIGITS[mark].fullmatch(found["digits"]):
        if is_number(text):
            raise CellError(f"does not fit the column's decimal mark '{mark}'; use one throughout")
        if is_number(plain(text).strip("()-")):
            raise CellError("may or may not be negative; write it plainly, any minus sign first")
        raise CellError("is not a number; correct it")
    digits = re.sub(rf"[^-+0-9eE{mark}]", "", found["digits"]).replace(COMMA, POINT)
    mantissa, _, exponent = digits.lower().partition("e")
    if found["suffix"] in _SUFFIXES:
        power = _SUFFIXES[found["suffix"]] - base
    # Shifting the exponent, unlike multiplying, gives the very float that the plain form gives.
    value = float(f"{mantissa}e{int(exponent or 0) + power}")
    if value > _LARGEST:
        raise CellError("is too large; correct it")
    return -value if found["sign"] in ("-", "△", "▲") and value else value


def parse_number(text: str) -> float:
    """One number as a user may type it: `1,234,567`, `０．５`, `0,5`, `12%`.

    Where both decimal marks fit, as in `1.234`, the mark is the point. A lone `1,234` is refused.
    """
    marks = marks_that_fit(text)
    if is_ambiguous(text) and COMMA in plain(text):
        raise InputError(f"{quoted(text)} can be read in two ways; write it without the comma")
    try:
        return to_number(text, marks[0] if marks else POINT)
    except CellError as error:
        raise InputError(f"{quoted(text)} {error}") from None
