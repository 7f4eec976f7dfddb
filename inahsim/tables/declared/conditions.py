"""From a user's conditions and bands to a class for each value of a trait."""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.settings.declarations import NOT
from inahsim.tables.declared.table import ABSENT, LEFT_OUT, UNKNOWN, Sorting
from inahsim.tables.declared.vocabulary import NO_YES, Trait
from inahsim.tables.groups import ALL

# By a value's place: `UNKNOWN`, `ABSENT`, and then the trait's own from the lowest.
Chosen = NDArray[np.bool_]

_SPECIAL: Final = {"unknown": UNKNOWN, "absent": ABSENT}
_FIRST: Final = len(_SPECIAL)
_SPAN: Final = re.compile(r"(\d+)(?:[-–~〜](\d+)|(\+))?|(<=|>=|<|>)(\d+)")


def anything(trait: Trait) -> Chosen:
    own = [True] * (trait.high - trait.low + 1)
    return np.array([trait.may_be_unknown, trait.may_be_absent, *own])


def chosen_by(condition: object, trait: Trait) -> Chosen:
    """What is unknown meets no condition but "unknown", and so is not chosen by `not` either."""
    if isinstance(condition, Mapping):
        chosen = ~chosen_by(condition[NOT], trait)
        chosen[UNKNOWN + _FIRST] = False
    else:
        chosen = np.zeros_like(anything(trait))
        for value in condition if isinstance(condition, list) else [condition]:
            chosen[_places(value, trait)] = True
    chosen &= anything(trait)
    if not chosen.any():
        raise InputError(f"nobody can meet this condition; {_allowed(trait)}")
    return chosen


def filtering(trait: Trait, chosen: Chosen) -> Sorting:
    return _sorting(trait, np.where(chosen, 0, LEFT_OUT), ())


def banding(trait: Trait, chosen: Chosen, bands: object) -> Sorting:
    """Classes that the filter leaves empty are dropped, and bands shrink to what it lets pass."""
    values = np.arange(trait.low, trait.high + 1)
    band_of = np.searchsorted(_cuts(bands, trait), values, side="right")
    classes = np.full(len(chosen), LEFT_OUT)
    labels: list[str] = []
    for band in np.unique(band_of[chosen[_FIRST:]]):
        members = chosen[_FIRST:] & (band_of == band)
        classes[_FIRST:][members] = len(labels)
        labels.append(_label(trait, *values[members][[0, -1]].tolist()))
    for label, special in reversed(_SPECIAL.items()):
        if chosen[special + _FIRST]:
            classes[special + _FIRST] = len(labels)
            labels.append(label)
    if repeated := [label for label in labels if [ALL, *labels].count(label) > 1]:
        raise InputError(f"its category {repeated[0]!r} has a meaning in tables; rename it")
    return _sorting(trait, classes, tuple(labels))


def _sorting(trait: Trait, classes: NDArray[np.int64], labels: tuple[str, ...]) -> Sorting:
    return Sorting(trait.path, trait.of_husband, trait.low, tuple(classes.tolist()), labels)


def _label(trait: Trait, first: int, last: int) -> str:
    if trait.labels:
        return trait.labels[first]
    is_open = last == trait.high and not trait.path.endswith(("birth_year", "care_level"))
    return f"{first}+" if is_open else str(first) if first == last else f"{first}-{last}"


def _cuts(bands: object, trait: Trait) -> list[int]:
    """From a width, a list of first values, or a list of bands such as "65-74"."""
    if bands is None:
        return list(trait.cuts)
    if trait.labels:
        raise InputError("only numbers can be put in bands")
    if type(bands) is int and bands > 0:
        # Nobody lives at the age limit, so it gets no band of its own.
        return list(range(bands, trait.high + (trait.high != AGE_LIMIT), bands))
    if not isinstance(bands, list):
        raise InputError('give a width, first values as in [65, 75], or bands as in ["65-74"]')
    cuts: list[int] = []
    for band in bands:
        first, last = _span(band, trait)
        has_end = isinstance(band, str) and not band.isdecimal()
        if (cuts and first < cuts[-1]) or cuts.count(first) > 1 or first > trait.high:
            raise InputError(f"{band!r} is out of order or of range; {_allowed(trait)}, rising")
        cuts += [first, last + 1] if has_end else [first]
    return cuts


def _places(value: object, trait: Trait) -> slice:
    text = NO_YES[value] if isinstance(value, bool) and trait.labels == NO_YES else str(value)
    if text in trait.labels:
        first = last = trait.labels.index(text)
    elif text in _SPECIAL:
        first = last = _SPECIAL[text]
    elif trait.labels:
        close = difflib.get_close_matches(text.lower(), trait.labels, n=1, cutoff=0.75)
        hint = f"did you mean {close[0]}?" if close else _allowed(trait)
        raise InputError(f"{value!r} is not one of its values; {hint}")
    else:
        lowest, highest = _span(value, trait)
        if lowest > trait.high or highest < trait.low:
            raise InputError(f"nobody has the value {value!r}; {_allowed(trait)}")
        first, last = max(lowest - trait.low, 0), highest - trait.low
    return slice(first + _FIRST, last + _FIRST + 1)


def _span(value: object, trait: Trait) -> tuple[int, int]:
    found = _SPAN.fullmatch(unicodedata.normalize("NFKC", str(value)).replace(" ", ""))
    if found is None or int(found[2] or 0) < int(found[1] or 0) * bool(found[2]):
        raise InputError(f'{value!r} is no whole number or range; write 3, "65-74", "65+" or "<18"')
    first, last, is_open, sign, bound = found.groups()
    if sign:
        edge = int(bound) + {"<": -1, ">": 1}.get(sign, 0)
        return (trait.low, edge) if sign[0] == "<" else (edge, trait.high)
    return int(first), trait.high if is_open else int(last or first)


def _allowed(trait: Trait) -> str:
    if trait.labels:
        return f"choose from {', '.join(trait.labels)}"
    return f"its values run from {trait.low} to {trait.high}"
