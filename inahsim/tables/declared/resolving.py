"""Checks every name in a run's declarations, before any work."""

import contextlib
import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from typing import Any, Final

from inahsim.errors import InputError
from inahsim.limits import MAX_TABLE_ROWS
from inahsim.settings.declarations import NOT
from inahsim.tables.declared import conditions
from inahsim.tables.declared.cells import units
from inahsim.tables.declared.table import Sorting, Table
from inahsim.tables.declared.vocabulary import ATTRIBUTE_PREFIX, COUNTED, Vocabulary

# A name goes into the names of files, which Windows keeps some words out of.
_NAME: Final = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)[^\W\d]\w{0,59}", re.IGNORECASE)
_COLUMNS: Final = ("case", "seed", "draw", "draws", "year", "item", "value", "mean", "sd")
_MORE_COLUMNS: Final = ("low", "high", "seeds", "precision", "marked")


def resolve_tables(
    declared: Mapping[str, Mapping[str, Any] | None],
    vocabulary: Vocabulary,
    years: int,
) -> dict[str, Table]:
    """`years` is the number of table years."""
    tables: dict[str, Table] = {}
    for name, declaration in declared.items():
        if declaration is not None:
            check_name(name, tables)
            with _at(f"tables.{name}"):
                tables[name] = _resolve(declaration, vocabulary)
                _check_size(tables[name], years)
    return tables


def _resolve(declared: Mapping[str, Any], vocabulary: Vocabulary) -> Table:
    count = declared.get("count", "people")
    if count not in COUNTED:
        raise InputError(f"cannot count {count!r}; {_hint(count, COUNTED)}")
    where, by, bands = declared.get("where", {}), declared.get("by", []), declared.get("bands", {})

    def meeting(wanted: Mapping[str, object], part: str) -> tuple[Sorting, ...]:
        sortings = []
        for name, condition in wanted.items():
            trait = vocabulary.trait(name, count)
            with _at(f"{part}.{name}"):
                sortings.append(conditions.filtering(trait, conditions.chosen_by(condition, trait)))
        return tuple(sortings)

    filters, dimensions, means = meeting(where, "where"), {}, {}
    for name in by:
        trait = vocabulary.trait(name, count)
        if by.count(name) > 1:
            raise InputError(f"by names {name} twice; keep one")
        if name in (*_COLUMNS, *_MORE_COLUMNS):
            raise InputError(f"{name} is a column of every table; write {ATTRIBUTE_PREFIX}{name}")
        chosen = conditions.chosen_by(where[name], trait) if name in where else None
        with _at(f"bands.{name}" if name in bands else f"by {name}"):
            chosen = conditions.anything(trait) if chosen is None else chosen
            dimensions[name] = conditions.banding(trait, chosen, bands.get(name))
    for part in ("bands", "within"):
        for name in declared.get(part, ()):
            if name not in by:
                hint = _hint(name, by) if by else "add it there"
                raise InputError(f"{part} names {name!r}, which is not in by; {hint}")
    for name in declared.get("means", ()):
        trait = vocabulary.trait(name, count)
        if trait.labels:
            example = f'{{ NAME = {{ {name} = "{trait.labels[-1]}" }} }}'
            raise InputError(f"{name} is no number and has no mean; write shares = {example}")
        means[name] = conditions.filtering(trait, conditions.anything(trait))
    shares = declared.get("shares", {})
    for name, wanted in shares.items():
        if not (_NAME.fullmatch(f"_{name}") and wanted):
            raise InputError(f"the share {name!r} needs a condition, and a name of one word")
    return Table(
        title=dict(declared.get("title", {})),
        described=_described(where),
        count=count,
        where=filters,
        by=dimensions,
        within=tuple(declared.get("within", ())),
        shares={name: meeting(wanted, f"shares.{name}") for name, wanted in shares.items()},
        means=means,
    )


def _described(where: Mapping[str, object]) -> str:
    def worded(value: object) -> str:
        if isinstance(value, list):
            return " | ".join(map(worded, value))
        return ("yes" if value else "no") if isinstance(value, bool) else str(value)

    return ", ".join(
        f"{name} ≠ {worded(value[NOT])}" if isinstance(value, dict) else f"{name} = {worded(value)}"
        for name, value in where.items()
    )


def check_name(name: str, taken: Collection[str]) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(f"tables.{name}: a name is a letter, and up to 59 letters, digits or _")
    # Some file systems would take `Kin.csv` and `kin.csv` for one file.
    folded = {unicodedata.normalize("NFKC", each).casefold() for each in taken}
    plain = unicodedata.normalize("NFKC", name).casefold()
    if plain in folded or plain.startswith(ATTRIBUTE_PREFIX):
        raise InputError(f"tables.{name}: another table has this name, or may; choose another")


def _check_size(table: Table, years: int) -> None:
    sizes = {name: len(sorting.labels) + 1 for name, sorting in table.by.items()}
    sizes |= {"years": years, "items": len(units(table))}
    if (rows := math.prod(sizes.values())) > MAX_TABLE_ROWS:
        product = " × ".join(f"{size} {name}" for name, size in sizes.items())
        raise InputError(
            f"has too many cells: {product} make {rows:,}, and the limit is {MAX_TABLE_ROWS:,}; "
            "widen its bands, narrow it with `where`, or split it"
        )


def _hint(name: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(name.lower(), known, n=1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"


@contextlib.contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
