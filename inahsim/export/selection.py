"""The tables, cases and years that a user picks."""

import difflib
import re
from collections.abc import Iterable, Sequence
from numbers import Integral

from inahsim.errors import InputError

ALL = "all"
Names = str | Sequence[str] | None
Years = int | str | Iterable[int | str] | None

_YEARS = re.compile(r"(\d{4})(?:\s*[-–~～]\s*(\d{4})(?:\s*:\s*(\d+))?)?")


def _split(text: str, known: Sequence[str]) -> list[str]:
    """The names in "a,b". A name may hold commas itself, so the longest that is known wins."""
    parts, names = text.split(","), []
    while parts:
        lengths = range(len(parts), 0, -1)
        length = next((n for n in lengths if ",".join(parts[:n]).strip() in known), 1)
        names.append(",".join(parts[:length]).strip())
        parts = parts[length:]
    return names


def choose_names(kind: str, asked: Names, known: Sequence[str]) -> list[str]:
    """The names asked for, in the order asked; by default all."""
    chosen: list[str] = []
    for text in [asked] if isinstance(asked, str) else asked or [ALL]:
        for name in [text] if text in known else _split(text, known):
            if name not in known and name != ALL:
                close = difflib.get_close_matches(name, known, n=1)
                hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
                raise InputError(f"the results have no {kind} {name!r}; {hint}")
            chosen += [name] if name in known else known
    return list(dict.fromkeys(chosen))


def choose_years(asked: Years, known: Sequence[int], usual: Sequence[int]) -> list[int]:
    """Years from numbers or texts such as "2020,2030", "2020-2060", "2020-2060:10" and "all".

    A range without a step takes the `usual` years within it.
    """
    if asked is None:
        return list(usual)
    texts = [asked] if isinstance(asked, str | int | Integral) else list(asked)
    chosen: set[int] = set()
    for part in (part.strip() for text in texts for part in str(text).split(",")):
        if part == ALL:
            chosen.update(known)
            continue
        match = _YEARS.fullmatch(part)
        if match is None or int(match[3] or 1) == 0:
            raise InputError(f"{part!r} is not a year: write 2030, 2020-2060, 2020-2060:10 or all")
        span = range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1))
        years = [year for year in span if year in usual] if match[2] and not match[3] else span
        if not years or not set(years) <= set(known):
            held = ", ".join(map(str, usual))
            raise InputError(f"the chosen tables do not cover {part}: choose from {held}")
        chosen.update(years)
    return sorted(chosen) or list(usual)
