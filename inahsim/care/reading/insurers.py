"""The official report's rows for the places that a user names."""

import difflib
from collections.abc import Sequence

import numpy as np

from inahsim.care.common import frames
from inahsim.care.common.frames import Floats
from inahsim.care.reading.workbook import NATION, Workbook
from inahsim.errors import InputError
from inahsim.files.words import key

# A prefecture and an insurer, which is "" for the whole prefecture.
Place = tuple[str, str]


def places_named(book: Workbook, names: Sequence[str]) -> dict[str, Place]:
    """Each place by its label. `all` is every insurer."""
    insurers: list[Place] = [place for place in book.counts.index if place[1]]
    known: dict[str, list[Place]] = {NATION: [(NATION, "")]}
    for prefecture, insurer in insurers:
        known[prefecture] = [(prefecture, "")]
        known[prefecture + insurer] = [(prefecture, insurer)]
        known.setdefault(insurer, []).append((prefecture, insurer))
    places: list[Place] = []
    for name in names:
        found = insurers if name == "all" else known.get(key(name), [])
        if not found:
            near = difflib.get_close_matches(key(name), known, 3, 0.5)
            raise InputError(
                f"{book.source}: no insurer is named '{name}'"
                + (f" (the nearest are {', '.join(near)})" if near else "")
                + "; a town that insures through a 広域連合 or 組合 is counted under that name"
            )
        if name != "all" and len(found) > 1:
            choices = frames.listing("".join(place) for place in found)
            raise InputError(f"{book.source}: several insurers are named {name}; choose {choices}")
        places += found
    return {p[1] if len(known.get(p[1], ())) == 1 else "".join(p): p for p in places}


def counts_of(book: Workbook, places: Sequence[Place]) -> Floats:
    """[place, column]. A prefecture or the nation without a row is the sum of its insurers."""
    rows = {place: row for row, place in enumerate(book.counts.index)}
    values = book.counts.to_numpy()
    found = []
    for place in places:
        members = (
            [rows[place]]
            if place in rows
            else [
                row
                for (prefecture, insurer), row in rows.items()
                if insurer and not place[1] and place[0] in (prefecture, NATION)
            ]
        )
        if not members:
            raise InputError(
                f"{book.source}: there is no row for {''.join(place)}; give workbooks in which "
                "the insurer is the same"
            )
        found.append(values[members].sum(axis=0))
    return np.array(found)
