"""What a column's header says, and which field it answers to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

from inahsim.files.ages import age_named
from inahsim.files.dates import year_named
from inahsim.files.fields import Field, closeness
from inahsim.files.numbers import Unit, find_unit
from inahsim.files.words import ALL, TOTALS, UNKNOWNS, key, plain, sex_named

VALUE: Final = "value"
_BRACKETS: Final = re.compile(r"[(\[【<][^)\]】>]*[)\]】>]")
_EMPTY_BRACKETS: Final = re.compile(r"[(\[【][ ,、]*[)\]】]")
_FOOTNOTE_MARK: Final = re.compile(r"(?<=[^0-9(,.~ -]) ?[0-9]\)$|[*※]+[0-9]?$")
_PIECES: Final = re.compile(
    r"[0-9]+ [0-9]+$|[^\s()\[\]【】,:/・、]+(?: ?[-~] ?[0-9]+)?(?: and over| sexes)?"
)
_SEX_AT_AN_END: Final = re.compile(
    r"^([男女])[性子]?の?(?![性子女])(.{2,})$|^(.{2,})(?<!男)([男女])性?$"
)
_CODE: Final = re.compile(r"コード|\bcode\b")
_LONGEST_HEADER: Final = 200
# A match that needed the header taken apart counts for less than any whole one.
_BY_PARTS: Final = 3


@dataclass(frozen=True)
class Column:
    header: str
    # Keys of the whole header, and of each of its rows.
    names: tuple[str, ...] = ()
    # The header without its unit, sex, age and year, and the keys that this may go by.
    stem: str = ""
    stems: tuple[str, ...] = ()
    unit: Unit | None = None
    # The sex, age, year or "total" that the header states, by kind.
    labels: Mapping[str, str] = field(default_factory=dict)
    # Where the values are from, if not from one column under this header.
    origin: str = ""

    def called(self, name: str) -> bool:
        return bool(key(name)) and key(name) in (*self.names, *self.stems)


def _label(text: str) -> tuple[str, str] | None:
    if key(text) in TOTALS:
        return "total", ALL
    if key(text) in UNKNOWNS:
        return "age", text
    if (sex := sex_named(text)) and key(text) not in ("t", "w", "persons"):
        return "sex", sex
    if year := year_named(text) or year_named(text.removeprefix("x")):
        return "year", str(year)
    if age := age_named(text):
        return "age", age
    return None


def _without_labels(text: str, labels: dict[str, str]) -> str:
    def take(piece: re.Match[str]) -> str:
        if label := _label(piece[0]) or _label(piece[0].replace(" ", "-")):
            labels.setdefault(*label)
            return ""
        if found := _SEX_AT_AN_END.match(piece[0]):
            labels.setdefault("sex", str(sex_named(found[1] or found[4])))
            return found[2] or found[3]
        return piece[0]

    if label := _label(text.strip()):
        labels.setdefault(*label)
        return ""
    # A single letter stands for a sex only when it is the whole header: m(x) is a death rate.
    return text if len(key(text)) <= 2 and text.isascii() else _PIECES.sub(take, text)


def describe(parts: Sequence[str]) -> Column:
    """The column under these header cells, given from the top down."""
    parts = [plain(part)[:_LONGEST_HEADER] for part in dict.fromkeys(parts) if part]
    labels: dict[str, str] = {}
    unit = None
    rests = []
    for part in parts:
        stated, rest = find_unit(_FOOTNOTE_MARK.sub("", part))
        unit = stated or unit
        rests.append(_without_labels(part if _label(part) else rest, labels))
    rests = [rest for rest in rests if key(rest)]
    rests = [_EMPTY_BRACKETS.sub("", rest).strip(" _") for rest in rests]
    stem = " ".join(rests)
    stems = [stem]
    if not _CODE.search(stem):
        stems += [_BRACKETS.sub("", stem), *rests, *(_BRACKETS.sub("", rest) for rest in rests)]
        # 死亡率(qx) and 死亡率 nqx name the same thing twice.
        stems += [*re.findall(r"\b(?:n?[qma]x|asfr|tfr)\b", stem), re.sub(r" x$", "", stem)]
    header = " ".join(parts)
    if not rests and (labels or unit):
        stem, stems = VALUE, [VALUE]
    names = (key(header),) if header else ()
    return Column(header, names, stem, tuple(dict.fromkeys(map(key, stems))), unit, labels)


def rank(wanted: Field, column: Column, chosen: Mapping[str, str]) -> int | None:
    """How well a column answers to a field: lower is better, None is not at all."""
    if wanted.name in chosen:
        name = chosen[wanted.name]
        if plain(name) == column.header:
            return -3
        return -2 if key(name) in column.names else -1 if column.called(name) else None
    if any(column.called(name) for name in chosen.values()):
        return None
    if wanted.counts and column.unit is not None and column.unit.power < 0:
        return None
    # In a life table lx are the survivors and Lx the years that they live.
    if wanted.name == "lx" and re.search(r"(?:\b|n)L\(?x", column.header):
        return None
    whole = [closeness(wanted, name) for name in column.names]
    ranks = [found for found in whole if found is not None]
    if not ranks and (wanted.kind == "number" or not column.labels.keys() & {"sex", "age"}):
        parts = [closeness(wanted, stem) for stem in column.stems]
        ranks = [_BY_PARTS + found for found in parts if found is not None]
    return min(ranks, default=None)


def is_whole_match(found: int | None) -> bool:
    return found is not None and found != -1 and found < _BY_PARTS


def candidates(wanted: Field, columns: Sequence[Column], chosen: Mapping[str, str]) -> list[int]:
    """The places of the columns that answer best to a field."""
    ranks = {i: r for i, c in enumerate(columns) if (r := rank(wanted, c, chosen)) is not None}
    best = min(ranks.values(), default=None)
    return [place for place, found in ranks.items() if found == best]
