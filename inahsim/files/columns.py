"""What a column's header says, and which field it answers to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Final

from inahsim.files.fields import VALUE_NAMES, Field, closeness
from inahsim.files.labels import label_of, without_labels
from inahsim.files.numbers import Unit, split_unit
from inahsim.files.words import FOOTNOTE_MARK, LABELS_KEPT, bare, key, keys, plain

VALUE: Final = "value"
_BRACKETS: Final = re.compile(r"[(\[【<][^)\]】>]*[)\]】>]")
_EMPTY_BRACKETS: Final = re.compile(r"[(\[【][ ,、]*[)\]】]")
# Where the words of PopMale or Female65 meet.
_CAPITALS: Final = re.compile(
    r"(?<=[A-Za-z][a-z]{2})(?=(?:Male|Female|Total)\b)|(?<=[Mm]ale)(?=[A-Z0-9])"
)
_SYMBOL: Final = re.compile(r" x$| [a-z]x? ?\(x(?:, ?n)?\)$")
_BARE_UNITS: Final = keys("人 件 組 歳 年 単位 unit")
_NO_COUNT: Final = re.compile(r"性 ?比|割 ?合|構成比|率|指数|密度|\b(?:ratio|share|rate|density)\b")
_NO_STOCK: Final = re.compile(r"増[減加]|\b(?:change|growth|increase)\b")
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
    unit_text: str = ""
    # All that the file says of the values, and where they are from if not from one column of it.
    wording: str = ""
    origin: str = ""
    # Rows can be selected by such columns, but they answer to no field: one whose labels have been
    # taken apart, and one of labels under the name of a number.
    is_unpacked: bool = False
    holds_labels: bool = False

    def called(self, name: str) -> bool:
        return bool(key(name)) and key(name) in (*self.names, *self.stems)


def is_value(column: Column) -> bool:
    """Whether the header says nothing of what the numbers are."""
    return not VALUE_NAMES.isdisjoint(column.stems)


def describe(parts: Sequence[str]) -> Column:
    """The column under these header cells, given from the top down."""
    parts = [plain(part)[:_LONGEST_HEADER] for part in dict.fromkeys(parts) if part]
    labels: dict[str, str] = {}
    unit, unit_text = None, ""
    rests = []
    for level, part in enumerate(parts):
        stated, words, rest = split_unit(_CAPITALS.sub(" ", FOOTNOTE_MARK.sub("", part)))
        if level and key(part) in _BARE_UNITS:
            stated, rest = stated or (Unit(0) if part in "人件組" else None), ""
        if stated:
            unit, unit_text = stated, f"({words})"
        rests.append(without_labels(part if label_of(part, whole=True) else rest, labels))
    rests = [rest for rest in rests if key(rest)]
    rests = [_EMPTY_BRACKETS.sub("", rest).strip(" _") for rest in rests]
    stem, header = " ".join(rests), " ".join(parts)
    stems = [stem]
    if not _CODE.search(stem):
        stems += [_BRACKETS.sub("", stem), *rests, *(_BRACKETS.sub("", rest) for rest in rests)]
        # 死亡率(qx) and 死亡率 nqx name the same thing twice.
        stems += [*re.findall(r"\b(?:n?[qma]x|asfr|tfr)\b", stem), _SYMBOL.sub("", stem)]
        stems += map(bare, rests)
        if labels.keys() == {"total"} and rests:
            # "Total fertility rate (births per woman)" is the total of no column.
            stems = [_BRACKETS.sub("", header), *stems]
    if not rests and (labels or unit):
        stem, stems = VALUE, [VALUE]
    names = (key(header),) if header else ()
    known_by = tuple(dict.fromkeys(map(key, stems)))
    return Column(header, names, stem, known_by, unit, labels, unit_text, wording=header)


@lru_cache(maxsize=LABELS_KEPT)
def describe_cell(text: str) -> Column:
    return describe([text])


def _is_derived(wanted: Field, column: Column, chosen: str = "") -> bool:
    """Whether a column under the name of a count holds its sex ratio, share or change."""
    signs = (_NO_COUNT, _NO_STOCK) if wanted.name == "population" else (_NO_COUNT,)
    return wanted.counts and any(s.search(column.stem) and not s.search(chosen) for s in signs)


def rank(wanted: Field, column: Column, chosen: Mapping[str, str]) -> int | None:
    """How well a column answers to a field: lower is better, None is not at all."""
    if column.is_unpacked or column.holds_labels:
        return None
    if wanted.name in chosen:
        name = chosen[wanted.name]
        if plain(name) == column.header:
            return -3
        if key(name) in column.names:
            return -2
        return -1 if column.called(name) and not _is_derived(wanted, column, name) else None
    if any(column.called(name) for name in chosen.values()):
        return None
    if wanted.counts and column.unit is not None and column.unit.power < 0:
        return None
    # In a life table lx are the survivors and Lx the years that they live.
    if wanted.name == "lx" and re.search(r"(?:\b|n)L\(?x", column.header):
        return None
    # Beside a column of rates, "births" are counts.
    if wanted.name == "births_per_woman" and column.stem == "births" and column.unit is None:
        return 2 * _BY_PARTS
    whole = [closeness(wanted, name) for name in column.names]
    ranks = [found for found in whole if found is not None]
    if not ranks and (wanted.kind == "number" or not column.labels.keys() - {"year"}):
        parts = [closeness(wanted, stem) for stem in column.stems]
        ranks = [_BY_PARTS + found for found in parts if found is not None]
        if ranks and _is_derived(wanted, column):
            return None
    return min(ranks, default=None)


def is_whole_match(found: int | None) -> bool:
    return found is not None and found != -1 and found < _BY_PARTS


def candidates(wanted: Field, columns: Sequence[Column], chosen: Mapping[str, str]) -> list[int]:
    """The places of the columns that answer best to a field."""
    ranks = {i: r for i, c in enumerate(columns) if (r := rank(wanted, c, chosen)) is not None}
    best = min(ranks.values(), default=None)
    return [place for place, found in ranks.items() if found == best]
