"""How to read a file, where the file does not say: the reserved names of `--where`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final, TypeVar

from inahsim.errors import InputError
from inahsim.files.dates import ORDERS
from inahsim.files.numbers import COMMA, POINT, Unit, find_unit
from inahsim.files.words import plain, quoted

_T = TypeVar("_T")

_DECIMALS: Final = {"point": POINT, "comma": COMMA, POINT: POINT, COMMA: COMMA}
_DELIMITERS: Final = {"comma": ",", "tab": "\t", "semicolon": ";", "bar": "|", "space": " "}
_ONES: Final = ("1", "one", "ones", "none")


@dataclass(frozen=True)
class Options:
    filters: Mapping[str, str]
    columns: Mapping[str, str]
    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    dates: str | None
    header: int | None
    # By field; the key "" stands for the whole table.
    units: Mapping[str, Unit]
    # Whether one value is wanted for each year, sex and age, and the column to add up over.
    one_series: bool = False
    summed: str | None = None


def _choice(name: str, given: str | None, choices: Mapping[str, _T]) -> _T | None:
    if given is None:
        return None
    if given.casefold() not in choices:
        words = ", ".join(choice for choice in choices if choice.isalpha())
        raise InputError(f"--where {name} cannot be {quoted(given)}; choose from {words}")
    return choices[given.casefold()]


def _unit(given: str) -> Unit:
    unit = Unit(0) if given in _ONES else find_unit(f"({given.replace('-', ' ')})")[0]
    if unit is None:
        raise InputError(
            f"--where unit cannot be {quoted(given)}; choose from one, thousands, millions, "
            "percent, per-1000, per-100000"
        )
    return unit


def read_options(where: Mapping[str, str], columns: Mapping[str, str]) -> Options:
    rest = {str(name).strip(): str(value).strip() for name, value in where.items()}
    header = rest.pop("header", None)
    if header is not None and not re.fullmatch(r"[1-9][0-9]{0,8}", plain(header)):
        raise InputError(f"--where header cannot be {quoted(header)}; give the header's row number")
    units = [name for name in rest if name == "unit" or name.startswith("unit.")]
    return Options(
        sheet=rest.pop("sheet", None),
        encoding=rest.pop("encoding", None),
        delimiter=_choice("delimiter", rest.pop("delimiter", None), _DELIMITERS),
        decimal=_choice("decimal", rest.pop("decimal", None), _DECIMALS),
        dates=_choice("dates", rest.pop("dates", None), {order: order for order in ORDERS}),
        header=int(plain(header)) if header else None,
        units={name.partition(".")[2]: _unit(rest.pop(name)) for name in units},
        filters=rest,
        columns={str(name).strip(): str(value).strip() for name, value in columns.items()},
    )
